import { deserialize, serialize } from 'node:v8';
import { Edit, sliceFor } from '#portfolio';
import { Book, cashflowsReport, positionsReport, revalue, riskReport } from '#risk';
import { day, expectWithin } from '../market/support.js';
import { seeded } from '../optimizer/support.js';
import { DAY, start } from '../overlays/support.js';
import { record } from '../portfolio/recording.js';
import * as e from '../support/events.js';
import { given } from '../support/given.js';

const term = { start: DAY, maturity: '2028-01-15' };
const DEFINITIONS = [
  e.bond('B', 4, '2040-02-15', { sector: 'state' }),
  e.callable('callable', 5, '2029-01-15', 2026, { sector: 'state' }),
  e.future('future', '2025-06-20', ['B']),
  e.bondOption('option', 'B', 'call', '100', '2025-06-20'),
  e.swaption('swaption', 'payer', 4, '2025-07-15', '2035-07-15', { volSurface: 'V', volBp: undefined }),
  e.defined('cap', 'cap', { ...term, faceValue: '100000', strikePct: 4, volBp: 80, volSurface: 'V' }),
  e.defined('note', 'floatingRateNote', { ...term, floating: 'overnight', marginBp: 50, spreadBp: 90 }),
  e.defined('loan', 'loan', { ...term, couponPct: 5, amortization: 'level' }),
  e.defined('share', 'equity', { duration: 4 }),
  e.pool('pool', DAY, '2027-01-15'),
];
const IDS = DEFINITIONS.map(({ data }) => data.instrument);
const DATES = [DAY, '2025-02-15', '2025-04-15', '2025-06-19', '2025-06-20', '2025-07-15', '2025-10-01'];
const isOption = (id) => ['option', 'swaption', 'cap'].includes(id);
const sizeOf = (id) => (isOption(id) || id === 'future' ? 10 : 1_000_000);

function history(seed) {
  const random = seeded(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const priceOf = (id) => ((isOption(id) ? 3 : 95) + 4 * random()).toFixed(2);
  return Array.from({ length: 40 }, (_step, step) => {
    const [id, date] = [pick(IDS), pick(DATES.slice(0, 2 + step / 6))];
    const booking = () => e.trade(`T${step}`, id, sizeOf(id) * pick([1, 2, -1]), priceOf(id), pick(DATES.slice(0, 4)));
    const publishing = () => e.curveOn(date, 3 + 2 * random(), { curve: pick(['USD', 'USD', 'OIS', 'AA']) });
    return pick([
      ...[booking, booking, booking, publishing, publishing, publishing],
      () => e.quote(id, date, priceOf(id)),
      () => e.quote(pick(['B', 'share']), date, priceOf('B')),
      () => e.surface(date, 60 + 50 * random()),
      () => e.factor('pool', '2025-02-15', 0.9 + random() / 20),
      () => e.event('fixing.published', { currency: 'USD', floating: pick(['3M', 'overnight']), date, ratePct: 5 }),
      () => e.event('instrument.corrected', { ...DEFINITIONS[0].data, couponPct: pick([3, 5]) }),
      () => e.statement(date, '1000', { [id]: sizeOf(id), future: -5 }),
      () => e.annuities(date, '5000000', '2026-07-15', { marginPct: 2, futureBusiness: random() < 0.2 }),
      () =>
        e.policy({}, [], {
          yieldBetas: [{ sector: 'state', beta: pick([0.8, 1]) }],
          liabilityBasis: pick(['run-off', 'going-concern']),
        }),
    ])();
  });
}

function reports(ledger, book = new Book(ledger, 'fund')) {
  try {
    const valuation = book.valuation();
    return JSON.stringify([riskReport(valuation), positionsReport(ledger, valuation), cashflowsReport(valuation)]);
  } catch (error) {
    if (!error.report) throw error;
    return JSON.stringify(error.report);
  }
}

test.each([1, 2, 3, 4, 5])(
  'a live book of every kind equals a fresh one, its slice and an undone edit (%i)',
  (seed) => {
    const curves = ['USD', 'OIS', 'AA'].map((curve) => e.curveOn(DAY, 4, { curve }));
    const scene = given(e.opened({ swapCurve: 'OIS', liabilityCurve: 'AA' }), curves, DEFINITIONS);
    scene.risk();
    for (const event of history(seed)) {
      const [before, edit] = [deserialize(serialize(scene.ledger)), Edit.undoable()];
      record(scene.ledger, event, { edit });
      edit.undo();
      expect(deserialize(serialize(scene.ledger))).toEqual(before);
      const { ledger, books } = scene.when(event);
      expect(reports(ledger, books.get('fund'))).toBe(reports(deserialize(serialize(sliceFor(ledger, 'fund')))));
    }
  },
);

test.each([...IDS, 'annuities'])('the risk of %s is that of full revaluation, which is that of a new curve', (id) => {
  const held =
    id === 'annuities' ? e.annuities(DAY, '1000000', '2040-01-15') : e.statement(DAY, '0', { [id]: sizeOf(id) });
  const scene = start(DEFINITIONS, e.surface(DAY, 90), e.quote('share', DAY, '1'), held);
  const valuation = scene.when(e.policy({}, [], { keyRates: ['1Y', '3Y'] })).valuation();
  const { surplus, keyRates, assets, liabilities } = riskReport(valuation);
  const at = (size, shape = () => 1) => revalue(valuation, (years) => size * shape(years)).surplus;
  const first = (years) => Math.min(1, Math.max(0, (3 - years) / 2));
  expectWithin(1e-4, at(0), surplus);
  expectWithin(1e-3, assets.dv01 - liabilities.dv01, 5 * (at(-1e-5) - at(1e-5)));
  expectWithin(1e-3, keyRates[0].dv01, 5 * (at(-1e-5, first) - at(1e-5, first)));
  const { sheet } = valuation;
  expectWithin(
    1e5,
    sheet.assets.dollarConvexity - sheet.liabilities.dollarConvexity,
    (at(1e-4) + at(-1e-4) - 2 * at(0)) / 1e-8,
  );
  // An equity moves only when it is quoted again.
  const expected = id === 'share' ? surplus : at(0.02);
  expectWithin(0.5, scene.when(e.curveOn(DAY, 6)).risk().surplus, expected);
});

test('a book of every kind that is moved on day by day equals one made for each day', () => {
  const scene = given(e.opened(), e.curveOn(DAY), DEFINITIONS, e.surface(DAY, 90), e.quote('share', DAY, '9'));
  const { ledger } = scene.when(history(6));
  const book = new Book(ledger, 'fund', day(DAY));
  for (const asOf of DATES.map(day)) {
    book.advanceTo(asOf);
    expect(reports(ledger, book)).toBe(reports(ledger, new Book(ledger, 'fund', asOf)));
  }
});
