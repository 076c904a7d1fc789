import { asLines, identified, services } from '../support/ballast.js';
import { describeOnEach } from '../support/databases.js';
import { bond, cancel, curveOn, deposit, opened, trade } from '../support/events.js';

const start = services();

describeOnEach('on', ({ fresh }) => {
  let [location, service] = [];
  beforeAll(async () => {
    service = await start((location = await fresh()));
    await service.send(
      opened(),
      curveOn('2024-01-02'),
      bond('B', 4, '2030-01-02'),
      bond('E', 4, '2030-01-02', { currency: 'EUR' }),
    );
  });
  afterAll(() => service.stop());
  const post = (body, headers) => service.call('POST', '/v1/events', body, headers);
  const end = async () => (await service.get('/v1/events?limit=1')).position;
  const cash = async (reader = service) => (await reader.get('/v1/portfolios/fund/risk')).assets.cash;

  test('one event, an array and JSON Lines are each taken in order', async () => {
    const [before, events] = [await end(), identified([1, 2, 3, 4, 5].map((amount) => deposit('2024-01-02', amount)))];
    expect((await post(events[0])).body).toEqual({ accepted: 1, duplicates: 0, position: before + 1 });
    expect((await post(events.slice(0, 3))).body).toEqual({ accepted: 2, duplicates: 1, position: before + 3 });
    await post(asLines(events.slice(3)), { 'content-type': 'application/x-ndjson' });
    const page = await service.get(`/v1/events?after=${before}&limit=4`);
    expect(page.events.map(({ position, data }) => [position - before, data.amount])).toEqual(
      [1, 2, 3, 4].map((n) => [n, `${n}`]),
    );
    expect(page.events[0]).toMatchObject({ id: events[0].id, source: null, type: 'cash.moved', actor: 'anonymous' });
  });

  test('a repeat is a duplicate by value, other content is a conflict, and another source is another event', async () => {
    await post({ id: 'd', source: 'oms', ...deposit('2024-01-02', '100.50') });
    const repeat =
      '{"data":{"amount":100.5,"date":"2024-01-02","portfolio":"fund"},"type":"cash.moved","source":"oms","id":"d"}';
    expect((await post(repeat)).body).toMatchObject({ accepted: 0, duplicates: 1 });
    expect((await post({ id: 'd', source: 'bank', ...deposit('2024-01-02', '7') })).body.accepted).toBe(1);
    const conflict = await post({ id: 'd', source: 'oms', ...deposit('2024-01-02', '100.51') });
    expect(conflict).toMatchObject({
      status: 409,
      body: { code: 'event-conflict', errors: [{ index: 0, path: 'id' }] },
    });
  });

  test('a CloudEvent keeps its other attributes, and a long number its digits', async () => {
    const data = '{"portfolio":"fund","date":"2024-01-02","amount":1.00000000000000000001}';
    const body = `{"specversion":"1.0","subject":"x","id":"ce","source":"/desk","type":"cash.moved","data":${data}}`;
    const { position } = (await post(body, { 'content-type': 'application/cloudevents+json' })).body;
    expect((await service.get(`/v1/events?after=${position - 1}`)).events[0]).toMatchObject({
      attributes: { specversion: '1.0', subject: 'x' },
      data: { amount: '1.00000000000000000001' },
    });
  });

  const points = (...rates) => ({ points: rates.map(([tenor, ratePct]) => ({ tenor, ratePct })) });
  const par = (...rates) => curveOn('2024-01-03', 0, { kind: 'par', compounding: undefined, ...points(...rates) });

  test.each([
    ['an unknown field', deposit('2024-01-02', '1', { ammount: 1 }), 'data.ammount', /nearest known field is "amount"/],
    ['an unknown instrument', trade('T', 'NOPE', '1', '99', '2024-01-02'), 'data.instrument', /instrument\.defined/],
    ['30 February', deposit('2024-02-30', '1'), 'data.date', /YYYY-MM-DD/],
    ['a thousands separator', deposit('2024-01-02', '1,000'), 'data.amount', /no separators/],
    ['a rate of 425', curveOn('2024-01-03', 425), 'data.points[0].ratePct', /4\.25 for 4\.25%/],
    ['a curve that cannot be fitted', par(['20Y', 1], ['30Y', 40]), 'data.points[1].ratePct', /No discount factor/],
    ['two points on one pillar', par(['12M', 4], ['1Y', 4]), 'data.points[1].tenor', /one pillar/],
    ['another currency', trade('T', 'E', '1', '99', '2024-01-02'), 'data.instrument', /EUR/],
    ['a cancel of an unknown trade', cancel('T'), 'data.tradeId', /no trade "T"/],
    ['a curve from the future', curveOn('2290-01-01'), 'data.date', /ahead of the clock/],
    ['an approval sent as an event', { type: 'proposal.approved', data: {} }, 'type', /Only Ballast/],
  ])('%s is named, and its batch stores nothing', async (_name, event, path, message) => {
    const before = [await end(), await cash()];
    const { status, headers, body } = await post(identified(deposit('2024-01-02', '5'), { ...event, id: 'bad' }));
    expect([status, headers.get('content-type')]).toEqual([422, 'application/problem+json; charset=utf-8']);
    expect(body.errors[0]).toEqual({ index: 1, id: 'bad', path, message: expect.stringMatching(message) });
    expect([await end(), await cash()]).toEqual(before);
  });

  test('writes that arrive together are judged apart', async () => {
    const before = await cash();
    const bodies = Array.from({ length: 60 }, (_each, index) =>
      identified(deposit('2024-01-02', '1'), index % 3 === 0 ? [cancel('none')] : []),
    );
    const answers = await Promise.all(bodies.map((body) => post(body)));
    expect(answers.map(({ status }) => status)).toEqual(bodies.map(({ length }) => (length === 2 ? 422 : 200)));
    expect(await cash()).toBeCloseTo(before + 40, 9);
  });

  test('two processes share one log, and each reads what the other has acknowledged', async () => {
    const other = await start(location);
    const before = await cash();
    for (let round = 1; round <= 10; round++) {
      const [writer, reader] = round % 2 ? [service, other] : [other, service];
      await writer.send(deposit('2024-01-02', '1'));
      expect(await cash(reader)).toBeCloseTo(before + round, 9);
    }
    const racing = [service, other, service, other].map((each) =>
      each.call('POST', '/v1/events', identified(trade('ONCE', 'B', '1000', '99', '2024-01-02'))),
    );
    expect((await Promise.all(racing)).map(({ status }) => status).sort()).toEqual([200, 422, 422, 422]);
    expect(await other.get('/v1/verify')).toMatchObject({ ok: true, position: await end() });
    expect(await other.stop()).toBe(0);
  });
});
