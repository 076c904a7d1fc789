import { curveOn, policy, swap, trade } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { codesOf, continuousPct, flowEvents, inYears, look, TODAY, valuedBook } from './support.js';

/** A bond with annual coupons, as the present values of its flows. */
function bondWorth(value, couponPct, years, yieldPct) {
  const flows = Array.from({ length: years }, (_none, index) => [
    index + 1,
    (couponPct + (index + 1 === years ? 100 : 0)) / (1 + yieldPct / 100) ** (index + 1),
  ]).filter(([, worth]) => worth > 0);
  const price = flows.reduce((sum, [, worth]) => sum + worth, 0);
  return flows.map(([term, worth]) => [term, (value * worth) / price]);
}

test.each([
  [3, 3, 5, 2.910787, 8.6144],
  [4, 10, 8, 8.118422, 74.9567],
  [10, 12, 8, 7.805854, 77.681],
  [10.65, 5, 10.65, 4.125773, 18.9661],
])('a %d percent bond of %d years at %d has its known D1 and D2', (couponPct, years, yieldPct, d1, d2) => {
  const flows = bondWorth(1e6, couponPct, years, yieldPct);
  const { assets } = look(valuedBook(continuousPct(yieldPct), flows, [[1, 1]]), 'durations');
  expect(assets.d1).toBeCloseTo(d1, 6);
  expect(assets.d2).toBeCloseTo(d2, 4);
  expect(assets.d3).toBeCloseTo(
    flows.reduce((sum, [term, worth]) => sum + (term ** 3 * worth) / 1e6, 0),
    6,
  );
  expect(assets.mSquared).toBeCloseTo(d2 - d1 ** 2, 3);
});

test('the 10.65% bond has D1 4.10 and D2 18.82 on rising spot rates', () => {
  const spots = [8, 9.05, 9.86, 10.42, 10.89];
  const points = spots.map((ratePct, index) => ({ tenor: `${index + 1}Y`, ratePct }));
  const flows = spots.map((_rate, index) => [index + 1, index === 4 ? 110.65 : 10.65]);
  const scene = given(curveOn(TODAY, 0, { compounding: 'annual', points }), flowEvents(flows, [[1, 1]]));
  expect(look(scene, 'durations').assets).toMatchObject({ d1: expect.closeTo(4.1, 2), d2: expect.closeTo(18.82, 2) });
});

test('assets of 1,000 at 7 years against 750 at 4 give a surplus duration of 16, and 3 would immunize', () => {
  expect(look(valuedBook(5, [[7, 1000]], [[4, 750]]), 'durations')).toMatchObject({
    surplusDuration: expect.closeTo(16, 6),
    immunizingDuration: expect.closeTo(3, 6),
    revaluedBasisRiskPct: expect.closeTo((100 * (250 - 1000 * Math.exp(-0.07) + 750 * Math.exp(-0.04))) / 250, 6),
  });
});

test.each([0, 1, 10])('with Asset I matched, Asset II at %d years is that much basis risk in percent', (years) => {
  const scene = valuedBook(5, [[4, 750], ...(years ? [[years, 250]] : [])], [[4, 750]], { cash: years ? 0 : 250 });
  expect(look(scene, 'durations')).toMatchObject({
    basisRiskPct: expect.closeTo(years, 6),
    assetI: { value: expect.closeTo(750, 4), duration: expect.closeTo(4, 6) },
    assetII: { value: expect.closeTo(250, 4), duration: expect.closeTo(years, 6) },
  });
});

test('a deficit has no Asset II and no basis risk', () => {
  const report = look(valuedBook(5, [[7, 700]], [[4, 750]]), 'durations');
  expect(report).toMatchObject({
    basisRiskPct: null,
    assetI: { value: expect.closeTo(700, 4) },
    assetII: { value: 0 },
  });
  expect(codesOf(report)).toContain('no-surplus');
});

test('the life insurer of Novović Burić and others', () => {
  const bonds = [
    [505272.49, 6.5, 2],
    [14191131.25, 7, 3],
    [443891.25, 5, 20],
    [6882737.98, 6, 2],
    [60400, 7, 10],
    [59022.34, 0, 5],
    [261031.94, 8, 14],
  ];
  const cash = 27015135.39 - bonds.reduce((sum, [value]) => sum + value, 0);
  const owed = [
    [1 / 365, 17637423.58 - 17099287.78 - 490771.08],
    [0.8, 490771.08],
    [14, 17099287.78],
  ];
  const bookOf = (held) => valuedBook(continuousPct(9.36), held, owed, { cash });
  const flowsOf = (list) => list.flatMap((terms) => bondWorth(...terms, 9.36));
  const { assets, liabilities, gap } = look(bookOf(flowsOf(bonds)), 'durations');
  // The liabilities that have no duration fall due tomorrow here, which adds 7e-6 years.
  expect(assets.d1).toBeCloseTo(2.294396, 6);
  expect(liabilities.d1).toBeCloseTo(13.595106, 4);
  expect(gap.d1).toBeCloseTo(-6.581468, 4);
  expect(Math.abs((-gap.d1 * assets.value * 0.01) / 1.0936 - 1_625_816)).toBeLessThan(2);
  expect((assets.d2 + assets.d1) / 1.0936 ** 2).toBeCloseTo(9.6998, 4);
  expect((liabilities.d2 + liabilities.d1) / 1.0936 ** 2).toBeCloseTo(170.267, 3);
  const moved = [...flowsOf(bonds.toSpliced(1, 1)), [15, 14191131.25 * 0.6694], [16, 14191131.25 * 0.3306]];
  expect(look(bookOf(moved), 'durations').gap.d1).toBeCloseTo(0, 4);
});

