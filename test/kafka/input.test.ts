import { ballast, identified } from '../support/ballast.js';
import { bond, curveOn, deposit, event, opened, trade } from '../support/events.js';
import {
  describeWithKafka,
  describeWithKcat,
  kafkaAndPostgres,
  metric,
  seeded,
  untilNoneWaits,
} from '../support/kafka.js';
import { sendByKcat } from '../support/kcat.js';
import { eventually } from '../support/scratch.js';

const DAY = '2024-01-02';
const CUSIP = '912810TR9';

function fix(fields) {
  const body = `35=8|49=OMS|56=BALLAST|34=1|52=20240102-10:00:00|1=fixed|${fields}|`.replaceAll('|', '\x01');
  const text = `8=FIX.4.4\x019=${body.length}\x01${body}`;
  const sum = Buffer.from(text).reduce((total, byte) => total + byte, 0) % 256;
  return `${text}10=${String(sum).padStart(3, '0')}\x01`;
}
const bought = (quantity) => `22=1|48=${CUSIP}|54=1|32=${quantity}|31=80|75=20240102`;

describeWithKafka('what comes in', () => {
  const rig = kafkaAndPostgres();
  let site, service;
  const cash = async (portfolio) => (await service.get(`/v1/portfolios/${portfolio}/risk`)).assets.cash;
  const paid = (portfolio, amount) => identified(deposit(DAY, String(amount), { portfolio }))[0];
  const stored = async (id) => (await service.get('/v1/events')).events.find((each) => each.id === id);

  /** Sends on one partition, and gives where each message went. */
  async function sent(messages, { suffix = 'trades', codec } = {}) {
    const ordered = messages.map((message) => ({ partition: 0, ...message }));
    const [{ baseOffset }] = await site.sendMessages(suffix, ordered, codec);
    await site.consumed();
    return messages.map((_, at) => ({ topic: site.topic(suffix), partition: 0, offset: `${Number(baseOffset) + at}` }));
  }

  const rejectionsAt = (origins) =>
    eventually(async () => {
      const all = (await site.published('rejected')).map(({ data }) => data);
      return origins.map(({ topic, offset }) => {
        const found = all.find(({ origin }) => origin.topic === topic && origin.offset === offset);
        if (!found) throw new Error(`Offset ${offset} of ${topic} was not rejected`);
        return found;
      });
    });

  beforeAll(async () => {
    site = await rig.site({ BALLAST_KAFKA_INPUT: 'ballast.trades,ballast.market=curve.published+price.quoted' });
    service = await site.start();
    const portfolios = ['clouds', 'fixed', 'java', 'noisy', 'limited', 'large', 'atomic'];
    await service.send(
      curveOn(DAY),
      bond(CUSIP, 0, '2030-01-02'),
      ...portfolios.map((portfolio) => opened({ portfolio })),
    );
  });

  test('a CloudEvent is the same event whether structured or binary', async () => {
    const { type, data } = paid('clouds', 100);
    const attributes = { specversion: '1.0', source: 'oms', type, subject: 'premium' };
    const binary = (id) => ({
      value: data,
      headers: Object.fromEntries(Object.entries({ id, ...attributes }).map(([name, text]) => [`ce_${name}`, text])),
    });
    const headers = { 'content-type': 'application/cloudevents+json' };
    await sent([{ value: { id: 'c-1', ...attributes, data }, headers }, binary('c-1'), binary('c-2')]);
    expect(await cash('clouds')).toBe(200);
    for (const id of ['c-1', 'c-2']) {
      const kept = { source: 'oms', actor: 'kafka:ballast.trades', attributes: { subject: 'premium' } };
      expect(await stored(id)).toMatchObject(kept);
    }
  });

  test('FIX fills, repeats and corrections are booked, and a bust waits for its fill', async () => {
    await sent([{ value: fix('17=B2|150=H|19=F2') }]);
    expect((await service.get('/v1/messages')).messages).toMatchObject([{ state: 'waiting', code: 'unknown-trade' }]);
    const reports = [
      `17=F1|150=F|${bought(1000)}`,
      `43=Y|17=F1|150=F|${bought(1000)}`,
      '17=A1|150=0',
      `17=F2|150=F|${bought(50000)}`,
      `17=C2|150=G|19=C1|${bought(3000)}`,
      `17=C1|150=G|19=F1|${bought(2000)}`,
    ];
    await sent(reports.map((fields) => ({ value: fix(fields) })));
    await untilNoneWaits(service);
    expect(await cash('fixed')).toBe(-2400);
    expect((await service.get('/v1/messages')).messages).toEqual([]);
  });

  test("Java's framed Snappy is read, over many blocks", async () => {
    const messages = Array.from({ length: 1_000 }, () => ({ value: paid('java', 3) }));
    await sent(messages, { codec: 'Snappy' });
    expect(await rig.client.codecsOf(site.topic('trades'))).toContain('snappy');
    expect(await cash('java')).toBe(3_000);
  });

  describeWithKcat('large batches from kcat', () => {
    test('are read whole in each codec', async () => {
      for (const codec of ['gzip', 'snappy', 'lz4', 'zstd']) {
        const messages = Array.from({ length: 3_000 }, () => ['large', JSON.stringify(paid('large', 1))]);
        await sendByKcat(rig.kafka.brokers, site.topic('trades'), codec, messages);
      }
      await site.consumed();
      expect(await cash('large')).toBe(12_000);
    });
  });

  test('bad messages are published with reason, origin and bytes, and spoil no neighbour', async () => {
    const good = paid('noisy', 1);
    const json = (more) => JSON.stringify({ ...paid('noisy', 1000), ...more });
    const bad = [
      Buffer.from([0xff, 0xfe, 0x00, 0x80, 0xc3]),
      null,
      '',
      '\0\0\0',
      '{"id":',
      '[]',
      json({ id: 'a\0b' }),
      json({ source: 'a\0b' }),
      json({ id: '\ud800' }),
      json({ data: { ...good.data, 'a\0b': 1 } }),
      json({ id: good.id }),
      fix(`17=F9|150=F|${bought(1000)}`).replace('32=1000', '32=9000'),
      '['.repeat(50_000),
    ];
    const headers = { trace: Buffer.from([0, 255]) };
    const before = await metric(service, 'ballast_rejections_total');
    const origins = await sent([
      { value: good },
      ...bad.map((value) => ({ value, key: 'k\0', headers })),
      { value: { ...paid('noisy', 2), note: 'a\0b' } },
    ]);
    expect(await cash('noisy')).toBe(3);
    (await rejectionsAt(origins.slice(1, -1))).forEach((rejection, index) => {
      expect(rejection).toMatchObject({
        origin: origins[index + 1],
        reason: expect.stringMatching(/\w+ \w+/),
        valueBase64: bad[index] === null ? null : Buffer.from(bad[index]).toString('base64'),
        keyBase64: 'awA=',
        headersBase64: { trace: 'AP8=' },
      });
      expect(rejection.code).not.toBe('internal');
    });
    expect(await metric(service, 'ballast_rejections_total')).toBe(before + bad.length);
  });

  test('a very large message is published cut short, within what a broker takes, and kept whole', async () => {
    const random = seeded(7);
    const noise = Array.from({ length: 900_000 }, () => String.fromCharCode(97 + random(26))).join('');
    const values = [
      noise,
      JSON.stringify({ id: 'huge', type: 'cash.moved', data: { ...paid('noisy', 1).data, [noise]: 1 } }),
    ];
    for (const value of values) {
      const [rejection] = await rejectionsAt(await sent([{ value }]));
      expect(rejection).toMatchObject({ size: value.length, isTruncated: true });
      expect(JSON.stringify(rejection).length).toBeLessThan(500_000);
      expect((await service.get(`/v1/messages/${rejection.id}`)).text === value).toBe(true);
    }
  });

  test('the events of one message apply together or not at all', async () => {
    const refused = identified(trade('T1', CUSIP, '1000', undefined, DAY, { portfolio: 'atomic' }));
    await sent([{ value: [paid('atomic', 1), ...refused] }, { value: [paid('atomic', 10), paid('atomic', 20)] }]);
    expect(await cash('atomic')).toBe(30);
  });

  test('a topic carries only the event types that it is limited to', async () => {
    const [curve] = identified(curveOn(DAY, 5));
    const values = [paid('limited', 5), fix(`17=F7|150=F|${bought(1000)}`), curve];
    const origins = await sent(
      values.map((value) => ({ value })),
      { suffix: 'market' },
    );
    expect(await rejectionsAt(origins.slice(0, 2))).toMatchObject(Array(2).fill({ code: 'type-not-allowed' }));
    expect(await cash('limited')).toBe(0);
    const { events } = await service.get(
      `/v1/events?after=${(await service.get('/v1/portfolios/limited/risk')).position - 1}`,
    );
    expect(events).toMatchObject([{ id: curve.id, actor: 'kafka:ballast.market' }]);
  });

  test("the service's own events and source are refused", async () => {
    const [approval] = identified(event('proposal.approved', { portfolio: 'limited', proposal: 'P-1' }));
    const origins = await sent([{ value: approval }, { value: { ...paid('limited', 5), source: 'ballast' } }]);
    expect(await rejectionsAt(origins)).toMatchObject([{ code: 'reserved' }, { code: 'reserved' }]);
  });

  describe.each([
    [
      'HTTP',
      (action, id) =>
        ({ list: () => service.get('/v1/messages?state=rejected'), show: () => service.get(`/v1/messages/${id}`) })[
          action
        ]?.() ?? service.post(`/v1/messages/${id}/${action}`),
    ],
    ['command', (action, id) => site.command('messages', action, ...(id ? [id] : ['--state', 'rejected']))],
  ])('an operator, by %s', (portfolio, operate) => {
    test('lists, shows, retries and dismisses', async () => {
      const booked = (quantity) => trade('T1', CUSIP, quantity, '80', DAY, { portfolio });
      await service.send(opened({ portfolio }), booked('1000'));
      const events = identified(booked('2000'), booked('3000'));
      const [first, second] = await rejectionsAt(await sent(events.map((value) => ({ value }))));
      expect((await operate('list')).messages.slice(-2)).toMatchObject([{ id: first.id }, { id: second.id }]);
      expect(await operate('show', first.id)).toMatchObject({ code: 'trade-exists', text: JSON.stringify(events[0]) });

      await service.send(event('trade.cancelled', { portfolio, tradeId: 'T1' }));
      expect(await operate('retry', first.id)).toMatchObject({ state: 'applied' });
      expect(await cash(portfolio)).toBe(-1600);
      expect((await service.call('POST', `/v1/messages/${first.id}/retry`)).status).toBe(404);
      expect((await ballast(['messages', 'retry', second.id, '--db', site.database])).status).toBe(1);
      expect(await operate('dismiss', second.id)).toMatchObject({
        state: 'dismissed',
        dismissedBy: expect.any(String),
      });
      expect((await service.get('/v1/messages')).messages.map(({ id }) => id)).not.toContain(second.id);
    });
  });

  test('delivering every message again changes nothing', async () => {
    const state = async () => ({
      position: (await service.get('/v1/portfolios/noisy/risk')).position,
      messages: await service.get('/v1/messages'),
    });
    const before = await state();
    expect(await service.stop()).toBe(0);
    service = await site.start({ BALLAST_KAFKA_GROUP: 'anew' });
    await site.consumed('anew');
    expect(await state()).toEqual(before);
    expect(await metric(service, 'ballast_rejections_total')).toBe(0);
  });
});
