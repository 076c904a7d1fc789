import { request } from 'node:http';
import { ballast, services } from '../support/ballast.js';
import { bond, curveOn, deposit, liabilities, opened, statement, trade } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';

const start = services();
const pathOf = scratchPaths();
let service;
const fund = '/v1/portfolios/fund';

beforeAll(async () => {
  service = await start(pathOf('ballast.db'));
  await service.send(
    opened(),
    bond('Z', 0, '2025-01-01'),
    statement('2024-01-02', '100', { Z: '1000' }),
    curveOn('2024-01-02', 5),
  );
});

describe('reads', () => {
  test('a one-year strip on a flat curve has its textbook value and duration', async () => {
    // The one-year pillar lies 366 days out, and the strip 365.
    const value = 1000 * Math.exp((-0.05 * 365) / 366);
    const risk = await service.get(`${fund}/risk`);
    expect(risk.assets.value).toBeCloseTo(100 + value, 8);
    expect(risk.assets.duration).toBeCloseTo(value / (100 + value), 10);
    expect([risk.fundingRatio, risk.liabilities.duration]).toEqual([null, null]);
    expect(await service.get(`${fund}/positions`)).toMatchObject({
      cash: '100',
      positions: [{ instrument: 'Z', quantity: '1000' }],
    });
    expect((await service.get(`${fund}/cashflows`)).cashflows).toEqual([
      { date: '2025-01-01', assets: '1000', liabilities: '0', net: '1000' },
    ]);
    const instrument = await service.get('/v1/instruments/Z?curve=USD');
    expect(instrument).toMatchObject({
      terms: { maturity: '2025-01-01' },
      price: expect.closeTo(value / 10, 9),
      duration: 1,
    });
  });

  test('the past is as it was known, or as it is known now', async () => {
    const then = await service.get(`${fund}/risk`);
    const [{ recordedAt }] = (await service.get(`/v1/events?after=${then.position - 1}`)).events;
    await service.send(
      curveOn('2024-01-03', 6),
      deposit('2024-01-02', '50'),
      trade('T', 'Z', '1000', '95', '2024-01-03'),
    );

    expect(await service.get(`${fund}/risk?position=${then.position}`)).toEqual(then);
    expect(await service.get(`${fund}/risk?knownAt=${recordedAt.replace('Z', '+00:00')}`)).toEqual(then);
    const restated = await service.get(`${fund}/risk?asOf=2024-01-02`);
    expect(restated.assets.value).toBeCloseTo(then.assets.value + 50, 8);
    expect((await service.get(`${fund}/replay`)).reports).toEqual([
      restated,
      await service.get(`${fund}/risk?asOf=2024-01-03`),
    ]);
    expect((await service.get(`${fund}/replay?position=${then.position}`)).reports).toEqual([
      { ...then, warnings: [] },
    ]);
    const warnedOn = async (date) => (await service.get(`${fund}/risk?asOf=${date}`)).warnings.map(({ code }) => code);
    expect([await warnedOn('2024-01-05'), await warnedOn('2024-06-05')]).toEqual([
      ['overdraft'],
      ['overdraft', 'stale-curve'],
    ]);
  });

  test('any text is an id', async () => {
    const portfolio = `a/b ?#%<script>"'é`;
    await service.send(opened({ portfolio }), liabilities('2024-01-02', { '2190-01-01': '1' }, { portfolio }));
    expect(await service.get(`/v1/portfolios/${encodeURIComponent(portfolio)}/risk`)).toMatchObject({
      portfolio,
      durationGap: null,
    });
    expect((await service.get('/v1/portfolios')).portfolios.map((each) => each.portfolio)).toEqual([portfolio, 'fund']);
  });

  test('the calculator gives a published answer', async () => {
    const terms = { couponPct: 4, maturity: '2034-06-15', frequency: 1 };
    expect(await service.post('/v1/calculate/bond', { terms, settleDate: '2024-06-15', yieldPct: 8 })).toMatchObject({
      price: expect.closeTo(73.1597, 4),
      macaulayDuration: expect.closeTo(8.118422, 6),
    });
  });
});

