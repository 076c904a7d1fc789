import { EventStore } from '#event-store';
import { LEDGER_FORM } from '#portfolio';
import { Caller, openApplication, PortfolioReportQuery, Settings, SubmitEventsCommand, VerifyQuery } from '#service';
import { identified } from '../support/ballast.js';
import { describeOnEach, sql } from '../support/databases.js';
import { curveOn, deposit, opened } from '../support/events.js';

async function using(location, work) {
  const application = await openApplication(new Settings(location, 'create', { BALLAST_SNAPSHOT_EVENTS: '10' }));
  try {
    return await work(application);
  } finally {
    await application.close();
  }
}
const verify = (location, hash) => using(location, ({ queries }) => queries.execute(new VerifyQuery(hash)));
const submit = (location, events) =>
  using(location, ({ commands }) =>
    commands.execute(
      new SubmitEventsCommand({ inputs: identified(events).map((event) => ({ event })) }, Caller.trusted('test')),
    ),
  );
const deposits = (count) => Array.from({ length: count }, () => deposit('2024-01-02', '100'));

describeOnEach('on', ({ fresh }) => {
  let location;
  beforeEach(async () => submit((location = await fresh()), [opened(), curveOn('2024-01-02'), ...deposits(7)]));

  const update = (change, position) => `UPDATE ballast_events SET ${change} WHERE position = ${position}`;
  const swap = [update('position = 99', 4), update('position = 4', 6), update('position = 6', 99)].join(';');

  test.each([
    ['a changed amount', update(`data = replace(data, '100', '900')`, 5), 5],
    ['data that is no longer JSON', update(`data = '{'`, 5), 5],
    ['a changed actor', update(`actor = 'someone'`, 3), 3],
    ['a changed time', update(`recorded_at = '2020-01-01T00:00:00.000Z'`, 1), 1],
    ['a changed hash', update(`hash = 'abc'`, 9), 9],
    ['a removed event', 'DELETE FROM ballast_events WHERE position = 4', 4],
    ['a removed tail', 'DELETE FROM ballast_events WHERE position > 7', 8],
    ['two events swapped', swap, 4],
  ])('%s is named by verify, and gives no figure', async (_name, tampering, position) => {
    await sql(location, tampering);
    expect(await verify(location)).toMatchObject({ ok: false, position });
    const risk = using(location, ({ queries }) => queries.execute(new PortfolioReportQuery('risk', 'fund')));
    await expect(risk).rejects.toMatchObject({ code: 'log-damaged', position });
  });

  const rewind = 'UPDATE ballast_head SET position = 7, hash = (SELECT hash FROM ballast_events WHERE position = 7)';

  test('a head moved back is caught', async () => {
    await sql(location, rewind);
    expect(await verify(location)).toMatchObject({ ok: false, position: 8 });
  });

  test('a noted head passes as the log grows, and catches a log that was cut short with care', async () => {
    const { hash } = await verify(location);
    await submit(location, deposits(2));
    expect(await verify(location, hash)).toMatchObject({ ok: true, position: 11, expectedAt: 9 });
    await sql(location, `${rewind}; DELETE FROM ballast_events WHERE position > 7`);
    expect([(await verify(location)).ok, (await verify(location, hash)).ok]).toEqual([true, false]);
  });

  test('a forged snapshot is caught', async () => {
    await submit(location, deposits(2));
    const store = await EventStore.open(location);
    const snapshot = await store.snapshots(LEDGER_FORM).at(11);
    snapshot.state.portfolios.get('fund').movements.pop();
    await store.snapshots(LEDGER_FORM).save(snapshot);
    await store.close();
    expect(await verify(location)).toMatchObject({
      ok: false,
      position: 11,
      reason: expect.stringMatching(/snapshot/),
    });
  });
});
