import { loadSolver, lpFileOf, propose } from '#optimizer';
import * as e from '../support/events.js';
import { given } from '../support/given.js';
import { bookEvents, describeWithReference } from '../support/reference.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';
import { describeWithGlpsol, glpsol } from './glpsol.js';

const pathOf = scratchPaths();
const highs = await loadSolver('highs');
const GAP = 1e-4;

function solved({ ledger }, portfolio = 'fund', gap = GAP) {
  const [whole, fractional] = [false, true].map((isRelaxed) =>
    lpFileOf(ledger, portfolio, highs, 'both', { heading: [portfolio], isRelaxed }),
  );
  return {
    model: whole,
    draft: propose(ledger, portfolio, highs),
    relaxed: glpsol(fractional, pathOf('relaxed.lp')),
    unbranched: glpsol(whole, pathOf('whole.lp'), '--nomip'),
    inLots: glpsol(whole, pathOf('whole.lp'), '--mipgap', String(gap)),
  };
}

/** Each trade's cost is rounded to the cent, and the model's is not. */
function expectSameOptimum({ draft, relaxed, inLots }, gap = 5e-4 + GAP) {
  const cents = 0.005 * draft.trades.length;
  expect(draft.status).toBe('proposed');
  expect(Math.abs(relaxed - draft.lowerBound)).toBeLessThan(1e-6 * relaxed + cents);
  expect(Math.abs(inLots - draft.cost)).toBeLessThan(gap * draft.cost + cents);
}

const UNIVERSE = [
  { instrument: 'SHORT', costBp: 1 },
  { instrument: 'MID', costBp: 2, maxQuantity: '3000500' },
  { instrument: 'LONG', costBp: 4, maxQuantity: '2000000' },
  ...['10Y', '20Y', '30Y'].map((swap) => ({ swap, costBp: 10, lot: '10000' })),
];
const fundWith = (limits, universe = UNIVERSE, more = {}) =>
  given(smallFund(), e.bond('MID', 4, '2034-02-15'), e.policy(limits, universe, more));

describeWithGlpsol('GLPK reaches the same optimum', () => {
  test.each([
    ['bonds and swaps', { durationGap: 0.5 }],
    ['key rates, convexity and cash', { durationGap: 0.4, keyRateGap: 3, minConvexityGap: -20, minCash: '100000' }],
    ['capital, which is convex', { maxSolvencyCapital: '100000' }],
    ['scenario losses', { maxScenarioLoss: { 'parallel-100': '100000', 'parallel+100': '100000' } }],
  ])('%s', (_name, limits) => {
    const result = solved(fundWith(limits));
    expectSameOptimum(result);
    expect(result.unbranched).toBeCloseTo(result.relaxed, 4);
  });

  test.each([
    ['few trades', { durationGap: 0.5, maxTrades: 2 }],
    ['large tickets', { durationGap: 0.5, minTicket: '2500000' }],
  ])('%s', (_name, limits) => {
    const result = solved(fundWith(limits));
    expectSameOptimum(result);
    expect(result.draft.cost).toBeGreaterThan(1.01 * result.draft.lowerBound);
  });

  test('a whole position that is not whole lots', () => {
    const scene = fundWith({ minCash: '9000' }, [{ instrument: 'SHORT', costBp: 1 }], {
      targets: { minCash: '10300' },
    });
    const result = solved(scene.when(e.statement('2024-01-02', '0', { SHORT: '10500' })));
    expect(result.draft.trades).toMatchObject([{ quantity: '-10500' }]);
    expectSameOptimum(result);
  });

  test('what is infeasible or unneeded is so for both', () => {
    for (const universe of [UNIVERSE.slice(0, 1), []]) {
      expect(solved(fundWith({ durationGap: 0.5 }, universe))).toMatchObject({
        draft: { status: 'infeasible' },
        relaxed: null,
        inLots: null,
      });
      expect(solved(fundWith({ durationGap: 50 }, universe))).toMatchObject({
        draft: { status: 'unneeded' },
        relaxed: 0,
        inLots: 0,
      });
    }
  });

  test("users' text breaks nothing, and alike names stay apart", () => {
    const ids = ['e1 <= 5 \\ End', 'e1 >= 5 \\ End', 'Zürich 4¼% ’49', '国債', '債券', '9'.repeat(256), 'free'];
    const scene = given(
      smallFund('Subject To\u2028"'),
      ids.map((id, index) => e.bond(id, 4, `${2040 + index}-02-15`)),
      e.policy(
        { durationGap: 0.5 },
        [UNIVERSE[0], ...ids.map((instrument) => ({ instrument, costBp: 3, maxQuantity: '1400000' }))],
        { portfolio: 'Subject To\u2028"' },
      ),
    );
    const result = solved(scene, 'Subject To\u2028"');
    expectSameOptimum(result);
    expect(result.model).toMatch(/^[ -~\n]*$/);
    expect(result.model).toContain('buy_Zurich_41_4_49');
    expect(result.model).toContain('durationGap_least:');
  });

  describeWithReference('on the life insurer', () => {
    test('with bonds and swaps', () => {
      const scene = given(bookEvents('life-opening.jsonl'));
      expectSameOptimum(solved(scene, 'life', 5e-4), 1e-3);
    });
  });
});
