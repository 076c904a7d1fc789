import { backtest } from '#backtest';
import { dayText, parseDay } from '#market';
import { loadSolver } from '#optimizer';
import * as e from '../support/events.js';
import { given } from '../support/given.js';

const solver = await loadSolver('highs');

export const DATES = Array.from({ length: 12 }, (_, index) => dayText(parseDay('2024-01-02') + 3 * index));
const RATES = [4, 4.3, 3.7, 3.1, 3.4, 4.4, 5.2, 4.9, 3.9, 2.8, 3.3, 4.6];

export const curveOf = (index, more = {}, ratePct = RATES[index]) =>
  e.curveOn(DATES[index], 0, {
    points: [
      { tenor: '2Y', ratePct },
      { tenor: '30Y', ratePct: ratePct + ((index * 7) % 5) / 10 },
    ],
    ...more,
  });

export const UNIVERSE = [
  { instrument: 'SHORT', costBp: 1, lot: '1' },
  { instrument: 'LONG', costBp: 4, lot: '1', maxQuantity: '2000000' },
  ...['10Y', '20Y'].map((swap) => ({ swap, costBp: 10, lot: '1' })),
];

/** A fund whose bonds are too short, through a month of violent rates. */
export const fund = (limits = { durationGap: 0.1, keyRateGap: 0.3 }, more = {}) => [
  e.bond('SHORT', 4, '2026-02-15', { accrualStart: '2023-02-15' }),
  e.bond('LONG', 4, '2049-02-15', { accrualStart: '2023-02-15' }),
  e.opened(),
  ...DATES.map((_date, index) => curveOf(index)),
  e.statement(DATES[0], '500000', { SHORT: '10000000' }),
  e.liabilities(DATES[0], { '2024-01-15': '100000', '2034-01-02': '6000000', '2044-01-02': '9000000' }),
  e.policy(limits, UNIVERSE, { keyRates: ['10Y', '20Y'], ...more }),
];

/** Runs in this process, and gives each strategy's result by name, with the full policy's log. */
export function run(events, { from = DATES[0], to = DATES.at(-1), portfolio = 'fund', ...more } = {}) {
  const log = [];
  const keep = more.strategies?.length === 0 ? undefined : { strategy: 'full', onEvent: (event) => log.push(event) };
  const plan = { portfolio, from: parseDay(from), to: parseDay(to), solver, engine: 'test', keep, ...more };
  const ledger = Array.isArray(events) ? given(events).ledger : events;
  const steps = backtest({ ledger, revisions: new Map() }, plan);
  let step = steps.next();
  while (!step.done) step = steps.next();
  return { ...step.value, log, ...Object.fromEntries(step.value.strategies.map((each) => [each.strategy, each])) };
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
