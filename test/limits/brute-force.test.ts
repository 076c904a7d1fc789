import { objectionsNow } from '#optimizer';
import { expectBooksAsProposed, forEachSolver, proposed, quantitiesIn } from '../optimizer/support.js';
import {
  everyTradeList,
  expectedShortfall,
  gap,
  keyGap,
  leastCash,
  leastEigenvalue,
  leastShiuSum,
  loss,
  moment,
  overLines,
  sceneOf,
  sharePct,
  smallBook,
  solvencyCapital,
  traded,
} from './oracle.js';

const [BOOKS_FOR_EACH, MOST_SEEDS] = [2, 60];
const BAND = 1.5;
const FROZEN = ['Z15', 'Z28'];

const ratioGap = ({ lines, debts, assets }, power) =>
  moment(lines, (t) => t ** power) / assets - moment(debts, (t) => t ** power) / moment(debts, () => 1);
const assetIGap = ({ flows, assets }, power) =>
  gap({ flows: flows.filter(({ years }) => years !== 28), assets }, power);
const largest = (field) => (book) =>
  Math.max(...book.lines.map((one) => sharePct(book, (line) => line[field] === one[field])));
const tickets = ({ lines }) => lines.map(({ bought }) => Math.abs(bought)).filter(Boolean);
const bookPrices = Object.fromEntries(smallBook(0).bonds.map(({ years, bookPrice }) => [`Z${years}`, bookPrice]));

// `figure` is what the limit bounds. `duration` is the gap that the band beside it bounds, where that is not the plain one.
const CASES = [
  ['the funding ratio', 'durationGap', (book) => Math.abs(ratioGap(book, 1)), { more: { protect: 'fundingRatio' } }],
  ['Asset I', 'durationGap', (book) => Math.abs(assetIGap(book, 1)), { more: { protect: 'assetI', assetII: ['Z28'] } }],
  ['a deliberate gap', 'durationGap', (book) => Math.abs(gap(book) - 2), { more: { deliberateGap: { duration: 2 } } }],
  ['one key rate', 'keyRateGap', (book) => Math.abs(keyGap(book, 2)), { name: '30Y' }],
  [
    'a deliberate key-rate gap',
    'keyRateGap',
    (book) => Math.abs(keyGap(book, 1) + 1),
    { name: '10Y', more: { deliberateGap: { keyRates: { '10Y': -1 } } } },
  ],
  ['D3', 'thirdMomentGap', (book) => Math.abs(gap(book, 3))],
  [
    'D3 of the funding ratio',
    'thirdMomentGap',
    (book) => Math.abs(ratioGap(book, 3)),
    { more: { protect: 'fundingRatio' }, duration: ratioGap },
  ],
  [
    'D3 of Asset I',
    'thirdMomentGap',
    (book) => Math.abs(assetIGap(book, 3)),
    { more: { protect: 'assetI', assetII: ['Z28'] }, duration: assetIGap },
  ],
  ['a built-in scenario', 'maxScenarioLoss', (book) => loss(book, () => 0.03), { name: 'parallel+300' }],
  ['a scenario of its own', 'maxScenarioLoss', (book) => loss(book, () => -0.015), { name: 'slump' }],
  ['Solvency II', 'maxSolvencyCapital', solvencyCapital],
  [
    'expected shortfall',
    'maxExpectedShortfall',
    expectedShortfall,
    { more: { expectedShortfall: { confidencePct: 75, window: 10 } } },
  ],
  ["Shiu's sums", 'minShiuSum', leastShiuSum, { isNegative: true }],
  ['key-rate convexity', 'minKeyRateConvexity', leastEigenvalue, { isNegative: true }],
  ['dedication', 'minDedicatedCash', (book) => leastCash(book, 13), { more: { dedicationYears: 13 } }],
  ['every issuer', 'maxIssuerPct', largest('issuer')],
  [
    'one sector',
    'maxSectorPct',
    (book) => sharePct(book, ({ sector }) => sector === 'Transport'),
    { name: 'Transport' },
  ],
  ['every rating', 'maxRatingPct', largest('rating'), { name: '*' }],
  [
    'liquid assets',
    'minLiquidPct',
    (book) => (100 * book.cash) / book.assets + sharePct(book, ({ rating }) => rating === 'AAA'),
    { more: { liquidAssets: { ratings: ['AAA'] } } },
  ],
  [
    'turnover',
    'maxTurnoverPct',
    (book) => (100 * overLines(book, ({ bought, unit }) => Math.abs(bought) * unit)) / book.assets,
    { isOnTrades: true },
  ],
  [
    'realized loss',
    'maxRealizedLoss',
    (book) =>
      overLines(book, ({ bought, unit, bookPrice }) => Math.max(0, -bought) * Math.max(0, bookPrice / 100 - unit)),
    { isOnTrades: true, more: { bookPrices } },
  ],
  ['the most trades', 'maxTrades', (book) => tickets(book).length, { isOnTrades: true }],
  ['a minimum ticket', 'minTicket', (book) => Math.min(1e7, ...tickets(book)), { isOnTrades: true }],
].map(([title, limit, figure, options]) => ({ title, limit, figure, duration: gap, more: {}, ...options }));

