import { services } from '../support/ballast.js';
import { curveOn, deposit, event, opened, policy } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const start = services();
const pathOf = scratchPaths();
const LIMITS = { durationGap: 0.5, keyRateGap: { '*': 20, '10Y': 1 }, minCash: '600000', maxDerivativeNotional: '1' };
let service, beforeLimits;

beforeAll(async () => {
  service = await start(pathOf('routes.db'));
  await service.send(curveOn('2024-01-01', 3), smallFund('z', { limits: { durationGap: 99 } }));
  ({ position: beforeLimits } = await service.send(
    opened({ portfolio: 'a' }),
    opened({ portfolio: 'b', curve: 'none' }),
  ));
  await service.send(
    policy(LIMITS, [], { portfolio: 'z', keyRates: ['2Y', '10Y', '30Y'], targets: { minConvexityGap: 1 } }),
  );
});

test('the page comes under a strict policy, with the licences of its libraries, and nothing else of the folder', async () => {
  const { headers, body } = await service.call('GET', '/');
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self';/);
  expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|https?:/);
  expect(body).not.toMatch(/https?:/);
  expect(await service.get('/licences.txt')).toMatch(/chart\.js[^]*MIT[^]*preact/);
  const unchanged = { 'if-none-match': headers.get('etag'), 'cache-control': 'max-age=0' };
  expect((await service.call('GET', '/', undefined, unchanged)).status).toBe(304);
  expect((await service.call('GET', '/..%2Fbundle/main.js')).status).toBe(404);
});

test('the overview puts breaches first, gives the same risk as the report, and goes back in time', async () => {
  const states = async (query) =>
    (await service.get(`/v1/overview?${query}`)).portfolios.map((each) => `${each.portfolio} ${each.state}`);
  expect(await states('')).toEqual(['z breach', 'b unknown', 'a no-limits']);
  expect(await states(`position=${beforeLimits}`)).toEqual(['b unknown', 'a no-limits', 'z within']);
  expect(await states('search=A')).toEqual(['a no-limits']);
  expect(await service.get('/v1/overview?limit=1')).toMatchObject({
    total: 3,
    counts: { breach: 1, unknown: 1, 'no-limits': 1, within: 0 },
    portfolios: [{ risk: await service.get('/v1/portfolios/z/risk') }],
  });
  expect((await service.call('GET', '/v1/overview?portfolio=nope')).status).toBe(404);
});

test("the limits view breaches what the report breaches, and reads the report's figures", async () => {
  const [risk, { limits }] = [await service.get('/v1/portfolios/z/risk'), await service.get('/v1/portfolios/z/limits')];
  const [summary] = (await service.get('/v1/overview?portfolio=z')).portfolios;
  expect(risk.breaches).toHaveLength(3);
  for (const readings of [limits, summary.limits])
    expect(readings.filter((each) => each.isBreached)).toMatchObject(risk.breaches);
  expect(limits.map(({ label, value, bound, target }) => [label, value, bound, target])).toEqual([
    ['duration gap', risk.durationGap, 0.5, 0.25],
    ...risk.keyRates.map(({ tenor, gap }) => [
      `key-rate gap ${tenor}`,
      gap,
      ...(tenor === '10Y' ? [1, 0.5] : [20, 10]),
    ]),
    ['cash', 500_000, 600_000, expect.closeTo(600_000 + 0.005 * risk.assets.value)],
    ['derivative notional', 0, 1, expect.any(Number)],
    ['convexity gap', risk.convexityGap, null, 1],
  ]);
});

test('the policy in force can be sent again as it is', async () => {
  const { policy: data, setAt } = await service.get('/v1/portfolios/z/policy');
  expect([data.limits, setAt]).toEqual([LIMITS, beforeLimits + 1]);
  const { position } = await service.send(event('policy.set', data));
  expect(await service.get('/v1/portfolios/z/policy')).toEqual({
    portfolio: 'z',
    position,
    setAt: position,
    policy: data,
  });
  expect(await service.get('/v1/portfolios/a/policy')).toMatchObject({ policy: null, setAt: null });
});

test('the curves come as quoted and as continuous zero rates, with those of the date before', async () => {
  await service.send(curveOn('2025-01-02', 5, { compounding: 'annual' }));
  expect((await service.get('/v1/portfolios/z/curves')).curves).toMatchObject([
    {
      roles: ['curve', 'liabilityCurve', 'swapCurve'],
      points: [{ tenor: '1Y', years: 1, ratePct: 5, zeroPct: expect.closeTo(100 * Math.log(1.05), 10) }],
      previous: { date: '2024-01-02', points: [{ ratePct: 4 }] },
    },
  ]);
  expect((await service.get('/v1/portfolios/z/curves?asOf=2024-01-01')).curves).toMatchObject([{ previous: null }]);
  expect((await service.get('/v1/portfolios/b/curves')).curves).toEqual([]);
});

test('the head is that of the log, at any position', async () => {
  const { events, position } = await service.get('/v1/events');
  const headAt = (index) => (({ position, hash, recordedAt }) => ({ position, hash, recordedAt }))(events.at(index));
  expect([await service.get('/v1/head'), await service.get('/v1/head?position=2')]).toEqual([headAt(-1), headAt(1)]);
  expect(await service.get('/v1/head?knownAt=2000-01-01T00:00:00Z')).toMatchObject({ position: 0, recordedAt: null });
  expect((await service.call('GET', `/v1/head?position=${position + 1}`)).body.code).toBe('position-ahead');
});

test('following a search to its end finds what filtering the whole log finds', async () => {
  const moves = Array.from({ length: 620 }, (_none, count) =>
    deposit('2024-01-02', `${count + 1}`, { portfolio: count % 7 ? 'a' : 'z' }),
  );
  await service.send(moves, opened({ portfolio: 'Say "hi"', curve: 'z' }));
  const log = (await service.get('/v1/events')).events.reverse();
  for (const [query, matches] of [
    ['limit=200', () => true],
    ['portfolio=z&limit=31', ({ data }) => data.portfolio === 'z'],
    ['type=curve.published&limit=1', ({ type }) => type === 'curve.published'],
    ['text=say%20"HI', ({ data }) => data.portfolio === 'Say "hi"'],
  ]) {
    const found = [];
    for (let next = 10_000; next !== null;) {
      const page = await service.get(`/v1/events/search?${query}&before=${next}`);
      found.push(...page.events);
      ({ next } = page);
    }
    expect(found).toEqual(log.filter(matches));
  }
  expect((await service.call('GET', '/v1/events/search?type=trade')).status).toBe(400);
});
