import { keyRateShape, yearsBetween } from '#market';
import { revalue, unitProfile } from '#risk';
import { bond, curveOn, event, liabilities, opened, quote, statement, swap, trade } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { look, parCurve, TODAY, valuedBook } from './support.js';

const RATES = { '6M': 3, '1Y': 3.2, '2Y': 3.5, '5Y': 3.9, '10Y': 4.1, '30Y': 4.4 };
const contract = (instrument, kind, terms) =>
  event('instrument.defined', { instrument, kind, currency: 'USD', ...terms });

const mixedBook = (more = {}) =>
  given(
    parCurve(TODAY, RATES),
    bond('B', 4, '2031-02-15'),
    bond('C', 5, '2036-02-15', { calls: [{ date: '2027-02-15', price: '100' }], volBp: 80 }),
    swap('S', 4, TODAY, '2042-01-03'),
    contract('F', 'bondFuture', {
      delivery: '2022-06-15',
      faceValue: '100000',
      factorRule: 'cme-quarter',
      basket: [{ instrument: 'B' }],
    }),
    contract('O', 'bondOption', {
      underlying: 'B',
      right: 'put',
      strike: '99',
      expiry: '2022-09-15',
      faceValue: '100000',
      volPct: 7,
    }),
    quote('B', TODAY, '97'),
    opened(),
    statement(TODAY, '1000000', { B: '8000000', C: '3000000', S: '2000000', F: '10', O: '20', ...more }),
    liabilities(TODAY, { '2030-06-01': '6000000', '2047-03-01': '9000000' }, { spreadBp: 30, marginPct: 4 }),
  );
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('a book of bonds, a callable, a swap, a future and an option', () => {
  const scene = mixedBook();
  const [risk, report, valuation] = [scene.risk(), look(scene, 'key-rates'), scene.valuation()];

  test('each par key rate is what publishing that quote again does to the surplus', () => {
    for (const { tenor, dv01 } of report.byParQuote.keyRates) {
      const surplusAt = (byPct) =>
        mixedBook()
          .when(parCurve(TODAY, { ...RATES, [tenor]: RATES[tenor] + byPct }))
          .risk().surplus;
      expect(dv01).toBeCloseTo((surplusAt(-0.001) - surplusAt(0.001)) * 5, 0);
    }
    expect(report.byParQuote).toMatchObject({ quotes: 'published', keyRates: { length: 6 } });
  });

  test("the contributions sum to the assets' duration and key rates", () => {
    expect(report.byZeroRate.keyRates).toEqual(risk.keyRates);
    expect(sum(report.contributions.map((row) => row.durationContribution))).toBeCloseTo(risk.assets.duration, 9);
    risk.keyRates.forEach(({ assets }, key) => {
      expect(sum(report.contributions.map((row) => row.keyRateDv01s[key]))).toBeCloseTo(
        (assets * risk.assets.value) / 1e4,
        6,
      );
    });
  });

  test('the convexity matrix sums to the convexity gap, and gives the curvature of a twist', () => {
    expect(sum(report.convexityMatrix.flat())).toBeCloseTo(risk.convexityGap, 1);
    const keyYears = valuation.keyDays.map((day) => yearsBetween(valuation.market.today, day));
    const sizes = keyYears.map((_years, key) => Math.cos(key));
    const at = (size) =>
      revalue(valuation, (years) => size * sum(sizes.map((height, key) => height * keyRateShape(keyYears, key)(years))))
        .surplus;
    const predicted = sum(
      report.convexityMatrix.flatMap((row, i) => row.map((entry, j) => entry * sizes[i] * sizes[j])),
    );
    expect(predicted).toBeCloseTo((at(2e-4) + at(-2e-4) - 2 * at(0)) / 4e-8 / risk.assets.value, 1);
  });

  test('the worst direction loses what it says', () => {
    const { shiftsBp, surplusChange } = report.worstDirection;
    const points = risk.keyRates.map(({ tenor }, key) => ({ tenor, shiftBp: shiftsBp[key] / 100 }));
    expect(Math.hypot(...shiftsBp)).toBeCloseTo(1, 12);
    expect(
      (100 * (look(scene, 'risk', { whatIf: { shift: { points } } }).surplus - risk.surplus)) / surplusChange,
    ).toBeCloseTo(1, 3);
  });

  test.each(['B', 'C', 'S', 'F', 'O'])("one unit of %s has the D3 and Shiu's sum that revaluation gives", (id) => {
    const unit = valuation.market.unit(id);
    const slope = (shape) =>
      (unit.valueUnder((t) => -1e-6 * shape(t)) - unit.valueUnder((t) => 1e-6 * shape(t))) / 2e-6;
    const profile = unitProfile(valuation.market, unit, 1);
    expect(profile.dollarMoment(3) / (100 * slope((t) => t ** 2 / 100))).toBeCloseTo(1, 4);
    expect(profile.shiuSums([4])[0] / slope((t) => Math.max(0, 1 - 4 / t))).toBeCloseTo(1, 4);
  });

  test("a what-if's shift gives the surplus that stress does", () => {
    for (const { name, surplus } of look(scene, 'stress', { scenarios: 'parallel-200,basel-steepener,solvency2-up' })
      .scenarios) {
      expect(look(scene, 'risk', { whatIf: { scenario: name } }).surplus).toBeCloseTo(surplus, 1);
    }
  });

  test('the drift passes delivery and expiry with no jump in the surplus but the decay of options', () => {
    const { steps } = look(scene, 'drift');
    for (const [month, step] of steps.slice(1).entries())
      expect(Math.abs(step.surplus - steps[month].surplus)).toBeLessThan(30_000);
  });

  test("a what-if's trades give the risk that booking them does, and leave no trace", () => {
    const long = bond('L', 3, '2050-02-15');
    const trades = [
      { instrument: 'L', quantity: '500000', price: '80', fees: '100' },
      { instrument: 'S', quantity: '-700000' },
    ];
    const supposed = look(scene, 'risk', { whatIf: { instruments: [long.data], trades } });
    const booked = mixedBook().when(
      long,
      trade('1', 'L', '500000', '80', TODAY, { fees: '100' }),
      trade('2', 'S', '-700000', undefined, TODAY),
    );
    expect(supposed).toEqual({ ...booked.risk(), position: risk.position });
    expect(scene.ledger).toEqual(mixedBook().ledger);
    expect(
      look(scene, 'risk', { whatIf: { trades: [{ instrument: 'C', quantity: '-1000000' }] } }).surplus,
    ).toBeCloseTo(risk.surplus, 1);
  });

  test('a bad what-if names its field', () => {
    const trades = [
      { instrument: 'B', quantity: '1' },
      { instrument: 'X', quantity: '1' },
    ];
    expect(refusalOf(() => look(scene, 'risk', { whatIf: { trades } })).faults[0].path).toBe('trades[1].instrument');
    expect(refusalOf(() => look(scene, 'risk', { whatIf: { shift: {} } })).message).toContain('Give parallelBp');
    const ahead = given(curveOn(TODAY), bond('B', 4, '2031-02-15'), opened(), statement('2022-01-05', '5'));
    expect(refusalOf(() => look(ahead, 'risk', { whatIf: { trades: trades.slice(0, 1) } })).code).toBe(
      'statement-ahead',
    );
  });
});

test('a par bond feels only its own par quote', () => {
  const scene = given(
    parCurve(TODAY, RATES),
    bond('P', 4.1, '2032-01-03'),
    opened(),
    statement(TODAY, '0', { P: '1000000' }),
  );
  const felt = look(scene, 'key-rates').byParQuote.keyRates.filter(({ assets }) => Math.abs(assets) > 1e-6);
  expect(felt.map(({ tenor }) => tenor)).toEqual(['10Y']);
});

test('a zero curve implies its par quotes', () => {
  const { quotes, keyRates } = look(valuedBook(4, [[7, 1000]], [[4, 750]]), 'key-rates').byParQuote;
  expect(quotes).toBe('implied');
  expect(keyRates.find(({ tenor }) => tenor === '1Y').ratePct).toBeCloseTo(100 * Math.expm1(0.04), 10);
  expect(sum(keyRates.map(({ assets }) => assets))).toBeCloseTo(7 / Math.exp(0.04), 1);
});
