import { objectionsNow } from '#optimizer';
import { callable, curveOn, liabilities, policy, statement, swap, trade } from '../support/events.js';
import { refusalOf } from '../support/given.js';
import {
  aiming,
  discount,
  expectBooksAsProposed,
  forEachSolver,
  fund,
  inYears,
  proposed,
  quantitiesIn,
  solvers,
  strip,
  TODAY,
} from '../optimizer/support.js';
import { loss, sceneOf, smallBook } from './oracle.js';

const [highs] = solvers;
const objections = (scene, draft) => objectionsNow(scene.ledger, { ...draft, fills: new Map() });
const offered = (...years) => years.map((each) => ({ instrument: `Z${each}`, costBp: 5 }));

/** Two years of assets against ten of liabilities. */
const shortFund = (...events) =>
  fund(
    [2, 10, 20].map((years) => strip(years)),
    statement(TODAY, 0, { Z2: 1e6 }),
    liabilities(TODAY, { [inYears(10)]: 1e6 }),
    ...events,
  );

describe('annuities backed by one duration-matched bond', () => {
  const debts = Array.from({ length: 30 }, (_none, index) => ({ years: index + 1, value: -1e6 * discount(index + 1) }));
  const face = Math.round(debts.reduce((sum, { years, value }) => sum - years * value, 0) / (12 * discount(12)));
  const terms = [1, 3, 5, 8, 12, 16, 20, 25, 30];
  const flowsOf = (quantities) => [
    ...terms.map((years) => ({
      years,
      value: ((years === 12 ? face : 0) + Number(quantities[`Z${years}`] ?? 0)) * discount(years),
    })),
    ...debts,
  ];
  const shifts = Array.from({ length: 1301 }, (_none, index) => (index - 300) / 1e4).filter(Boolean);
  const limits = { durationGap: 0.02, minShiuSum: 0 };
  const book = () =>
    fund(
      terms.map((years) => strip(years)),
      statement(TODAY, 200_000, { Z12: face }),
      liabilities(TODAY, Object.fromEntries(debts.map(({ years }) => [inYears(years), 1e6]))),
      policy(limits, offered(...terms)),
    );

  test("lose under every parallel shift, and breach Shiu's condition alone", () => {
    expect(shifts.filter((shift) => loss({ flows: flowsOf({}) }, () => shift) <= 0)).toEqual([]);
    expect(
      book()
        .risk()
        .breaches.map(({ limit }) => limit),
    ).toEqual(['minShiuSum']);
  });

  forEachSolver('$name', (solver) => {
    test('lose no more than the band allows from −300 to +1,000 bp after a proposal', () => {
      const scene = book();
      const draft = proposed(scene, solver);
      const flows = flowsOf(quantitiesIn(draft));
      const allowed = (shift) => Math.abs(shift) * (limits.durationGap / 2) * draft.after.assets.value;
      expect(shifts.filter((shift) => loss({ flows }, () => shift) > allowed(shift))).toEqual([]);
      expect(draft.binding.map(({ limit }) => limit)).toContain('minShiuSum');
      expect(draft.cost).toBeLessThan(1.01 * draft.lowerBound);
      expectBooksAsProposed(scene, draft, { durationGap: 0.01 });
    });
  });
});

describe('a limit that cannot be evaluated is a breach with its reason, and stops proposals and approvals', () => {
  test.each([
    [
      'maxExpectedShortfall',
      /needs 250 daily changes.*has 0/,
      [],
      1e9,
      { expectedShortfall: { confidencePct: 99, window: 250 } },
    ],
    [
      'minShiuSum',
      /"C" follow a model/,
      [callable('C', 5, '2035-01-01', 2028), trade('c', 'C', 1000, 1, TODAY)],
      -100,
      {},
    ],
    ['maxRealizedLoss', /"Z2" was sold/, [trade('s', 'Z2', -1000, 90, TODAY)], 1e9, { bookPrices: { Z10: 70 } }],
  ])('%s', (limit, reason, events, bound, more) => {
    const scene = shortFund(aiming({ durationGap: 1 }, offered(2, 20)));
    const draft = proposed(scene, highs);
    scene.when(events, policy({ durationGap: 100, [limit]: bound }, offered(2, 20), more));
    expect(scene.risk().breaches).toEqual([{ limit, value: null, bound, reason: expect.stringMatching(reason) }]);
    expect(refusalOf(() => proposed(scene, highs))).toMatchObject({
      code: 'limit-not-evaluated',
      message: expect.stringMatching(reason),
    });
    expect(objections(scene, draft)).toContainEqual(expect.stringMatching(`${limit} cannot be evaluated`));
  });

  test('a past year that the log has no curves for, which spoils no other scenario', () => {
    const scene = sceneOf(smallBook(1), { maxScenarioLoss: { 'history-2019': 1e9, slump: 1e9 } });
    expect(scene.risk().breaches).toMatchObject([{ name: 'history-2019', value: null }]);
  });
});

