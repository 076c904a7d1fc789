import { dayText, parseDay } from '#market';
import { curveOn, event, opened, policy } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { codesOf, flowEvents, look, TODAY, valuedBook } from './support.js';

const own = (type, data) => event(type, { portfolio: 'fund', ...data });
const strip = () => valuedBook(3, [[8, 1e6]], [[1, 1e5]]);
const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;

describe('a past period', () => {
  const scene = () => strip().when(curveOn('2019-01-02', 1), curveOn('2019-01-03', 1.01), curveOn('2021-06-01', 2));
  const stress = (scenarios) => look(scene(), 'stress', { scenarios });

  test.each([
    ['history:2019-01-02..2020-12-31', /on 2020-12-31 or in the 7 days before.*2019-01-03/],
    ['history:2019-01-11..2021-06-01', /on 2019-01-11 or in the 7 days before/],
  ])('%s is refused for an end with no curve near it', (name, words) => {
    expect(refusalOf(() => stress(name))).toMatchObject({
      code: 'too-little-history',
      message: expect.stringMatching(words),
    });
  });

  test('may take a curve that is a week old', () => {
    expect(stress('history:2019-01-10..2021-06-08').scenarios[0].surplusChange).toBeLessThan(-7e4);
  });

  test('is a breach of its limit until the curve comes', () => {
    const limited = scene().when(
      own('scenario.set', { scenario: 'mine', period: { from: '2019-01-02', to: '2020-12-31' } }),
      policy({ maxScenarioLoss: { mine: 1e9 } }),
    );
    expect(limited.risk().breaches).toMatchObject([{ value: null, reason: expect.stringContaining('2020-12-31') }]);
    expect(limited.when(curveOn('2020-12-30', 2)).risk().breaches).toEqual([]);
  });

  test('cannot run backwards', () => {
    const name = 'history:2021-06-01..2019-01-02';
    expect(refusalOf(() => stress(name)).message).toContain('earlier date first');
    expect(refusalOf(() => scene().when(policy({ maxScenarioLoss: { [name]: 1 } }))).message).toContain(
      'earlier date first',
    );
  });
});

test('an ultimate forward rate or shocks given as fractions are refused', () => {
  const curve = curveOn(TODAY, 3, { extrapolation: { method: 'smith-wilson', ufrPct: 0.0345 } });
  expect(refusalOf(() => given(curve)).message).toContain('looks like a fraction');
  const shocks = [{ years: 1, upPct: 0.61, upBp: 214, downPct: 0.58, downBp: 116 }];
  expect(refusalOf(() => strip().when(own('solvency2.set', { shocks }))).message).toContain('look like fractions');
});

test.each([
  ['0.79', true],
  ['790', true],
  ['80', false],
])('a what-if price of %s for a strip worth 78.66 is warned of: %s', (price, isWarned) => {
  const report = look(strip(), 'durations', { whatIf: { trades: [{ instrument: 'Z0', quantity: '1000', price }] } });
  expect(messageOf(report, 'price-far-from-model')).toEqual(isWarned ? expect.stringContaining('78.66') : undefined);
});

test('Solvency II says when its shocks are sized on another curve than the assets have', () => {
  const apart = flowEvents([[8, 1e6]], [[1, 1e5]]).map((each) =>
    each.type === opened().type ? event(each.type, { ...each.data, liabilityCurve: 'RFR' }) : each,
  );
  const scene = given(curveOn(TODAY, 3), curveOn(TODAY, 1, { curve: 'RFR' }), apart);
  for (const view of ['solvency2', 'stress']) {
    expect(messageOf(look(scene, view), 'shocks-sized-on-liability-curve')).toContain('"RFR"');
    expect(codesOf(look(strip(), view))).not.toContain('shocks-sized-on-liability-curve');
  }
});

describe('value at risk', () => {
  const dateOf = (daysAgo) => dayText(parseDay(TODAY) - daysAgo);
  // The short end moves most, and the book's risk is at the long end.
  const past = (daysAgo) =>
    curveOn(dateOf(daysAgo), 0, {
      points: [
        { tenor: '2Y', ratePct: 3 + 0.3 * Math.sin(daysAgo ** 2) },
        { tenor: '5Y', ratePct: 3 + 0.02 * Math.cos(daysAgo ** 3) },
        { tenor: '30Y', ratePct: 3 + 0.02 * Math.cos(daysAgo ** 3) },
      ],
    });
  const scene = (days = 30) =>
    given(
      Array.from({ length: days + 1 }, (_none, day) => past(days - day)),
      flowEvents([[8, 1e6]], [[10, 1e5]]),
    );
  const terms = { window: '20', confidencePct: '90' };
  const risk = (book, method, more = {}) => look(book, 'value-at-risk', { ...terms, method, ...more });

  test('warns of a day in the wrong units', () => {
    expect(codesOf(risk(scene(), 'historical'))).toEqual([]);
    const slipped = scene().when(curveOn(dateOf(10), 0.03));
    expect(messageOf(risk(slipped, 'historical'), 'unusual-history')).toMatch(new RegExp(`2 days.*${dateOf(10)}`));
  });

  test('warns of few key rates, for the methods that use them', () => {
    const coarse = scene().when(policy({}, [], { keyRates: ['2Y', '30Y'] }));
    expect(codesOf(risk(coarse, 'variance-covariance'))).toEqual(['few-key-rates']);
    expect(codesOf(risk(coarse, 'historical'))).toEqual([]);
    expect(codesOf(risk(scene(), 'variance-covariance'))).toEqual([]);
  });

  test("warns when the components kept miss the surplus's variance", () => {
    expect(codesOf(risk(scene(), 'principal-components', { components: '1' }))).toEqual(['few-components']);
    expect(codesOf(risk(scene(), 'principal-components', { components: '3' }))).toEqual([]);
  });

  test('warns of a back-test of under 250 days', () => {
    expect(messageOf(look(scene(269), 'var-backtest', terms), 'short-backtest')).toContain('249 days');
    expect(look(scene(270), 'var-backtest', terms)).toMatchObject({ days: 250, warnings: [] });
  });
});