test.each([
  ['GET', '/v1/portfolios/fnud/risk', undefined, 404, 'unknown-portfolio'],
  ['GET', '/v1/portfolios/%E0%A4%A/risk', undefined, 400, 'bad-request'],
  ['GET', '/v1/nothing', undefined, 404, 'unknown-route'],
  ['GET', '/v1/proposals/P-1', undefined, 404, 'unknown-proposal'],
  ['GET', '/v1/instruments/Z?curve=other', undefined, 404, 'unknown-curve'],
  ['GET', `${fund}/risk?asof=2024-01-02`, undefined, 400, 'invalid-field'],
  ['GET', `${fund}/risk?asOf=2024-02-30`, undefined, 400, 'invalid-field'],
  ['GET', `${fund}/risk?knownAt=2024-01-02T10:00:00`, undefined, 400, 'invalid-field'],
  ['GET', `${fund}/risk?position=1&position=2`, undefined, 400, 'invalid-field'],
  ['GET', `${fund}/risk?position=99999`, undefined, 422, 'position-ahead'],
  ['GET', `${fund}/risk?asOf=2020-01-01`, undefined, 422, 'no-curve'],
  ['GET', '/v1/events?limit=0', undefined, 400, 'invalid-field'],
  ['POST', `${fund}/proposals`, '', 422, 'no-policy'],
  ['POST', `${fund}/proposals`, '{"solver":"cplex"}', 422, 'invalid-field'],
  ['POST', '/v1/calculate/bond', '[]', 422, 'invalid-field'],
  ['POST', '/v1/events', '', 400, 'empty-body'],
  ['POST', '/v1/events', '{"id":', 400, 'malformed-json'],
  ['POST', '/v1/events', 'null', 422, 'invalid-field'],
  ['POST', '/v1/events', '['.repeat(100), 413, 'too-deep'],
  ['POST', '/v1/events', `[${'{},'.repeat(100_000)}{}]`, 413, 'too-many-events'],
  ['POST', '/v1/events', ' '.repeat(33 * 2 ** 20), 413, 'body-too-large'],
])('refusal %#: %s %s', async (method, path, body, status, code) => {
  const answer = await service.call(method, path, body);
  expect([answer.status, answer.body.code]).toEqual([status, code]);
  expect(answer.headers.get('content-type')).toMatch(/^application\/problem\+json/);
});

describe('on loopback', () => {
  const statusWith = (headers) =>
    new Promise((resolve, reject) => {
      request(`${service.url}/v1/portfolios`, { headers }, (response) => resolve(response.resume().statusCode))
        .on('error', reject)
        .end();
    });

  test('a web page cannot use the service', async () => {
    expect(await statusWith({ host: 'attacker.example' })).toBe(403);
    expect(await statusWith({ origin: 'https://attacker.example' })).toBe(403);
    expect(await statusWith({ origin: 'null' })).toBe(403);
    expect(await statusWith({ origin: service.url })).toBe(200);
  });

  test('any other address is refused, and so is a port in use', async () => {
    const serve = (...args) => ballast(['serve', '--db', pathOf('other.db'), ...args]);
    expect(await serve('--host', '0.0.0.0')).toMatchObject({ status: 1, stderr: expect.stringMatching(/loopback/) });
    expect(await serve('--port', new URL(service.url).port)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/EADDRINUSE/),
    });
  });
});

test('the OpenAPI document describes the routes and every event, and its references resolve', async () => {
  expect((await service.call('GET', '/docs')).body).toContain('swagger');
  const document = await service.get('/docs-json');
  expect(Object.keys(document.paths)).toEqual(
    expect.arrayContaining(['/v1/events', '/v1/portfolios/{portfolio}/risk', '/v1/proposals/{proposal}/approve']),
  );
  const events = document.components.schemas.Event.anyOf;
  expect(events).toHaveLength(21);
  expect(events.find(({ title }) => title === 'trade.booked').properties.data.required).toContain('quantity');
  const names = [...JSON.stringify(document).matchAll(/"\$ref":"#\/components\/schemas\/([^"]+)"/g)].map(
    ([, name]) => name,
  );
  expect(new Set(names)).toEqual(new Set(Object.keys(document.components.schemas)));
});

test("an idle connection outlasts a long valuation, and a load balancer's minute", async () => {
  expect((await service.call('GET', '/health/live')).headers.get('keep-alive')).toBe('timeout=75');
});

test('the probes answer', async () => {
  expect([await service.get('/health/live'), await service.get('/health/ready')]).toMatchObject([
    { status: 'ok' },
    { status: 'ok' },
  ]);
});
