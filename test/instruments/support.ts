import { validated } from '#basics';
import { bondQuestionSchema, calculateBond, resolveInstrument, termsSchema } from '#instruments';
import { dayText } from '#market';
import { day } from '../market/support.js';

export const termsOf = (kind, terms) => validated(termsSchema, { instrument: 'X', kind, currency: 'USD', ...terms });

export const bondOf = (terms, redemption = undefined) =>
  resolveInstrument(termsOf('bond', terms), redemption && { ...redemption, date: day(redemption.date) });

export const swapOf = (terms) => resolveInstrument(termsOf('swap', terms));

export const calculate = (terms, settleDate, given) =>
  calculateBond(validated(bondQuestionSchema, { terms, settleDate, ...given }));

export function noRates() {
  throw new Error('Fixed flows asked for rates');
}

/** Flows as [date, amount per 100], to nine places. */
export const listed = (flows) => flows.map((flow) => [dayText(flow.day), Number((100 * flow.amount).toFixed(9))]);
