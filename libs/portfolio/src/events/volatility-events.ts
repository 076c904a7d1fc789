import { across, currencyField, idField, listField, record } from '#basics';
import { volBpField, volPctField } from '#instruments';
import { dayField, nominalYears, tenorField } from '#market';
import { surfaceKey } from '../lookups.js';
import { eventKind, refuseIfAhead } from './event-kind.js';

const MOST_POINTS = 1_000;

const pointSchema = record({
  expiry: tenorField,
  tenor: tenorField.optional().describe('How long the underlying runs after the expiry'),
  volBp: volBpField.optional().describe('Normal, for swaptions, caps and floors'),
  volPct: volPctField.optional().describe("Of a bond's forward price, for bond options"),
});

export const volatilityPublished = eventKind({
  schema: record({
    surface: idField,
    currency: currencyField,
    date: dayField,
    points: listField(pointSchema, 1, MOST_POINTS),
  }).check(
    across(({ points }, fault) => {
      const [first, seen] = [points[0]!, new Set<string>()];
      points.forEach(({ expiry, tenor, volBp, volPct }, index) => {
        const place = `${nominalYears(expiry)} ${tenor ? nominalYears(tenor) : ''}`;
        if ((volBp === undefined) === (volPct === undefined) || typeof volBp !== typeof first.volBp) {
          fault(['points', index], 'Give one of volBp and volPct, and the same one in every point.');
        } else if (typeof tenor !== typeof first.tenor)
          fault(['points', index], 'Give a tenor in every point, or in none.');
        else if (seen.has(place)) fault(['points', index], 'This expiry and tenor are listed twice. Keep one point.');
        seen.add(place);
      });
    }),
  ),
  decide(_ledger, { date }, stamp) {
    refuseIfAhead(date, stamp);
  },
  evolve(ledger, { surface, currency, date, points }, { position }, edit) {
    edit.insertDated(edit.getOrSet(ledger.surfaces, surfaceKey(currency, surface), []), { date, position, points });
    return { kind: 'volatility', currency };
  },
});