describe('immunization', () => {
  const annuity = Array.from({ length: 19 }, (_none, index) => [index + 1, 1e6]);
  const holding = ({ verdicts }) => verdicts.filter(({ holds }) => holds).map(({ condition }) => condition);

  test('annuities backed by one duration-matched bond lose under every parallel shift', () => {
    const scene = valuedBook(4, [[10, 19e6]], annuity);
    const report = look(scene, 'immunization');
    expect(holding(report)).toEqual([]);
    expect(report.shiu.everyShiftLoses).toBe(true);
    expect(report.shiu.least).toEqual({ years: 10, sum: expect.closeTo(-45 / 19, 8) });
    expect(report.verdicts.at(-1).reason).toContain('every parallel shift loses');
    expect(codesOf(report)).toContain('surplus-at-maximum');
    for (const { shiftBp, surplusChange } of look(scene, 'stress').surplusCurve) {
      const at = ([years, value]) => value * Math.exp((-shiftBp * years) / 1e4);
      expect(surplusChange).toBeCloseTo(
        annuity.reduce((sum, flow) => sum - at(flow), at([10, 19e6])),
        3,
      );
      if (shiftBp !== 0) expect(surplusChange).toBeLessThan(0);
    }
  });

  test('a barbell meets Redington and Shiu, but not the key rates', () => {
    const report = look(
      valuedBook(
        4,
        [
          [1, 9.5e6],
          [19, 9.5e6],
        ],
        annuity,
        { cash: 1 },
      ),
      'immunization',
    );
    expect(holding(report)).toEqual(['redington-surplus', 'redington-funding-ratio', 'shiu']);
    expect(report.shiu.worstShift.surplusChange).toBeCloseTo(0, 3);
    expect(codesOf(report)).not.toContain('surplus-at-maximum');
  });

  test('Redington can hold where Shiu does not', () => {
    const report = look(
      valuedBook(
        4,
        [
          [1, 480],
          [19, 520],
        ],
        [
          [10, 990],
          [46, 10],
        ],
        { cash: 0.01 },
      ),
      'immunization',
    );
    expect(holding(report)).toEqual(['redington-surplus', 'redington-funding-ratio']);
    expect(report.shiu.everyShiftLoses).toBe(false);
  });

  test('matched flows meet every condition, and spare cash unsettles only the funding ratio', () => {
    expect(holding(look(valuedBook(4, annuity, annuity), 'immunization'))).toHaveLength(4);
    expect(holding(look(valuedBook(4, annuity, annuity, { cash: 5e6 }), 'immunization'))).toEqual([
      'redington-surplus',
      'key-rate',
      'shiu',
    ]);
  });

  test('a book with no assets has no verdict', () => {
    expect(refusalOf(() => look(valuedBook(4, [], annuity), 'immunization')).code).toBe('no-assets');
  });
});

describe('cash and time', () => {
  const scene = () =>
    given(
      curveOn(TODAY),
      flowEvents(
        [
          [0.4, 100],
          [4, 900],
        ],
        [
          [0.9, 120],
          [2.5, 300],
          [40, 50],
        ],
        { cash: 30 },
      ),
    );

  test('liquidity finds the first shortfall and the lowest point', () => {
    const report = look(scene(), 'liquidity');
    expect(report.cashflows.map(({ balance }) => balance)).toEqual(['130', '10', '-290', '610', '560']);
    expect(report.firstShortfall).toEqual({ date: inYears(2.5), balance: '-290' });
    expect(report.lowest).toEqual(report.firstShortfall);
  });

  test("the maturity gap puts each flow in its period, and a swap's floating leg at its next reset", () => {
    const gaps = (book) =>
      Object.fromEntries(
        look(book, 'maturity-gap')
          .periods.filter(({ gap }) => Math.abs(gap) > 1e-6)
          .map(({ tenor, gap }) => [tenor, Number(gap.toFixed(6))]),
      );
    expect(gaps(scene())).toEqual({ '1M': 30, '6M': 100, '1Y': -120, '3Y': -300, '5Y': 900, null: -50 });
    const swapped = scene().when(swap('S', 0, TODAY, '2032-01-03'), trade('t', 'S', '1000', undefined, TODAY));
    expect(gaps(swapped)).toEqual({ ...gaps(scene()), '1M': -970, '10Y': 1000 });
  });

  test('the drift follows the closed form, and is blind to what the log learnt later', () => {
    const book = valuedBook(
      4,
      [[10, 1000]],
      [
        [0.5, 500],
        [19.5, 500],
      ],
    ).when(policy({ durationGap: 0.1 }));
    const report = look(book, 'drift');
    const [grown, paid] = [Math.exp(0.04), 500 * Math.exp(0.04 * (183 / 365)) * Math.exp(-0.04 * (0.5 / 365))];
    const late = 7118 / 365;
    const owed = 500 * Math.exp(0.04 * (19.5 - late)) * grown * (late - 1);
    expect(report.steps).toHaveLength(13);
    expect(report.steps[12].cash).toBeCloseTo(-paid, 4);
    expect(report.steps[12].durationGap).toBeCloseTo((1000 * grown * 9 - owed) / (1000 * grown - paid), 6);
    expect(report.firstBreach).toBe('2022-09-03');
    expect(look(book.when(curveOn('2022-06-01', 9)), 'drift', { asOf: TODAY }).steps).toEqual(report.steps);
  });
});
