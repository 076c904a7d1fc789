import { addTenor, fitCurve, parseDay } from '#market';
import { factOf } from '#portfolio';
import { solvency2Shock } from '#risk';
import { curveOn, event, policy } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { codesOf, continuousPct, flowEvents, look, parCurve, TODAY, valuedBook } from './support.js';

const own = (type, data) => event(type, { portfolio: 'fund', ...data });
const changes = (scene, options) =>
  Object.fromEntries(look(scene, 'stress', options).scenarios.map(({ name, surplusChange }) => [name, surplusChange]));
const strip = () => valuedBook(continuousPct(3), [[8, 1e6]], [[1, 0]]);
const onStrip = (shiftBp) => expect.closeTo(1e6 * Math.expm1((-8 * shiftBp) / 1e4), 4);

test('the standard scenarios move an eight-year strip as their formulas say', () => {
  const [short, long] = [300 * Math.exp(-2), 225 * (1 - Math.exp(-2))];
  expect(changes(strip())).toMatchObject({
    'parallel+100': onStrip(100),
    'parallel-100': onStrip(-100),
    'basel-parallel-up': onStrip(200),
    'basel-parallel-down': onStrip(-200),
    'basel-short-up': onStrip(short),
    'basel-short-down': onStrip(-short),
    'basel-steepener': onStrip(-0.65 * short + 0.9 * long),
    'basel-flattener': onStrip(0.8 * short - 0.6 * long),
    'solvency2-up': onStrip(1e4 * Math.log((1 + 0.03 * 1.47) / 1.03)),
    'solvency2-down': onStrip(1e4 * Math.log((1 + 0.03 * 0.64) / 1.03)),
  });
});

test("a user's scenario is set, replaced and removed", () => {
  const points = [
    { tenor: '1Y', shiftBp: 0 },
    { tenor: '2Y', shiftBp: 40 },
  ];
  const scene = strip().when(own('scenario.set', { scenario: 'twist', parallelBp: 10, points }));
  expect(changes(scene).twist).toEqual(onStrip(50));
  expect(changes(scene.when(own('scenario.set', { scenario: 'twist', parallelBp: -5 }))).twist).toEqual(onStrip(-5));
  expect(changes(scene.when(own('scenario.removed', { scenario: 'twist' })))).not.toHaveProperty('twist');
});

test.each([
  [{ scenario: 'parallel+100', parallelBp: 5 }, 'built-in'],
  [{ scenario: 'x' }, 'Give parallelBp'],
  [{ scenario: 'x', parallelBp: 1e5 }, 'basis points'],
  [
    {
      scenario: 'x',
      points: [
        { tenor: '1Y', shiftBp: 1 },
        { tenor: '12M', shiftBp: 2 },
      ],
    },
    'short to long',
  ],
  [{ scenario: 'x', period: { from: '2008-01-01', to: '2009-01-01' } }, 'no publication'],
])('the scenario %j is refused', (data, words) => {
  expect(refusalOf(() => strip().when(own('scenario.set', data))).message).toContain(words);
});

test('a scenario that the policy limits cannot be removed', () => {
  const scene = strip().when(
    own('scenario.set', { scenario: 'mine', parallelBp: 10 }),
    policy({ maxScenarioLoss: { mine: '5' } }),
  );
  expect(refusalOf(() => scene.when(own('scenario.removed', { scenario: 'mine' }))).code).toBe('scenario-in-use');
});

test('a yield beta scales every scenario, and Solvency II says so', () => {
  const scene = strip().when(policy({}, [], { yieldBetas: [{ instrument: 'Z0', beta: 0.8 }] }));
  expect(changes(scene)['parallel+100']).toEqual(onStrip(80));
  expect(codesOf(look(scene, 'solvency2'))).toContain('shocks-scaled-by-beta');
  expect(look(scene, 'durations').assets.d1).toBeCloseTo(6.4, 9);
  expect(
    look(scene, 'key-rates')
      .convexityMatrix.flat()
      .reduce((a, b) => a + b),
  ).toBeCloseTo(6.4 ** 2, 9);
});

test('a scenario that is asked for and cannot be made is refused, and a standard one is left out with a warning', () => {
  expect(refusalOf(() => changes(strip(), { scenarios: 'basel-steepner' })).message).toContain('basel-steepener');
  const inKronor = [curveOn(TODAY), ...flowEvents([[8, 1]], [[1, 1]])].map(({ type, data }) =>
    event(type, data.currency ? { ...data, currency: 'SEK' } : data),
  );
  const report = look(given(inKronor), 'stress');
  expect(report.scenarios.filter(({ kind }) => kind === 'basel')).toEqual([]);
  expect(codesOf(report)).toContain('scenario-left-out');
});

test("past periods are the log's own moves, up to the valuation date", () => {
  const scene = strip().when(curveOn('2020-12-31', 1), curveOn('2021-06-30', 2), curveOn('2021-12-31', 2.5));
  expect(changes(scene)['history-2021']).toEqual(onStrip(150));
  expect(Object.values(changes(scene, { scenarios: 'history:2021-01-02..2021-07-04' }))).toEqual([onStrip(100)]);
  expect(refusalOf(() => changes(scene, { scenarios: 'history:2021-01-02..2023-01-01' })).code).toBe(
    'too-little-history',
  );
});

