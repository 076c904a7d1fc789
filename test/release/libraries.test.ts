import { readFileSync } from 'node:fs';
import { curveOf, fixedFlows, MemoryLog, riskOf, viewOf } from 'ballast';
import { identified } from '../support/ballast.js';
import { bond, curveOn, deposit, opened, swap } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';

const now = new Date('2025-01-01');
const logOf = (...events) => {
  const log = new MemoryLog();
  log.record(identified(...events), now);
  return log;
};

test('read after each event, a log gives what a fresh fold gives', () => {
  const events = readFileSync('examples/pension.jsonl', 'utf8').trim().split('\n').map(JSON.parse);
  const later = identified(
    curveOn('2024-07-01', 5, { curve: events.find(({ type }) => type === 'curve.published').data.curve }),
  );
  const log = logOf(events);
  riskOf(log, 'pension').warnings.push('A caller may change its copy');
  expect(riskOf(log, 'pension')).toEqual(given(events).risk({ portfolio: 'pension' }));
  log.record(later, now);
  expect(riskOf(log, 'pension')).toEqual(given(events, later).risk({ portfolio: 'pension' }));
  expect(riskOf(log, 'pension', { asOf: '2024-06-28' }).date).toBe('2024-06-28');
});

test('a repeat counts once, and a refused batch leaves nothing', () => {
  const log = logOf(opened(), curveOn('2024-01-02'));
  const [first, second] = identified(deposit('2024-01-02', '100'), deposit('2024-01-02', '7'));
  expect(log.record([first, first], now)).toEqual({ accepted: 1, duplicates: 1, position: 3 });
  first.data.amount = '200';
  expect(refusalOf(() => log.record([second, first], now))).toMatchObject({
    code: 'event-conflict',
    faults: [{ index: 1 }],
  });
  expect([log.position, viewOf(log, 'fund', 'positions').cash]).toEqual([3, '100']);
  expect(log.record([second], now).accepted).toBe(1);
});

test('a flat curve gives its own rate back, and a bond its coupons', () => {
  const curve = curveOf({
    ...curveOn('2023-01-02').data,
    kind: 'zero',
    compounding: 'continuous',
    points: [{ tenor: '1Y', ratePct: 3 }],
  });
  expect(curve.zeroRatePct('2031-05-05')).toBeCloseTo(3, 12);
  expect(fixedFlows(bond('B', 4, '2025-01-15').data, '2024-08-01')).toEqual([
    { date: '2025-01-15', kind: 'coupon', amount: 0.02 },
    { date: '2025-01-15', kind: 'principal', amount: 1 },
  ]);
});

test.each([
  ['date', () => curveOf(curveOn('2024-01-02').data).discount('2024-01-01')],
  ['kind', () => fixedFlows(swap('S', 4, '2024-01-02', '2034-01-02').data, '2024-01-02')],
  ['now', () => new MemoryLog().record([])],
  ['asof', () => riskOf(new MemoryLog(), 'fund', { asof: '2024-01-02' })],
  ['view', () => viewOf(new MemoryLog(), 'fund', 'constructor')],
])('a bad %s is refused by name', (path, work) => {
  expect(refusalOf(work).faults[0].path).toBe(path);
});