describe('trading limits', () => {
  const limits = { maxTurnoverPct: 10, maxRealizedLoss: 1_000, maxTrades: 1, minTicket: 50_000, frozen: ['Z10'] };
  const trades = [trade('a', 'Z2', -200_000, 92, TODAY), trade('b', 'Z10', 10_000, 67, TODAY)];
  const terms = { bookPrices: { Z2: 95 } };

  test('are breached by booked trades', () => {
    const { breaches, assets } = shortFund(policy(limits, [], terms), trades).risk();
    expect(breaches).toEqual([
      { limit: 'maxTurnoverPct', value: expect.closeTo((100 * 190_700) / assets.value, 9), bound: 10 },
      { limit: 'maxRealizedLoss', value: 6_000, bound: 1_000 },
      { limit: 'maxTrades', value: 2, bound: 1 },
      { limit: 'minTicket', value: 10_000, bound: 50_000 },
      { limit: 'frozen', name: 'Z10', value: 10_000, bound: 0 },
    ]);
  });

  test.each([
    ['day', 1],
    ['month', 2],
    ['quarter', 3],
    ['year', 4],
  ])('count the trades of the %s', (tradingPeriod, count) => {
    const dates = ['2024-12-31', '2025-03-31', '2025-04-01', '2025-05-01', '2025-05-15'];
    const scene = shortFund(
      curveOn('2025-05-15'),
      dates.map((date) => trade(date, 'Z10', 1, 60, date)),
      policy({ maxTrades: 0 }, [], { tradingPeriod }),
    );
    expect(scene.risk().breaches[0].value).toBe(count);
  });

  test('a small or frozen trade that is already booked does not stop a hedge', () => {
    const scene = shortFund(policy({ durationGap: 1, minTicket: 50_000, frozen: ['Z10'] }, offered(2, 10, 20)), trades);
    const draft = proposed(scene, highs);
    expect(Object.keys(quantitiesIn(draft))).not.toContain('Z10');
    expect(objections(scene, draft)).toEqual([]);
    expectBooksAsProposed(scene, draft, { durationGap: 0.5 });
  });

  test('approval holds a proposal to limits that were set after it', () => {
    const scene = shortFund(aiming({ durationGap: 1 }, offered(2, 20)));
    const draft = proposed(scene, highs);
    scene.when(policy({ maxTurnoverPct: 1, maxTrades: 1, minTicket: 1e7, frozen: ['Z2'] }, offered(2, 20)));
    expect(objections(scene, draft).map((text) => text.split(' ')[0])).toEqual([
      'maxTurnoverPct',
      'maxTrades',
      'minTicket',
      'frozen',
    ]);
  });

  test('a frozen position that stands in the way is named', () => {
    const { conflict, opposing } = proposed(
      shortFund(aiming({ durationGap: 1, frozen: ['Z2', 'Z10'] }, offered(2, 20))),
      highs,
    );
    expect(conflict).toMatchObject([{ limit: 'durationGap' }]);
    expect(opposing).toContainEqual({ limit: 'frozen', name: 'Z2' });
  });

  test('what has no book price is not sold', () => {
    const scene = shortFund(
      aiming({ durationGap: 1, maxRealizedLoss: 1e9 }, offered(2, 20), { bookPrices: { Z20: 40 } }),
    );
    expect(proposed(scene, highs).status).toBe('infeasible');
  });

  forEachSolver('$name', (solver) => {
    test('a conflict asks for no more trades than it takes', () => {
      const { conflict } = proposed(shortFund(aiming({ durationGap: 1, maxTrades: 1 }, offered(2, 10, 20))), solver);
      expect(conflict).toEqual([{ limit: 'maxTrades', needed: 1, target: 1, loosened: 2 }]);
    });

    test('a minimum ticket that raises the cost is binding', () => {
      const draft = proposed(shortFund(aiming({ durationGap: 4, minTicket: 150_000 }, offered(2, 20))), solver);
      // The least sale raises more than is needed, and the purchase is just what brings the gap to −4.
      const missing = 10 * 1e6 * discount(10) - (2 * 850_000 + 4 * 1e6) * discount(2);
      const bought = 1_000 * Math.ceil(missing / (20 * discount(20)) / 1_000);
      expect(quantitiesIn(draft)).toEqual({ Z2: '-150000', Z20: String(bought) });
      expect(draft.binding.find(({ limit }) => limit === 'minTicket').shadowPrice).toBeGreaterThan(0);
    });
  });
});