describe('Solvency II', () => {
  test.each([
    ['2016', 'up', 0.005, 10, 0.015],
    ['2016', 'up', -0.005, 0.5, 0.005],
    ['2016', 'down', -0.005, 10, -0.005],
    ['2016', 'down', 0.04, 55, 0.04 * 0.755],
    ['2027', 'up', 0.03, 10, 0.03 * 1.3 + 0.0105],
    ['2027', 'down', 0.03, 10, 0.03 * 0.6 - 0.0061],
    ['2027', 'down', -0.008, 1, -0.0125],
    ['2027', 'down', -0.02, 1, -0.02],
    ['2027', 'down', -0.0085, 20, -0.00893],
    ['2027', 'down', 0.03, 55, 0.03 * (1 - 0.59375) - 0.0009],
    ['2027', 'up', 0.03, 120, 0.036],
  ])('the %s rules take %s a rate of %d at %d years to %d', (rules, direction, rate, years, shocked) => {
    expect(solvency2Shock(rules, direction)(rate, years)).toBeCloseTo(shocked, 14);
  });

  const owingOn = (date) => given(curveOn(date, continuousPct(3)), flowEvents([], [[10, 1e6]], { date, cash: 1e6 }));
  const lossAt = (rate) => expect.closeTo(1e6 * ((1 + rate) ** -10 - 1.03 ** -10), 4);

  test('the rules change on 30 January 2027, unless others are asked for', () => {
    expect(look(owingOn('2027-01-29'), 'solvency2')).toMatchObject({
      rules: '2016',
      binding: 'down',
      capital: lossAt(0.03 * 0.69),
      warnings: [],
    });
    const after = look(owingOn('2027-01-30'), 'solvency2');
    expect(after).toMatchObject({
      rules: '2027',
      capital: lossAt(0.0119),
      parameters: { source: 'built-in', confirmed: false },
    });
    expect(codesOf(after)).toContain('unconfirmed-parameters');
    expect(look(owingOn('2027-01-30'), 'solvency2', { rules: '2016' }).capital).toEqual(lossAt(0.03 * 0.69));
  });

  test('a user replaces the parameters of 2027', () => {
    const shocks = [{ years: 1, upPct: 10, upBp: 0, downPct: 50, downBp: 50 }];
    const report = look(owingOn('2027-02-01').when(own('solvency2.set', { shocks, confirmed: true })), 'solvency2');
    expect(report).toMatchObject({ capital: lossAt(0.01), parameters: { source: 'user', confirmed: true } });
    expect(codesOf(report)).not.toContain('unconfirmed-parameters');
  });
});

describe('extrapolation', () => {
  const curveOf = ({ type, data }) => fitCurve(factOf(type, data).data);
  const discount = (curve, years) => curve.discount(addTenor(parseDay(TODAY), `${years}Y`));
  const annualPct = (curve, years) => 100 * (discount(curve, years) ** (-1 / years) - 1);
  const smoothing = (more, points = [{ tenor: '20Y', ratePct: 3.15865 }]) =>
    curveOn(TODAY, 0, { points, extrapolation: { method: 'solvency2-2027', ufrPct: 3.3, ...more } });

  test('the method of 2027 gives its known answer', () => {
    const curve = curveOf(smoothing({ llfrPct: 3.22488713 }));
    expect([50, 60, 150].map((years) => annualPct(curve, years).toFixed(3))).toEqual(['3.260', '3.266', '3.287']);
  });

  test('the last liquid forward is weighted from the published points', () => {
    const points = [
      [15, 3],
      [20, 3.2],
      [30, 3],
    ].map(([years, ratePct]) => ({ tenor: `${years}Y`, ratePct }));
    const llfrWeights = [
      { tenor: '20Y', weight: 0.25 },
      { tenor: '30Y', weight: 0.75 },
    ];
    const stated = curveOf(smoothing({ llfrPct: 0.25 * 3.8 + 0.75 * 2.6 }, points));
    expect(annualPct(curveOf(smoothing({ llfrWeights }, points)), 60)).toBeCloseTo(annualPct(stated, 60), 10);
  });

  test('the shocked curve of 2027 is extrapolated again, to an ultimate rate 15 bp away', () => {
    const scene = given(smoothing({}), flowEvents([], [[60, 1]]));
    const { downPct } = look(scene, 'solvency2', { rules: '2027' }).rates.at(-1);
    const [zero, ultimate] = [Math.log1p(Math.expm1(0.0315865) * 0.5 - 0.005), Math.log(1.0315)];
    const forward = ultimate + ((zero - ultimate) * -Math.expm1(-3.3)) / 3.3;
    // Leap days stretch 50 years by 0.07% on the clock that values flows.
    expect(downPct).toBeCloseTo(100 * Math.expm1((20 * zero + 30 * forward) / 50), 2);
  });

  test('Smith-Wilson reprices its liquid swaps, ignores the rest, and reaches the ultimate rate', () => {
    const extrapolation = { method: 'smith-wilson', ufrPct: 3.45, lastLiquidPoint: '20Y' };
    const curve = curveOf(parCurve(TODAY, { '1Y': 1, '5Y': 1.5, '20Y': 2, '30Y': 1 }, { frequency: 1, extrapolation }));
    const annuity = Array.from({ length: 20 }, (_none, index) => discount(curve, index + 1)).reduce((a, b) => a + b);
    expect(0.02 * annuity + discount(curve, 20)).toBeCloseTo(1, 12);
    expect(Math.log(discount(curve, 59) / discount(curve, 61)) / 2).toBeCloseTo(Math.log(1.0345) - 1e-4, 5);
  });

  test.each([
    [{ firstSmoothingPoint: '25Y' }, 'no point at 25Y'],
    [{ llfrWeights: [{ tenor: '20Y', weight: 0.5 }] }, 'sum to 1'],
    [{ alpha: 11 }, 'write 0.11'],
    [{ method: 'spline' }, 'smith-wilson'],
    [{ method: 'smith-wilson', ufrPct: 0, alpha: 0.01 }, 'not positive'],
  ])('%j is refused', (terms, words) => {
    expect(refusalOf(() => given(smoothing(terms))).message).toContain(words);
  });
});
