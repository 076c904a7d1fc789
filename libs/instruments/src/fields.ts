import { across, currencyField, idField, MOST_ID_LENGTH, numberField, positiveDecimalField, textField } from '#basics';
import { dayText } from '#market';

export const namingFields = { instrument: idField, currency: currencyField };

export const labelFields = {
  issuer: textField(MOST_ID_LENGTH).optional(),
  sector: textField(MOST_ID_LENGTH).optional(),
  rating: textField(MOST_ID_LENGTH).optional(),
};

export const contractFields = {
  ...namingFields,
  faceValue: positiveDecimalField.describe('The face or notional of one contract'),
};

export const MOST_VOL = { volBp: 1_000, volPct: 200 };
export const volBpField = numberField(0, MOST_VOL.volBp, 'It is in basis points of rate a year: write 90 for 0.9%.');
export const volPctField = numberField(0, MOST_VOL.volPct, 'It is in percent of the price a year: write 8 for 8%.');

export function maturesAfter<Name extends 'start' | 'expiry'>(name: Name) {
  return across<Record<Name | 'maturity', number>>((terms, fault) => {
    if (terms.maturity <= terms[name])
      fault(['maturity'], `It must mature after its ${name}, ${dayText(terms[name])}.`);
  });
}