forEachSolver('derivative notional, with $name', (solver) => {
  const LOT = 100_000;
  const universe = [
    { instrument: 'OLD', costBp: 3, lot: LOT },
    { swap: '10Y', costBp: 1, lot: LOT, maxQuantity: 6 * LOT },
    { swap: '30Y', costBp: 9, lot: LOT, maxQuantity: 3 * LOT },
  ];
  const book = (limits) =>
    shortFund(
      swap('OLD', 4, TODAY, '2030-01-01'),
      statement(TODAY, 50_000, { Z2: 1e6, OLD: 7 * LOT }),
      policy(limits, universe, { targets: limits }),
    );

  test('is cured at the least cost of any list of trades', () => {
    const scene = book({ durationGap: 0.3, maxDerivativeNotional: 5 * LOT });
    expect(scene.risk().breaches).toContainEqual({ limit: 'maxDerivativeNotional', value: 7 * LOT, bound: 5 * LOT });
    // A swap of n years at 4% is a bond less cash, so its dollar duration is within 3% of this.
    const slopeOf = (years) =>
      Array.from({ length: years }, (_none, index) => index + 1).reduce(
        (sum, t) => sum + t * discount(t) * (0.0408 + (t === years)),
        0,
      );
    const { durationGap, assets } = scene.risk();
    const range = (least, most) => Array.from({ length: most - least + 1 }, (_none, index) => least + index);
    const costs = range(0, 7).flatMap((kept) =>
      range(-6, 6).flatMap((ten) =>
        range(-3, 3).flatMap((thirty) => {
          const gap =
            durationGap + (LOT * ((kept - 7) * slopeOf(5) + ten * slopeOf(10) + thirty * slopeOf(30))) / assets.value;
          const holds = Math.abs(gap) <= 0.3 && kept + Math.abs(ten) + Math.abs(thirty) <= 5;
          return holds ? 10 * (3 * (7 - kept) + Math.abs(ten) + 9 * Math.abs(thirty)) : [];
        }),
      ),
    );
    const draft = proposed(scene, solver);
    expect(draft.cost).toBe(Math.min(...costs));
    const { OLD, ...opened } = quantitiesIn(draft);
    expect(
      Object.values(opened).reduce((sum, each) => sum + Math.abs(each), 7 * LOT + Number(OLD)),
    ).toBeLessThanOrEqual(5 * LOT);
    expect(draft.after.breaches).toEqual([]);
    expect(draft.binding.map(({ limit }) => limit)).toContain('maxDerivativeNotional');
  });
});

test('holdings with no issuer are capped as one, and an issuer can have its own cap', () => {
  const scene = fund(
    [strip(2), strip(3), strip(4, { issuer: 'State' })],
    statement(TODAY, 0, { Z2: 1e5, Z3: 1e5, Z4: 3e5 }),
    policy({ maxIssuerPct: { '*': 30, State: 100 } }),
  );
  const unlabelled = discount(2) + discount(3);
  const value = expect.closeTo((100 * unlabelled) / (unlabelled + 3 * discount(4)), 9);
  expect(scene.risk().breaches).toEqual([{ limit: 'maxIssuerPct', name: '(none)', value, bound: 30 }]);
});

test("a convex limit's shadow price is the slope of the lower bound", () => {
  const at = (bound) => proposed(shortFund(aiming({ maxSolvencyCapital: bound }, offered(2, 20))), highs);
  const [tight, loose] = [at(20_000), at(21_000)];
  expect(tight.binding.find(({ limit }) => limit === 'maxSolvencyCapital').shadowPrice).toBeCloseTo(
    (tight.lowerBound - loose.lowerBound) / 1_000,
    8,
  );
});

test('a proposal explains itself in its own figures', () => {
  const draft = proposed(shortFund(policy({ durationGap: 1 }, offered(2, 20))), highs);
  const [sold, bought] = draft.trades.map(({ quantity }) => Math.abs(quantity).toLocaleString('en-US'));
  expect(draft.explanation).toEqual([
    `The book breaches 1 limit: duration gap (${(2 - (10 * discount(10)) / discount(2)).toFixed(3)} years).`,
    `The proposal makes 2 trades: it sells ${sold} of "Z2" and buys ${bought} of "Z20".`,
    expect.stringContaining(`That costs ${draft.cost} USD`),
    expect.stringMatching(
      /^Afterwards no limit is breached, and the duration gap has gone from -5.261 to -0.49\d years.$/,
    ),
    'The cost comes from meeting the targets for duration gap and cash.',
  ]);
});

test.each([
  [{ protect: 'fundingRatio' }, "the funding ratio's duration gap (-8 years)"],
  [{ protect: 'assetI', assetII: ['Z10'] }, "Asset I's duration gap (-5.261 years)"],
])('under %j an explanation says whose each gap is', (more, limited) => {
  const { explanation } = proposed(shortFund(policy({ durationGap: 1 }, offered(2, 20), more)), highs);
  expect(explanation[0]).toBe(`The book breaches 1 limit: ${limited}.`);
  expect(explanation[3]).toContain(
    "the whole surplus's duration gap, which the policy does not limit, has gone from -5.261",
  );
});

test('negative assets pass no cap', () => {
  const scene = shortFund(statement(TODAY, -2e6, { Z2: 1e6 }), policy({ maxIssuerPct: 5, minKeyRateConvexity: 0 }));
  expect(scene.risk().breaches).toMatchObject([
    { limit: 'minKeyRateConvexity', value: null },
    { limit: 'maxIssuerPct', value: null },
  ]);
});
