import { record, validated } from '#basics';
import { dayText, parseDay } from '#market';
import { viewOf, VIEWS, whatIfSchema } from '#risk';
import { bond, curveOn, event, liabilities, opened, statement } from '../support/events.js';
import { given } from '../support/given.js';

/** A view of a scene, with its options as text. */
export function look(scene, view, { asOf, whatIf, ...options } = {}) {
  return viewOf(scene.ledger, {
    view,
    portfolio: 'fund',
    asOf: asOf && parseDay(asOf),
    options: validated(record(VIEWS[view].options), options),
    whatIf: whatIf && validated(whatIfSchema, whatIf),
  });
}

export const TODAY = '2022-01-03';
export const inYears = (years, from = TODAY) => dayText(parseDay(from) + Math.round(365 * years));
export const continuousPct = (annualPct) => 100 * Math.log1p(annualPct / 100);
export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** The events of a book of strips and liabilities, each given as [years, amount]. */
export function flowEvents(held, owed, { cash = 0, date = TODAY } = {}) {
  const quantities = Object.fromEntries(held.map(([, amount], index) => [`Z${index}`, amount.toFixed(6)]));
  return [
    ...held.map(([years], index) => bond(`Z${index}`, 0, inYears(years, date))),
    opened(),
    statement(date, cash.toFixed(2), quantities),
    liabilities(date, Object.fromEntries(owed.map(([years, amount]) => [inYears(years, date), amount.toFixed(6)]))),
  ];
}

/** The same on a flat continuous curve, with each flow given by its present value. */
export function valuedBook(ratePct, held, owed, more) {
  const grown = (flows) => flows.map(([years, value]) => [years, value * Math.exp((ratePct * years) / 100)]);
  return given(curveOn(TODAY, ratePct), flowEvents(grown(held), grown(owed), more));
}

export const parCurve = (date, ratesPct, more = {}) =>
  event('curve.published', {
    curve: 'USD',
    currency: 'USD',
    date,
    kind: 'par',
    points: Object.entries(ratesPct).map(([tenor, ratePct]) => ({ tenor, ratePct })),
    ...more,
  });
