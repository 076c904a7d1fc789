import { jest } from '@jest/globals';
import * as service from '#service';
import { RecentlyUsed } from '../../apps/service/src/journal/recently-used.js';
import { identified } from '../support/ballast.js';
import { curveOn, deposit } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const pathOf = scratchPaths();

describe('on a long log in SQLite, with no snapshot', () => {
  let application, position;

  beforeAll(async () => {
    const settings = new service.Settings(pathOf('long.db'), 'create', { BALLAST_SNAPSHOT_EVENTS: '1000000' });
    application = await service.openApplication(settings);
    const dateAfter = (days) => new Date(Date.UTC(2020, 0, 3 + days)).toISOString().slice(0, 10);
    const events = identified(
      smallFund('fund', {}, '2020-01-02'),
      Array.from({ length: 1_500 }, (_none, days) => curveOn(dateAfter(days))),
      Array.from({ length: 8_000 }, () => deposit('2020-01-03', '1')),
    );
    const payload = { inputs: events.map((event) => ({ event })) };
    ({ position } = await application.commands.execute(
      new service.SubmitEventsCommand(payload, service.Caller.trusted('test')),
    ));
  });
  afterAll(() => application.close());

  test.each([
    ['a verification', () => new service.VerifyQuery()],
    ['a read of the past', () => new service.ListPortfoliosQuery({ position: position - 1 })],
  ])('%s lets other work run before it ends', async (_name, query) => {
    const order = [];
    setImmediate(() => order.push('other work'));
    await application.queries.execute(query());
    expect([...order, 'answer']).toEqual(['other work', 'answer']);
  });

  test.each(['now', 'then'])('a replay as known %s stops once its time is up', async (known) => {
    await expect(application.queries.execute(new service.ReplayQuery('fund', { known }, 0.001))).rejects.toMatchObject({
      code: 'too-much-work',
    });
  });
});

describe('of the states that were read', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  test('the one used longest ago makes room', () => {
    const kept = new RecentlyUsed(2, 100);
    kept.set(1, 'a');
    kept.set(2, 'b');
    kept.get(1);
    kept.set(3, 'c');
    expect([1, 2, 3].map((key) => kept.get(key))).toEqual(['a', undefined, 'c']);
  });

  test('each goes once it has lain unused', () => {
    const kept = new RecentlyUsed(2, 100);
    kept.set(1, 'a');
    kept.set(2, 'b');
    jest.advanceTimersByTime(99);
    kept.get(1);
    jest.advanceTimersByTime(99);
    expect([1, 2].map((key) => kept.get(key))).toEqual(['a', undefined]);
  });
});
