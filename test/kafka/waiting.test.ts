import { identified } from '../support/ballast.js';
import { bond, cancel, curveOn, event, opened, policy, statement, trade } from '../support/events.js';
import { describeWithKafka, kafkaAndPostgres, metric, untilNoneWaits } from '../support/kafka.js';
import { eventually } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const DAY = '2024-01-02';
const strip = (instrument) => bond(instrument, 0, '2030-01-02');
const buy = (portfolio, tradeId, instrument, quantity, date = DAY) =>
  trade(tradeId, instrument, quantity, '80', date, { portfolio });
const corrected = ({ data }) => event('trade.corrected', data);

describeWithKafka('messages that come too early', () => {
  const rig = kafkaAndPostgres();
  let site, service;
  const open = (portfolio) => service.send(opened({ portfolio }));
  const listed = async (state) => (await service.get(`/v1/messages?state=${state}`)).messages;
  const sent = async (...events) => {
    await site.send('trades', ...events);
    await site.consumed();
  };
  const holdings = async (portfolio) => {
    await untilNoneWaits(service);
    const { positions } = await service.get(`/v1/portfolios/${portfolio}/positions`);
    return Object.fromEntries(positions.map(({ instrument, quantity }) => [instrument, quantity]));
  };

  beforeAll(async () => {
    site = await rig.site();
    service = await site.start();
    await service.send(curveOn(DAY), strip('KNOWN'));
  });

  test('a trade waits in sight over a crash, holds up no other, and is released by an HTTP write', async () => {
    await open('crash');
    await sent(buy('crash', 'T1', 'LATE-1', '1000'), buy('crash', 'T2', 'KNOWN', '2000'));
    await service.stop('SIGKILL');
    service = await site.start();
    expect(await listed('waiting')).toMatchObject([
      { code: 'unknown-instrument', origin: { topic: 'ballast.trades', partition: 0, offset: '0' } },
    ]);
    expect((await service.get('/v1/portfolios/crash/risk')).assets.cash).toBe(-1600);
    await eventually(async () => expect(await metric(service, 'ballast_messages{state="waiting"}')).toBe(1));
    await service.send(strip('LATE-1'));
    expect(await holdings('crash')).toEqual({ 'LATE-1': '1000', KNOWN: '2000' });
  });

  test('a portfolio with a waiting trade is flagged, and is not approved automatically until that is settled', async () => {
    const fund = smallFund('unsure', { auto: true, autoApprove: true, staleAfterDays: 100_000 });
    const latest = async () => (await service.get('/v1/portfolios/unsure/proposals')).proposals.at(-1);
    const warned = async () => (await service.get('/v1/portfolios/unsure/risk')).warnings.map(({ code }) => code);
    await service.send(fund.slice(0, -1));
    const [twice] = identified(buy('unsure', 'T1', 'NEVER', '1000'));
    await sent(twice, twice);
    await service.send(fund.at(-1));
    expect(await eventually(async () => (await latest()).status)).toBe('proposed');
    expect(await warned()).toEqual(['messages-waiting']);
    const get = (path) => service.get(`/v1/portfolios/unsure/${path}`);
    const others = [
      await get('durations'),
      await get('frontier?targets=0.4'),
      (await get('comparison')).alternatives[0].before,
      (await get('replay')).reports[0],
      (await service.get('/v1/overview?portfolio=unsure')).portfolios[0].risk,
    ];
    expect(others).toMatchObject(Array(5).fill({ warnings: [{ code: 'messages-waiting' }] }));

    await service.post(`/v1/messages/${(await listed('waiting'))[0].id}/dismiss`);
    expect([await listed('waiting'), await warned()]).toEqual([[], []]);
    await eventually(async () => expect((await latest()).status).toBe('approved'));
  });

  test('a trade waits for its portfolio, from the other topic', async () => {
    await sent(buy('unopened', 'T1', 'KNOWN', '1000'));
    expect(await listed('waiting')).toMatchObject([{ code: 'unknown-portfolio' }]);
    await site.send('market', opened({ portfolio: 'unopened' }));
    expect(await holdings('unopened')).toEqual({ KNOWN: '1000' });
  });

  test('a statement does not overtake a trade of its day, which it includes', async () => {
    await open('after');
    await sent(buy('after', 'T1', 'LATE-2', '1000'), statement(DAY, '50', { KNOWN: '7000' }, { portfolio: 'after' }));
    await service.send(strip('LATE-2'));
    expect(await holdings('after')).toEqual({ KNOWN: '7000' });
  });

  test('a trade does not overtake a statement of its day, which lacks it', async () => {
    await open('before');
    const stated = statement(DAY, '50', { 'LATE-3': '7000' }, { portfolio: 'before' });
    await sent(stated, buy('before', 'T1', 'KNOWN', '1000'));
    await service.send(strip('LATE-3'));
    expect(await holdings('before')).toEqual({ 'LATE-3': '7000', KNOWN: '1000' });
  });

  test('a statement does not overtake a waiting trade that was corrected onto its day', async () => {
    await open('moved');
    await sent(
      buy('moved', 'T1', 'LATE-4', '1000', '2024-01-01'),
      corrected(buy('moved', 'T1', 'KNOWN', '1000')),
      statement(DAY, '50', { KNOWN: '1000' }, { portfolio: 'moved' }),
    );
    await service.send(strip('LATE-4'));
    expect(await holdings('moved')).toEqual({ KNOWN: '1000' });
  });

  test('a trade of another day does not overtake a statement, onto whose day it is later corrected', async () => {
    await open('back');
    const stated = statement(DAY, '50', { 'LATE-9': '7000' }, { portfolio: 'back' });
    await sent(stated, buy('back', 'T1', 'KNOWN', '1000', '2024-01-03'));
    await service.send(strip('LATE-9'));
    await sent(corrected(buy('back', 'T1', 'KNOWN', '1000')));
    expect(await holdings('back')).toEqual({ 'LATE-9': '7000', KNOWN: '1000' });
  });

  test.each([
    ['portfolio', 'KNOWN', (portfolio) => [opened({ portfolio }), statement(DAY, '50', {}, { portfolio })]],
    ['instrument', 'LATE-10', (portfolio) => [strip('LATE-10'), statement(DAY, '50', {}, { portfolio })]],
  ])('a message that brings the %s that a trade waits for is not held up by it', async (portfolio, id, events) => {
    if (portfolio === 'instrument') await open(portfolio);
    await sent(buy(portfolio, 'T1', id, '1000'));
    await site.sendMessages('market', [{ value: identified(events(portfolio)) }]);
    expect(await holdings(portfolio)).toEqual({ [id]: '1000' });
  });

  test('a message that books and corrects a trade is not held up by the cancel that waits for it', async () => {
    await open('paired');
    await sent(cancel('T1', { portfolio: 'paired' }));
    const pair = [buy('paired', 'T1', 'KNOWN', '1000'), corrected(buy('paired', 'T1', 'KNOWN', '2000'))];
    await site.sendMessages('market', [{ value: identified(pair, buy('paired', 'T2', 'KNOWN', '500')) }]);
    expect(await holdings('paired')).toEqual({ KNOWN: '500' });
  });

  test('a correction of a curve waits for the publication that it names', async () => {
    await service.send(opened({ portfolio: 'refit', curve: 'REFIT' }));
    await sent(curveOn('2024-01-03', 5, { curve: 'REFIT', corrects: 'first' }));
    await sent({ id: 'first', ...curveOn('2024-01-04', 4, { curve: 'REFIT' }) });
    await untilNoneWaits(service);
    expect((await service.get('/v1/portfolios/refit/risk')).date).toBe('2024-01-03');
  });

  test('a correction ahead of its trade does not lock that trade out behind a statement', async () => {
    await open('ahead');
    await sent(
      corrected(buy('ahead', 'T1', 'KNOWN', '3000')),
      statement(DAY, '50', {}, { portfolio: 'ahead' }),
      buy('ahead', 'T1', 'KNOWN', '1000'),
    );
    expect(await holdings('ahead')).toEqual({ KNOWN: '3000' });
  });

  test('of two policies the later one stands, though the earlier had to wait', async () => {
    await open('rules');
    const portfolio = 'rules';
    await sent(
      policy({ minCash: '111' }, [{ instrument: 'LATE-5', costBp: 1 }], { portfolio }),
      policy({ minCash: '222' }, [], { portfolio }),
    );
    expect(await listed('waiting')).toMatchObject([{ code: 'unknown-instrument' }, { code: 'held-up' }]);
    await service.send(strip('LATE-5'));
    await untilNoneWaits(service);
    expect((await service.get('/v1/portfolios/rules/risk')).breaches).toMatchObject([{ limit: 'minCash', bound: 222 }]);
  });

  test.each([
    ['at once', 'KNOWN'],
    ['after a wait of its own', 'LATE-6'],
  ])('a cancel ahead of its trade, which applies %s, lets the rebooking stand', async (_how, instrument) => {
    const portfolio = `rebooked-${instrument}`;
    await open(portfolio);
    await sent(
      cancel('T1', { portfolio }),
      buy(portfolio, 'T1', instrument, '1000'),
      buy(portfolio, 'T1', instrument, '3000'),
    );
    await service.send(strip(instrument));
    expect(await holdings(portfolio)).toEqual({ [instrument]: '3000' });
  });

  test('a trade that is repeated while it waits is booked once', async () => {
    await open('twice');
    const [booked] = identified(buy('twice', 'T1', 'LATE-7', '1000'));
    await sent(booked, booked, corrected(buy('twice', 'T1', 'LATE-7', '4000')), booked);
    await service.send(strip('LATE-7'));
    expect(await holdings('twice')).toEqual({ 'LATE-7': '4000' });
    expect(await listed('rejected')).toEqual([]);
  });

  test('a withdrawal with nothing to void does not lie in wait for the next publication', async () => {
    await service.send(opened({ portfolio: 'void', curve: 'OTHER' }));
    await sent(event('curve.withdrawn', { curve: 'OTHER', date: DAY }), curveOn(DAY, 4, { curve: 'OTHER' }));
    await untilNoneWaits(service);
    expect((await service.get('/v1/portfolios/void/risk')).date).toBe(DAY);
    expect(await listed('rejected')).toMatchObject([{ code: 'unknown-publication' }]);
  });

  test('dismissing a waiting message releases those behind it, and it stays out', async () => {
    await open('stuck');
    await sent(buy('stuck', 'T1', 'LATE-8', '1000'), statement(DAY, '50', { KNOWN: '5000' }, { portfolio: 'stuck' }));
    const [first] = await listed('waiting');
    expect(await service.post(`/v1/messages/${first.id}/dismiss`)).toMatchObject({ state: 'dismissed' });
    await service.send(strip('LATE-8'));
    expect(await holdings('stuck')).toEqual({ KNOWN: '5000' });
  });

  test('waiting is bounded in count and in time, and what is given up can be retried', async () => {
    await service.stop();
    site = await rig.site({ BALLAST_WAIT_SECONDS: '1', BALLAST_MOST_WAITING: '2' });
    service = await site.start();
    await service.send(curveOn(DAY), opened());
    await sent(...['T1', 'T2', 'T3'].map((tradeId) => buy('fund', tradeId, 'LATE', '1000')));
    await untilNoneWaits(service);
    const rejected = await listed('rejected');
    expect(rejected.map(({ code }) => code)).toEqual(['wait-expired', 'wait-expired', 'waiting-full']);
    await eventually(async () => expect(await site.published('rejected')).toHaveLength(3));
    await service.send(strip('LATE'));
    for (const { id } of rejected) expect((await service.post(`/v1/messages/${id}/retry`)).state).toBe('applied');
    expect(await holdings('fund')).toEqual({ LATE: '3000' });
  });
});
