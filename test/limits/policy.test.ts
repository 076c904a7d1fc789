import { standardScenarioNames } from '#risk';
import { policy } from '../support/events.js';
import { refusalOf } from '../support/given.js';
import { sceneOf, smallBook } from './oracle.js';

const scene = () => sceneOf(smallBook(1), {});

test.each([
  [{ maxTurnover: 5 }, {}, /nearest known field is "maxTurnoverPct"/],
  [{ keyRateGap: -1 }, {}, /-1 is outside 0 to 1000/],
  [{ keyRateGap: { '30Y': -1 } }, {}, /-1 is outside 0 to 1000/],
  [{ keyRateGap: { '4Y': 1 } }, {}, /"4Y" is not one of the policy's key rates/],
  [{ keyRateGap: 0.2 }, { targets: { keyRateGap: { '30Y': 0.3 } } }, /0.3 is looser than its limit, 0.2/],
  [{ maxIssuerPct: {} }, {}, /from 1 to 1000 entries/],
  [{ maxSectorPct: { transport: 5 } }, {}, /Did you mean "Transport"/],
  [{ maxSectorPct: { Transp0rt: 5 } }, {}, /Did you mean "Transport"/],
  [{ maxIssuerPct: { IZ1O: 5 } }, {}, /No instrument has the issuer "IZ1O"/],
  [{ maxRatingPct: 50 }, { targets: { maxRatingPct: { CCC: 5 } } }, /No instrument has the rating "CCC"/],
  [{ minLiquidPct: 5 }, { liquidAssets: { sectors: ['Transprt'] } }, /Did you mean "Transport"/],
  [
    { minLiquidPct: 5 },
    { liquidAssets: { ratings: ['AAAA'] } },
    /No instrument has the rating "AAAA". Did you mean "AAA"/,
  ],
  [{ maxScenarioLoss: { slumps: 5 } }, {}, /no scenario "slumps". Did you mean "slump"/],
  [{ maxScenarioLoss: { 'parallel+9000': 5 } }, {}, /no scenario "parallel\+9000"/],
  [{ maxScenarioLoss: { '*': 5 } }, {}, /Name each scenario/],
  [{ maxTrades: 3 }, { targets: { maxTrades: 4 } }, /looser than its limit/],
  [{ minLiquidPct: 10 }, { targets: { minLiquidPct: 9 } }, /looser than its limit/],
  [{ frozen: ['Z99'] }, {}, /"Z99"/],
  [{ minShiuSum: 0 }, {}, /Give durationGap too/],
  [{ minShiuSum: 0.1, durationGap: 1 }, {}, /outside -1000 to 0/],
  [{ minShiuSum: 0, durationGap: 1 }, { deliberateGap: { duration: -2 } }, /duration gap to be zero/],
  [{ minDedicatedCash: 0 }, {}, /minDedicatedCash needs it/],
  [{ maxRealizedLoss: 0 }, {}, /maxRealizedLoss needs it/],
  [{}, { dedicationYears: 5 }, /no effect without minDedicatedCash/],
  [{ durationGap: 1 }, { protect: 'assetI' }, /together, or neither/],
  [{ durationGap: 0.1, keyRateGap: 0.1 }, { deliberateGap: { duration: 2 } }, /no book can be within all/],
  [{ durationGap: 1 }, { deliberateGap: { keyRates: { '10Y': 1 } } }, /not a key rate with a band/],
  [{ maxExpectedShortfall: 1 }, { expectedShortfall: { confidencePct: 99, window: 99 } }, /takes 100 days/],
])('%j with %j is refused', (limits, more, message) => {
  expect(refusalOf(() => scene().when(policy(limits, [], more))).message).toMatch(message);
});

test('a cap may name every label, and the holdings with none', () => {
  const capped = scene().when(policy({ maxSectorPct: { '*': 100, '(none)': 100, Transport: 100 } }));
  expect(capped.risk().breaches).toEqual([]);
});

test('every standard scenario can be limited', () => {
  const names = [...standardScenarioNames(scene().valuation()), 'history:2024-12-10..2024-12-20'];
  const { breaches } = scene()
    .when(policy({ maxScenarioLoss: Object.fromEntries(names.map((name) => [name, 1e9])) }))
    .risk();
  expect(names).toContain('basel-steepener');
  expect(breaches).toEqual([]);
});
