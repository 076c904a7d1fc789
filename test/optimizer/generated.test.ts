import fc from 'fast-check';
import { generatedFund, usualTargets } from './generated.js';
import { expectBooksAsProposed, forEachSolver, loosened, proposed, solvers } from './support.js';

const funds = fc
  .record({
    seed: fc.nat(1e6),
    count: fc.integer({ min: 8, max: 30 }),
    size: fc.constantFrom(3e7, 1e8, 1e9, 1e12),
    lot: fc.constantFrom(1, 1_000),
    swapLot: fc.constantFrom(1_000, 100_000),
    band: fc.constantFrom(0.02, 0.1, 0.5),
    minConvexityGap: fc.constantFrom(-20, 2, 30),
  })
  .map(({ band, minConvexityGap, ...shape }) => ({
    ...shape,
    targets: { ...usualTargets(shape.size), durationGap: band, keyRateGap: 2 * band, minConvexityGap },
  }));

forEachSolver('$name', (solver) => {
  test('a proposal, or the one that its loosening allows, books to its `after` in whole lots within the caps', () => {
    const property = fc.property(funds, (shape) => {
      let fund = generatedFund(shape);
      let draft = proposed(fund.scene, solver);
      if (draft.status === 'infeasible') {
        fund = generatedFund({ ...shape, targets: loosened(shape.targets, draft.conflict) });
        draft = proposed(fund.scene, solver);
      }
      for (const { instrument, quantity, price } of draft.trades) {
        const before = fund.held[instrument] ?? 0;
        const left = before + Number(quantity);
        if (left !== 0) expect(Math.abs(quantity) % (price ? fund.lot : fund.swapLot)).toBe(0);
        expect(left).toBeGreaterThanOrEqual(price ? 0 : -shape.size / 10);
        expect(left).toBeLessThanOrEqual(price ? Math.max(before, fund.maxQuantity) : shape.size / 10);
      }
      expectBooksAsProposed(fund.scene, draft, fund.targets);
    });
    fc.assert(property, { seed: 20250101, numRuns: 20, endOnFailure: true });
  });

  test.each([
    ['durationGap', 1e-5],
    ['keyRateGap', 1e-5],
    ['minConvexityGap', -1e-4],
    ['minCash', -1_000],
  ])('the shadow price of %s is the slope of the lower bound', (limit, step) => {
    const binds = [
      { durationGap: 0.05, keyRateGap: 0.3, minConvexityGap: -20, minCash: 2e7 },
      { durationGap: 0.3, keyRateGap: 0.3, minConvexityGap: 10, minCash: 2e7 },
    ].map((targets) => {
      const at = (bound) => proposed(generatedFund({ targets: { ...targets, [limit]: bound } }).scene, solver);
      const { binding, lowerBound } = at(targets[limit]);
      const slope = (lowerBound - at(targets[limit] + step).lowerBound) / Math.abs(step);
      const price = binding.reduce((sum, each) => sum + (each.limit === limit ? each.shadowPrice : 0), 0);
      expect(Math.abs(price - slope)).toBeLessThanOrEqual(1e-4 * price + 1e-7 / Math.abs(step));
      return price > 0;
    });
    expect(binds).toContain(true);
  });

  test('the same events give the same draft, whatever was solved between, and the ledger is left as it was', () => {
    const [{ scene }, twin] = [generatedFund({ count: 12, lot: 1e6 }), generatedFund({ count: 12, lot: 1e6 })];
    const first = proposed(scene, solver);
    proposed(generatedFund({ seed: 2 }).scene, solver);
    expect(proposed(scene, solver)).toEqual(first);
    expect(scene.ledger.position).toBe(twin.scene.ledger.position);
    expect([...scene.ledger.instruments.keys()]).toEqual([...twin.scene.ledger.instruments.keys()]);
    expect(proposed(twin.scene, solver)).toEqual(first);
  });

  test('300 bonds in ordinary lots come within 0.1% of the bound', () => {
    const { scene, targets } = generatedFund({ count: 300 });
    const draft = proposed(scene, solver);
    expect(draft.cost).toBeLessThanOrEqual(1.001 * draft.lowerBound);
    expectBooksAsProposed(scene, draft, targets);
  });

  test('no integer search takes in the whole of a large universe while a narrow one finds a plan', () => {
    const widths = [];
    const solve = (model) => {
      if (model.columns.some(({ isInteger }) => isInteger)) widths.push(model.columns.length);
      return solver.solve(model);
    };
    const { scene, targets } = generatedFund({ count: 300, lot: 1e6, swapLot: 1e6 });
    expectBooksAsProposed(scene, proposed(scene, { name: solver.name, solve }), targets);
    expect(widths.length).toBeGreaterThan(0);
    expect(Math.max(...widths)).toBeLessThan(200);
  });

  test('bonds take the place of swaps whose lot is too large for a small fund', () => {
    const { scene, targets } = generatedFund({
      count: 300,
      size: 1e6,
      lot: 1,
      swapLot: 1e5,
      targets: { keyRateGap: 0.1 },
    });
    expectBooksAsProposed(scene, proposed(scene, solver), targets);
  });

  test('bands of zero on 300 bonds give a loosening that works', () => {
    const targets = { keyRateGap: 0 };
    const { status, conflict } = proposed(generatedFund({ count: 300, targets }).scene, solver);
    expect(status).toBe('infeasible');
    expect(proposed(generatedFund({ count: 300, targets: loosened(targets, conflict) }).scene, solver).status).toBe(
      'proposed',
    );
  });
});

test('both solvers give one lower bound', () => {
  const [first, second] = solvers.map((solver) => proposed(generatedFund({ count: 100 }).scene, solver).lowerBound);
  expect(first).toBeGreaterThan(0);
  expect(second / first).toBeCloseTo(1, 8);
});
