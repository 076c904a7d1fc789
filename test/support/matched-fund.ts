import { bond, curveOn, liabilities, opened, policy, statement } from './events.js';

/**
 * A fund on a curve of its own. At 4% a 16-year strip worth 2,000,000 matches flows worth 1,000,000 each at 2 and at
 * 30 years. At 3% the long flow weighs more, and the duration gap is about -2 against a limit of 0.5.
 */
export function matchedFund(portfolio, policyFields = {}) {
  const [short, long] = [`${portfolio}-16Y`, `${portfolio}-30Y`];
  const universe = [
    { instrument: short, costBp: 1 },
    { instrument: long, costBp: 2 },
  ];
  const tick = (ratePct, date = '2024-01-02') => curveOn(date, ratePct, { curve: portfolio });
  const policyWith = (more = {}) =>
    policy({ durationGap: 0.5 }, universe, {
      portfolio,
      auto: true,
      staleAfterDays: 200_000,
      ...policyFields,
      ...more,
    });
  const events = [
    tick(4),
    bond(short, 0, '2040-01-02'),
    bond(long, 0, '2054-01-02'),
    opened({ portfolio, curve: portfolio }),
    statement('2024-01-02', '10000', { [short]: '3793000' }, { portfolio }),
    liabilities('2024-01-02', { '2026-01-02': '1083000', '2054-01-02': '3320000' }, { portfolio }),
    policyWith(),
  ];
  return { portfolio, short, long, events, tick, policyWith };
}
