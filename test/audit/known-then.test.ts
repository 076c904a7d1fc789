import fc from 'fast-check';
import { orRefusal, Refusal } from '#basics';
import { dayText, parseDay } from '#market';
import { emptyLedger, evolve, publicationInForce, publicationsOf } from '#portfolio';
import { Book, KnownThen, riskReport, withStaleCurves } from '#risk';
import { record } from '../portfolio/recording.js';
import { history, PORTFOLIOS, replayed } from '../risk/histories.js';
import * as e from '../support/events.js';
import { NOW } from '../support/given.js';
import { factsOf } from './support.js';

function knownThen(events, portfolio = 'fund') {
  const ledger = emptyLedger();
  const known = new KnownThen(ledger, replayed(events).portfolios.get(portfolio).terms, () => true);
  for (const [fact, stamp] of factsOf(events)) {
    known.before(fact, stamp);
    known.after(fact, stamp, evolve(ledger, fact, stamp));
  }
  const dates = [...known.dates()];
  return Object.fromEntries(
    ['reports', 'restated', 'unvalued'].map((name) => [name, dates.flatMap((date) => date[name])]),
  );
}

test('late facts, a late curve and a withdrawal restate the dates that they touch, and no others', () => {
  const { reports, restated, unvalued } = knownThen([
    e.curveOn('2024-01-01'),
    e.curveOn('2024-01-02'),
    e.opened(),
    e.statement('2024-01-02', '100'),
    e.deposit('2024-01-04', '7'),
    e.curveOn('2024-01-04'),
    e.curveOn('2024-01-05'),
    e.curveOn('2024-01-03'),
    e.deposit('2024-01-03', '20'),
    e.event('curve.withdrawn', { curve: 'USD', date: '2024-01-05' }),
  ]);
  expect(reports.map(({ date, position, surplus }) => [date, position, surplus])).toEqual([
    ['2024-01-02', 5, 100],
    ['2024-01-03', 8, 100],
    ['2024-01-04', 10, 127],
    ['2024-01-05', 9, 127],
  ]);
  expect(restated).toMatchObject([
    { date: '2024-01-03', knownThen: { surplus: 100 }, knownNow: { surplus: 120 }, surplusChange: 20 },
    { date: '2024-01-05', knownNow: null, surplusChange: null },
  ]);
  expect(unvalued).toMatchObject([{ date: '2024-01-01', position: 1, code: 'unknown-portfolio' }]);
});

test('over any history, each date is what a fresh book gives as of that date, at its last position as the valuation date', () => {
  let restatements = 0;
  const property = fc.property(history, fc.constantFrom(...PORTFOLIOS), (events, portfolio) => {
    const [ledger, positions] = [emptyLedger(), new Map()];
    for (const event of events) {
      record(ledger, event);
      for (const { date } of publicationsOf(ledger, 'USD'))
        if (!positions.has(date)) positions.set(date, ledger.position);
      positions.set(publicationInForce(ledger, 'USD').date, ledger.position);
    }
    const reportAt = (at, date) =>
      orRefusal(() => withStaleCurves(riskReport(new Book(at, portfolio, date).valuation()), at, NOW, date));
    const expected = [...positions]
      .sort(([a], [b]) => a - b)
      .map(([date, position]) => reportAt(replayed(events.slice(0, position)), date));
    const { reports, restated, unvalued } = knownThen(events, portfolio);
    expect(reports).toEqual(expected.filter((report) => !(report instanceof Refusal)));
    expect(reports.length + unvalued.length).toBe(expected.length);
    for (const { date, surplus } of reports) {
      const isStanding = dayText(publicationInForce(ledger, 'USD', parseDay(date)).date) === date;
      const now = (isStanding && reportAt(ledger, parseDay(date)).surplus) ?? false;
      const restatement = restated.find((each) => each.date === date);
      expect(restatement ? (restatement.knownNow?.surplus ?? false) : surplus).toEqual(
        now === false ? false : expect.closeTo(now, 2),
      );
    }
    restatements += restated.length;
  });
  fc.assert(property, { seed: 11, numRuns: 30 });
  expect(restatements).toBeGreaterThan(20);
});
