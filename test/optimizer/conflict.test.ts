import { deposit, liabilities, statement } from '../support/events.js';
import { aiming, discount, forEachSolver, fund, inYears, loosened, proposed, strip, TODAY } from './support.js';

const keyRates = ['2Y', '10Y', '30Y'];
const offer = (years, more = {}) => ({ instrument: `Z${years}`, costBp: 5, lot: '1', ...more });
const owing = (amount, years) => liabilities(TODAY, { [inYears(years)]: amount });
const named = (list) => list.map(({ limit, tenor }) => (tenor ? `${limit} ${tenor}` : limit));

forEachSolver('$name', (solver) => {
  /** An infeasible draft, once its loosening is seen to be enough, and a twentieth less to be too little. */
  function conflicted(events, targets, universe) {
    const under = (aims) => proposed(fund(...events, aiming(aims, universe, { keyRates })), solver);
    const draft = under(targets);
    expect(draft).toMatchObject({ status: 'infeasible', trades: [], instruments: [], cost: 0, after: draft.before });
    expect(under(loosened(targets, draft.conflict)).status).not.toBe('infeasible');
    expect(under(loosened(targets, draft.conflict, 0.95)).status).toBe('infeasible');
    return draft;
  }

  function expectNeeds({ needed }, least) {
    expect(needed).toBeGreaterThanOrEqual(least);
    expect(needed).toBeLessThan(least * 1.005);
  }

  const cashOnly = [strip(10), deposit(TODAY, '1000000'), owing('1000000', 10)];

  test('with an empty universe, a band must reach the gap as it stands', () => {
    const { conflict } = conflicted(cashOnly, { durationGap: 0.1 }, []);
    expect(conflict).toEqual([{ limit: 'durationGap', needed: 6.604, target: 0.1, loosened: 6.704 }]);
    expectNeeds(conflict[0], 10 * discount(10) - 0.1);
  });

  test('a cap leaves part of a gap open', () => {
    const { conflict } = conflicted(cashOnly, { durationGap: 0.1 }, [offer(10, { maxQuantity: '600000' })]);
    expect(named(conflict)).toEqual(['durationGap']);
    expectNeeds(conflict[0], (4e6 * discount(10)) / (1e6 - 300 * discount(10)) - 0.1);
  });

  test('the key rate that nothing in the universe reaches is named, and no other', () => {
    const events = [
      strip(10),
      deposit(TODAY, '1000000'),
      liabilities(TODAY, { [inYears(10)]: 5e5, [inYears(40)]: 1e5 }),
    ];
    const { conflict } = conflicted(events, { keyRateGap: 0.1 }, [offer(10)]);
    expect(named(conflict)).toEqual(['keyRateGap 30Y']);
    expectNeeds(conflict[0], 4 * discount(40) - 0.1);
  });

  test('a cash target that blocks a purchase is named as opposing', () => {
    const events = [strip(5), deposit(TODAY, '1000000'), owing('1000000', 5)];
    const { conflict, opposing } = conflicted(events, { durationGap: 0.1, minCash: '600000' }, [offer(5)]);
    expect([named(conflict), named(opposing)]).toEqual([['durationGap'], ['minCash']]);
    const bought = 400_000 / 1.0005;
    expectNeeds(conflict[0], (5 * (1e6 * discount(5) - bought)) / (600_000 + bought) - 0.1);
  });

  test('a cash target above all that can be raised is lowered', () => {
    const { conflict } = conflicted([strip(10), statement(TODAY, '0', { Z10: '1000000' })], { minCash: '900000' }, [
      offer(10),
    ]);
    expect(named(conflict)).toEqual(['minCash']);
    expectNeeds(conflict[0], 900_000 - 1e6 * discount(10) * 0.9995);
  });

  test('a convexity floor out of reach is lowered, and no money is wasted to shrink the assets', () => {
    const events = [strip(20), statement(TODAY, '500000', { Z20: '1000000' })];
    const { conflict } = conflicted(events, { minConvexityGap: 900 }, [offer(20, { costBp: 100 })]);
    expect(named(conflict)).toEqual(['minConvexityGap']);
    expectNeeds(conflict[0], 900 - 400);
  });

  test('a band narrower than a lot is widened to the nearest lot', () => {
    const events = [strip(10), deposit(TODAY, '1000000'), owing('930000', 10)];
    const { conflict } = conflicted(events, { durationGap: 0 }, [offer(10, { lot: '100000' })]);
    expectNeeds(conflict[0], (3e5 * discount(10)) / (1e6 - 450 * discount(10)));
  });

  test('a poor fund is not told to spend all it has on swaps', () => {
    // All its cash buys 2,500,000 of notional. That closes 3% of the exposure, and leaves no assets to bear the rest.
    const events = [deposit(TODAY, '1000'), owing('100000000', 10)];
    const scene = fund(...events, aiming({ durationGap: 0.1 }, [{ swap: '10Y', costBp: 4 }]));
    expectNeeds(proposed(scene, solver).conflict[0], 1e6 * discount(10) - 0.1);
  });

  test('an overdraft that cannot be cleared is not deepened to close a gap', () => {
    const events = [strip(10), strip(30), statement(TODAY, '-50000', { Z10: '1000000' }), owing('3000000', 30)];
    const { conflict } = proposed(fund(...events, aiming({ durationGap: 0.1 }, [offer(30)])), solver);
    expect(named(conflict)).toEqual(['durationGap', 'minCash']);
    expectNeeds(conflict[1], 50_000);
  });
});