const outcomesBySeed = [];
function outcomesOf(seed) {
  const book = smallBook(seed);
  return (outcomesBySeed[seed] ??= everyTradeList(book)
    .map((list) => traded(book, list))
    .filter(({ cash }) => cash >= 0)
    .sort((a, b) => a.cost - b.cost));
}

const signOf = (limit) => (limit.startsWith('min') ? -1 : 1);
const boundAt = (limit, badness) =>
  limit === 'maxTrades' ? Math.floor(badness) : Number((signOf(limit) * badness).toFixed(4));
const limitsAt = ({ limit, name }, bound) => ({ durationGap: BAND, [limit]: name ? { [name]: bound } : bound });

/** The first books for which `pick` gives a case. It is given the trades within the band, cheapest first, and how bad each is. */
function firstBooks({ limit, figure, duration }, count, allows, pick) {
  const found = [];
  for (let seed = 0; found.length < count; seed++) {
    if (seed === MOST_SEEDS) throw new Error(`Too few books suit ${limit}`);
    const all = outcomesOf(seed).filter(allows);
    const open = all.filter((each) => limit === 'durationGap' || Math.abs(duration(each, 1)) <= BAND);
    const picked =
      open.length > 0 &&
      pick(
        all,
        open,
        open.map((each) => signOf(limit) * figure(each)),
      );
    if (picked) found.push({ seed, book: smallBook(seed), all, ...picked });
  }
  return found;
}

/** Each has a bound that it breaks, and that the cheapest trades without the limit would miss. */
function curableBooks(each) {
  const { limit, figure, isOnTrades, isNegative } = each;
  const sign = signOf(limit);
  return firstBooks(
    each,
    BOOKS_FOR_EACH,
    () => true,
    ([idle], open, badness) => {
      const least = Math.max(Math.min(...badness), isNegative || sign > 0 ? 0 : -Infinity);
      const most = Math.min(badness[0], isOnTrades ? Infinity : sign * figure(idle));
      const bound = boundAt(limit, least + 0.31 * (most - least));
      return (
        most - least > 0.01 * Math.abs(most) && {
          idle,
          bound,
          best: open[badness.findIndex((one) => one <= sign * bound)],
        }
      );
    },
  );
}

/** With the two long strips frozen, it has a bound that no trades meet. */
function hopelessBook(each) {
  const { limit, isNegative } = each;
  const allows = ({ lines }) => lines.every(({ years, bought }) => !bought || !FROZEN.includes(`Z${years}`));
  return firstBooks(each, 1, allows, (_all, _open, badness) => {
    const least = Math.min(...badness);
    const isBeyondReach = isNegative || signOf(limit) > 0 ? least > 0.01 : Math.abs(least) < 5e6;
    return isBeyondReach && { beyond: boundAt(limit, least - 0.2 * Math.abs(least)) };
  })[0];
}

const afterDraft = (book, draft) =>
  traded(
    book,
    book.bonds.map(({ years }) => Number(quantitiesIn(draft)[`Z${years}`] ?? 0)),
  );

