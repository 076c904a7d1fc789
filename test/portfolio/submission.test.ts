import { currentVersion, EVENT_KINDS, readSubmission, repeats, storedFact } from '#portfolio';
import { curveOn, deposit, trade } from '../support/events.js';
import { refusalOf } from '../support/given.js';
import { retyped } from './recording.js';

const read = (event) => readSubmission({ id: 'a', ...event });
const buy = (more) => trade('T1', 'note', '1000', '99.5', '2024-03-01', more);

test('an event is stored as given, with its numbers that are decimals as text', () => {
  expect(read(buy({ quantity: 1000, price: '99.50' })).data).toEqual(buy({ price: '99.50' }).data);
  expect(read(curveOn('2024-03-01', 4.25)).data).toEqual(curveOn('2024-03-01', 4.25).data);
});

test("a CloudEvent's other attributes are kept", () => {
  const attributes = { specversion: '1.0', time: '2024-03-01T10:00:00Z' };
  expect(read({ ...buy(), source: 'oms', ...attributes })).toMatchObject({ source: 'oms', attributes });
});

test.each([undefined, null, ''])('a source of %p is no source', (source) => {
  expect(read({ ...buy(), source }).source).toBeNull();
});

test.each([
  [true, 'its keys reversed', { ...buy(), data: Object.fromEntries(Object.entries(buy().data).reverse()) }],
  [true, 'its decimals written otherwise', buy({ quantity: 1e3, price: '099.500' })],
  [true, 'its defaults written out', buy({ fees: '0.00', settleDate: '2024-03-01' })],
  [true, 'other attributes', { ...buy(), time: 'later' }],
  [false, 'a price that differs in the 20th place', buy({ price: '99.50000000000000000001' })],
  [false, 'another type', retyped('trade.corrected', buy())],
])('it is %p that an event repeats itself with %s', (isRepeat, _how, event) => {
  expect(repeats(read(event), read(buy()))).toBe(isRepeat);
});

describe('a stored event', () => {
  const { type, data } = deposit('1970-01-11', '12.5');
  afterEach(() => delete EVENT_KINDS[type].upgrades);

  test('is upgraded through each version since its own', () => {
    EVENT_KINDS[type].upgrades = [
      ({ cents, ...rest }) => ({ ...rest, sum: cents / 100 }),
      ({ sum, ...rest }) => ({ ...rest, amount: sum }),
    ];
    const rest = { portfolio: 'fund', date: '1970-01-11' };
    [{ ...rest, cents: 1250 }, { ...rest, sum: 12.5 }, data].forEach((stored, index) => {
      const earlier = { type, version: index + 1, data: stored };
      expect(storedFact(earlier)).toEqual({ type, data: { portfolio: 'fund', date: 10, amount: '12.5' } });
      expect(repeats(read({ type, data }), earlier)).toBe(true);
    });
    expect([currentVersion(type), read({ type, data }).version]).toEqual([3, 3]);
  });

  test.each([
    { type, version: 2 },
    { type: 'cash.teleported', version: 1 },
  ])('of $type in version $version is refused, not skipped', (stored) => {
    expect(refusalOf(() => storedFact({ ...stored, data })).code).toBe('newer-format');
  });
});
