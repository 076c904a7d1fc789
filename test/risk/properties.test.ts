import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { parseDay } from '#market';
import { Edit, EVENT_KINDS, sliceFor } from '#portfolio';
import { Book, cashflowsReport, positionsReport, riskReport } from '#risk';
import { record } from '../portfolio/recording.js';
import { date, history, OPENING_LENGTH, PORTFOLIOS, replayed } from './histories.js';
import { plainValuation } from './plain-valuation.js';

const holds = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 20240628, numRuns });
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const expectWithin = (actual, expected, tolerance) =>
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance);
const cut = (events, at) => OPENING_LENGTH + (at % (events.length - OPENING_LENGTH + 1));

/** As text, so that figures must agree to the last bit. */
function reports(ledger, book) {
  const valuation = book.valuation();
  return JSON.stringify([riskReport(valuation), positionsReport(ledger, valuation), cashflowsReport(valuation)]);
}
const freshReports = (ledger, id) => reports(ledger, new Book(ledger, id));

test('the histories hold every type of event', () => {
  const types = fc.sample(history, { seed: 20240628, numRuns: 40 }).flatMap((events) => events.map(({ type }) => type));
  expect(new Set(types)).toEqual(new Set(Object.keys(EVENT_KINDS)));
});

test('the closed form equals a plain valuation, bumped and repriced, now and as of any date', () => {
  holds(120, history, date, (events, earlier) => {
    const ledger = replayed(events);
    for (const [id, asOf] of PORTFOLIOS.flatMap((id) => [[id], [id, earlier]])) {
      const { heading, sheet, keyRates } = new Book(ledger, id, asOf && parseDay(asOf)).valuation();
      const plain = plainValuation(events, id, asOf);
      expect([heading.date, keyRates]).toEqual([plain.date, plain.keys]);
      expectWithin(sheet.cash, plain.cash, 2e-6);
      for (const side of ['assets', 'liabilities']) {
        const [{ value, gross, slope, curvature, keySlopes }, actual] = [plain[side], sheet[side]];
        expectWithin(actual.value, value, 2e-11 * gross);
        expectWithin(actual.dollarDuration, slope, 1e-7 * gross);
        expectWithin(actual.dollarConvexity, curvature, 1e-3 * gross);
        keySlopes.forEach((keySlope, key) => expectWithin(actual.dollarKeyRates[key], keySlope, 1e-7 * gross));
      }
    }
  });
});

test('key rates sum to the duration, and positions and cash to the assets', () => {
  holds(100, history, fc.constantFrom(...PORTFOLIOS), (events, id) => {
    const ledger = replayed(events);
    const valuation = new Book(ledger, id).valuation();
    const [risk, { positions }] = [riskReport(valuation), positionsReport(ledger, valuation)];
    const totals = {
      assets: risk.assets.duration,
      liabilities: risk.liabilities.duration,
      gap: risk.durationGap,
      dv01: risk.assets.dv01 - risk.liabilities.dv01,
    };
    for (const [figure, total] of Object.entries(totals)) {
      const parts = risk.keyRates.map((key) => key[figure]);
      if (total === null) expect(new Set(parts)).toEqual(new Set([null]));
      else expectWithin(sum(parts), total, 1e-12 * (1 + sum(parts.map(Math.abs))));
    }
    const gross = 1e6 + sum(positions.map(({ value }) => Math.abs(value)));
    expectWithin(risk.assets.cash + sum(positions.map(({ value }) => value)), risk.assets.value, 2e-11 * gross);
    expectWithin(sum(positions.map(({ dv01 }) => dv01)), risk.assets.dv01, 1e-12 * gross);
  });
});

test.each([
  ['after every event', 15, fc.constant(1)],
  ['now and then', 30, fc.integer({ min: 2, max: 9 })],
])('a book that is read %s equals a fresh book on a full replay, across a snapshot too', (_when, runs, interval) => {
  holds(runs, history, fc.nat(), interval, (events, at, every) => {
    let ledger = replayed(events.slice(0, OPENING_LENGTH));
    let books = PORTFOLIOS.map((id) => new Book(ledger, id));
    for (let count = OPENING_LENGTH; count < events.length; count++) {
      if (count === cut(events, at)) {
        ledger = deserialize(serialize(ledger));
        books = PORTFOLIOS.map((id) => new Book(ledger, id));
      }
      const change = record(ledger, events[count]);
      for (const book of books) book.notice(change);
      if (count % every !== 0) continue;
      const replay = replayed(events.slice(0, count + 1));
      PORTFOLIOS.forEach((id, index) => expect(reports(ledger, books[index])).toBe(freshReports(replay, id)));
    }
  });
});

test('an undone edit leaves the ledger as it was, and ready for the same events', () => {
  holds(40, history, fc.nat(), (events, at) => {
    const [kept, undone] = [events.slice(0, at % events.length), events.slice(at % events.length)];
    const [ledger, edit] = [replayed(kept), Edit.undoable()];
    for (const event of undone) record(ledger, event, { edit });
    const before = freshReports(ledger, 'fund');
    edit.undo();
    expect(ledger).toStrictEqual(replayed(kept));
    for (const event of undone) record(ledger, event);
    expect(freshReports(ledger, 'fund')).toBe(before);
  });
});

test("a portfolio's slice of the ledger gives the same reports", () => {
  holds(40, history, fc.constantFrom(...PORTFOLIOS), (events, id) => {
    const ledger = replayed(events);
    expect(freshReports(deserialize(serialize(sliceFor(ledger, id))), id)).toBe(freshReports(ledger, id));
  });
});

test('a book that is moved on from date to date equals a fresh book as of each', () => {
  holds(
    30,
    history,
    fc.array(date, { minLength: 8, maxLength: 16 }),
    fc.constantFrom(...PORTFOLIOS),
    (events, dates, id) => {
      const [ledger, days] = [replayed(events), dates.toSorted().map(parseDay)];
      const book = new Book(ledger, id, days[0]);
      for (const day of days) {
        book.advanceTo(day);
        expect(reports(ledger, book)).toBe(reports(ledger, new Book(ledger, id, day)));
      }
    },
  );
});