describe.each(CASES)('$title', (each) => {
  const { limit, figure, duration, more, isOnTrades } = each;
  const [books, hopeless, sign] = [curableBooks(each), hopelessBook(each), signOf(limit)];

  forEachSolver('$name', (solver) => {
    test.each(books)('book $seed breaks it, and is cured at the least cost', ({ book, idle, bound, best }) => {
      const scene = sceneOf(book, limitsAt(each, bound), more);
      const values = scene
        .risk()
        .breaches.filter((breach) => breach.limit === limit)
        .map(({ value, center = 0 }) => (limit.endsWith('Gap') ? Math.abs(value - center) : value));
      if (isOnTrades) expect(values).toEqual([]);
      else expect(Math.max(...values)).toBeCloseTo(figure(idle), 5);

      const draft = proposed(scene, solver);
      expect(Math.abs(draft.cost - best.cost)).toBeLessThanOrEqual(0.02 + 1e-4 * best.cost);
      expect(draft.lowerBound).toBeLessThanOrEqual(best.cost + 1e-6);
      expect(sign * figure(afterDraft(book, draft))).toBeLessThanOrEqual(sign * bound);
      expect(draft.after.breaches).toEqual([]);
      expect(objectionsNow(scene.ledger, { ...draft, fills: new Map() })).toEqual([]);
      expectBooksAsProposed(scene, draft, {});
    });

    test('a bound that cannot be met is named, and the loosening works', () => {
      const { book, all, beyond } = hopeless;
      const proposedAt = (limits) => proposed(sceneOf(book, { ...limits, frozen: FROZEN }, more), solver);
      const { status, conflict, opposing } = proposedAt(limitsAt(each, beyond));
      expect(status).toBe('infeasible');
      expect([...conflict, ...opposing].map((entry) => entry.limit)).toContain(limit);
      const loosened = (name) => conflict.find((entry) => entry.limit === name)?.loosened;
      const [bound, band] = [loosened(limit) ?? beyond, loosened('durationGap') ?? BAND];
      const meets = (one) =>
        sign * figure(one) <= sign * bound && (limit === 'durationGap' || Math.abs(duration(one, 1)) <= band);
      expect(all.some(meets)).toBe(true);
      const again = proposedAt({ ...limitsAt(each, bound), durationGap: band });
      expect(again.status).not.toBe('infeasible');
      expect(meets(afterDraft(book, again))).toBe(true);
    });
  });
});

forEachSolver('$name', (solver) => {
  const inBand = (seed) => outcomesOf(seed).filter((each) => Math.abs(gap(each)) <= BAND);
  const seeds = [...Array(24).keys()];
  const frozenIn = (seed) => inBand(seed)[0]?.lines.find(({ bought }) => bought)?.years;
  const without = (seed) => {
    const frozen = frozenIn(seed);
    return inBand(seed).find(({ lines }) => lines.some(({ years, bought }) => years === frozen && !bought));
  };

  test.each(seeds.filter(without).slice(0, BOOKS_FOR_EACH))(
    'book %i is cured at the least cost without its frozen position',
    (seed) => {
      const scene = sceneOf(smallBook(seed), { durationGap: BAND, frozen: [`Z${frozenIn(seed)}`] });
      const draft = proposed(scene, solver);
      expect(quantitiesIn(draft)).not.toHaveProperty(`Z${frozenIn(seed)}`);
      expect(Math.abs(draft.cost - without(seed).cost)).toBeLessThanOrEqual(0.02);
      expectBooksAsProposed(scene, draft, { durationGap: BAND });
    },
  );

  const givenUp = (book) =>
    Math.max(0, -2 * overLines(book, ({ bought, unit, spreadBp }) => (bought * unit * spreadBp) / 1e4));
  const withYield = (book) => book.cost + givenUp(book);
  const bestWithYield = (seed) => inBand(seed).sort((a, b) => withYield(a) - withYield(b))[0];
  const swayed = seeds.filter((seed) => bestWithYield(seed) !== inBand(seed)[0]);

  test.each(swayed.slice(0, 2 * BOOKS_FOR_EACH))('book %i trades otherwise when yield given up is cost', (seed) => {
    const draft = proposed(sceneOf(smallBook(seed), { durationGap: BAND }, { yieldCostYears: 2 }), solver);
    const least = withYield(bestWithYield(seed));
    expect(Math.abs(draft.cost - least)).toBeLessThanOrEqual(0.03 + 1e-4 * least);
    expect(draft.lowerBound).toBeLessThanOrEqual(least + 1e-6);
    expect(draft.yieldGivenUp).toBeCloseTo(givenUp(afterDraft(smallBook(seed), draft)), 1);
  });
});
