import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { ballast, ballastJson, clientOf, identified, services } from '../support/ballast.js';
import { bond, curveOn, deposit, policy, quote } from '../support/events.js';
import { report } from '../support/fix.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';
import { openStream } from '../support/stream.js';

const start = services();
const pathOf = scratchPaths();
const database = pathOf('ballast.db');
const keys = {};
const proposals = {};
let service, sibling, routes, whileOpen;

const bearer = (name) => ({ authorization: `Bearer ${keys[name]}` });
const as = (name) => clientOf(service.url, bearer(name));
const submit = (name, ...events) => as(name).call('POST', '/v1/events', identified(...events));
async function makeKey(name, role, ...more) {
  keys[name] = (await ballastJson(['keys', 'create', name, '--role', role, '--db', database, ...more])).key;
}

beforeAll(async () => {
  service = await start(database, { env: { BALLAST_LOG_LEVEL: 'debug' } });
  for (const portfolio of ['mine', 'theirs']) {
    await service.send(smallFund(portfolio));
    proposals[portfolio] = (await service.post(`/v1/portfolios/${portfolio}/proposals`)).id;
  }
  whileOpen = await openStream(service.url);
  await Promise.all(['reader', 'writer'].map((role) => makeKey(role, role)));
  await Promise.all([makeKey('approver', 'approver'), makeKey('limited', 'approver', '--portfolio', 'mine')]);
  const { paths } = await service.get('/docs-json');
  routes = Object.entries(paths)
    .flatMap(([path, methods]) => Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`))
    .filter((route) => !/^GET \/health\/(live|ready)$/.test(route));
});

/** Each route's status. Its body is one that no route takes, so that nothing is changed. */
async function statuses(headers, portfolio = 'theirs', { url } = service) {
  const answers = {};
  for (const route of routes) {
    const [method, pattern] = route.split(' ');
    const path = pattern.replace(
      /\{(\w+)\}/g,
      (_, name) => ({ portfolio, proposal: proposals[portfolio] })[name] ?? 'x',
    );
    const response = await fetch(url + path, { method, headers, body: method === 'GET' ? undefined : '{' });
    await response.body?.cancel();
    answers[route] = response.status;
  }
  return answers;
}
const routesWith = (answers, ...wanted) => routes.filter((route) => wanted.includes(answers[route]));

test('the first key closes a running service, and its open streams', async () => {
  await whileOpen.ended;
  const { status, headers } = await service.call('GET', '/v1/portfolios');
  expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer realm="ballast"']);
  for (const path of ['/health/live', '/health/ready', '/docs'])
    expect((await service.call('GET', path)).status).toBe(200);
});

test.each([
  ['no credential', () => ({})],
  ['an unknown key', () => ({ authorization: `Bearer ballast_${'A'.repeat(43)}` })],
  ['a key cut short', () => ({ 'x-api-key': keys.approver.slice(0, -1) })],
  ["a key's hash", () => ({ authorization: `Bearer ${createHash('sha256').update(keys.approver).digest('hex')}` })],
  ['another scheme', () => ({ authorization: `Basic ${keys.approver}` })],
])('every route refuses %s', async (name, headers) => {
  // An instance takes 300 failures a minute from one address, and together these are more.
  const instance = name.includes('key') ? (sibling ??= await start(database)) : service;
  expect(routes).toEqual(expect.arrayContaining(['GET /metrics', 'GET /v1/stream', 'POST /v1/events']));
  expect(routesWith(await statuses(headers(), 'theirs', instance), 401)).toEqual(routes);
});

test('a reader changes nothing, a writer decides nothing, and an approver is refused nothing', async () => {
  // A calculation or a what-if stores nothing. A comparison or a frontier stores nothing either, but takes the solver.
  const changes = routes.filter((route) =>
    route.startsWith('GET') ? /\/(comparison|frontier)$/.test(route) : !/\/(calculate|what-if)\//.test(route),
  );
  const decisions = ['POST /v1/proposals/{proposal}/approve', 'POST /v1/proposals/{proposal}/reject'];
  expect(routesWith(await statuses(bearer('reader')), 401, 403)).toEqual(changes);
  expect(routesWith(await statuses({ 'x-api-key': keys.writer }), 401, 403)).toEqual(decisions);
  expect(routesWith(await statuses(bearer('approver')), 401, 403, 500)).toEqual([]);
});

test('a key for one portfolio reaches no route of another, and none that spans them', async () => {
  const filtered =
    /^(GET \/v1\/(caller|head|overview|portfolios|stream|instruments\/.*)|POST \/v1\/(events|files|calculate\/.*))$/;
  const closed = routes.filter((route) => !filtered.test(route));
  expect(routesWith(await statuses(bearer('limited')), 403)).toEqual(closed);
  const spanning = closed.filter((route) => !/\{(portfolio|proposal)\}/.test(route));
  expect(routesWith(await statuses(bearer('limited'), 'mine'), 403)).toEqual(spanning);
  expect((await as('limited').get('/v1/portfolios')).portfolios).toMatchObject([{ portfolio: 'mine' }]);
  expect((await as('limited').call('GET', '/v1/stream?portfolio=theirs')).status).toBe(403);
});

test('it writes neither to another portfolio nor to the market that all share', async () => {
  const own = deposit('2024-01-02', '1', { portfolio: 'mine' });
  const { position } = await as('reader').get('/v1/portfolios');
  const shared = [curveOn('2024-01-02', 9), quote('LONG', '2024-01-02', '50'), bond('NEW', 1, '2030-01-01')];
  for (const event of [deposit('2024-01-02', '1', { portfolio: 'theirs' }), ...shared]) {
    expect(await submit('limited', own, event)).toMatchObject({ status: 403, body: { errors: [{ index: 1 }] } });
  }
  for (const { type, data } of shared) {
    expect((await submit('limited', { type, data: { ...data, portfolio: 'mine' } })).status).toBe(422);
  }
  expect((await as('limited').call('POST', '/v1/events', report({ 1: 'theirs' }))).status).toBe(403);
  const upload = (portfolio) =>
    as('limited').call('POST', `/v1/files?portfolio=${portfolio}&date=2024-01-02`, 'date,amount\n2030-01-02,5\n', {
      'content-type': 'text/csv',
    });
  expect((await upload('theirs')).status).toBe(403);
  expect((await submit('limited', own)).body.position).toBe(position + 1);
});

test('a refusal suggests only portfolios that its caller sees', async () => {
  await makeKey('early', 'writer', '--portfolio', 'their', 'min', 'mine');
  const read = async (name, portfolio) => (await as(name).call('GET', `/v1/portfolios/${portfolio}/risk`)).body.detail;
  expect(await read('reader', 'their')).toContain('Did you mean "theirs"?');
  expect(await read('early', 'min')).toContain('Did you mean "mine"?');
  expect(await read('early', 'their')).toBe('There is no portfolio "their". A portfolio.opened event opens one.');
  const { body } = await submit('early', deposit('2024-01-02', '1', { portfolio: 'their' }));
  expect([body.code, JSON.stringify(body)]).toEqual(['unknown-portfolio', expect.not.stringContaining('theirs')]);
});

test('only an approver sets a policy', async () => {
  const event = policy({ durationGap: 50 }, [], { portfolio: 'theirs' });
  expect([(await submit('writer', event)).status, (await submit('approver', event)).status]).toEqual([403, 200]);
});

test("no one submits the service's own events, or under its source", async () => {
  const data = { portfolio: 'mine', proposal: proposals.mine };
  const own = ['made', 'approved', 'rejected'].map((verb) => ({ type: `proposal.${verb}`, data }));
  for (const event of [...own, { ...deposit('2024-01-02', '1', { portfolio: 'mine' }), source: 'ballast' }]) {
    expect(await submit('approver', event)).toMatchObject({ status: 422, body: { code: 'reserved' } });
  }
});

test('each event has its actor, whatever the event claims', async () => {
  const { position } = await as('writer').send({ ...deposit('2024-01-02', '1', { portfolio: 'mine' }), actor: 'ceo' });
  const { id } = await as('writer').post('/v1/portfolios/mine/proposals');
  const { approval } = await as('limited').post(`/v1/proposals/${id}/approve`, { reason: 'Minute 7' });
  expect(approval).toMatchObject({ actor: 'key:limited', reason: 'Minute 7' });
  const { events } = await as('reader').get(`/v1/events?after=${position - 1}`);
  expect(events.map(({ actor }) => actor)).toEqual(['key:writer', 'key:writer', 'key:limited']);
});

test("a stream shows only its key's portfolios, and nothing after the key is revoked", async () => {
  const stream = await openStream(service.url, { headers: bearer('limited') });
  await stream.until(({ name }) => name === 'risk');
  expect((await ballast(['keys', 'revoke', 'limited', '--db', database])).status).toBe(0);
  const { position } = await as('writer').send(curveOn('2024-01-02', 5));
  expect((await as('limited').call('GET', '/v1/portfolios')).status).toBe(401);
  await stream.ended;
  expect(stream.events.filter((event) => event.subject !== 'mine' || event.headposition >= position)).toEqual([]);
});

test('a revoked key is listed, and its name is not given out again', async () => {
  const [listed, again] = await Promise.all([
    ballastJson(['keys', 'list', '--db', database]),
    ballast(['keys', 'create', 'limited', '--role', 'reader', '--db', database]),
  ]);
  expect(listed.keys.filter(({ revokedAt }) => revokedAt)).toMatchObject([{ name: 'limited', portfolios: ['mine'] }]);
  expect(JSON.stringify(listed)).not.toMatch(/ballast_|[0-9a-f]{64}/);
  expect(again).toMatchObject({ status: 1, stdout: '' });
});

test('no key is in the database or the log, which is JSON lines', async () => {
  await service.call('GET', `/v1/${keys.reader}?key=${keys.reader}`);
  expect(await service.stop()).toBe(0);
  const stored = [database, `${database}-wal`]
    .filter(existsSync)
    .map((file) => readFileSync(file, 'latin1'))
    .join();
  for (const key of Object.values(keys)) {
    expect(stored.includes(createHash('sha256').update(key).digest('hex'))).toBe(true);
    expect((stored + service.output.stderr).includes(key.slice('ballast_'.length, -1))).toBe(false);
  }
  const lines = service.output.stderr.trim().split('\n').map(JSON.parse);
  expect(lines).toContainEqual(expect.objectContaining({ level: 'info', status: 403, actor: 'key:reader' }));
});

describe('with a rate limit', () => {
  beforeAll(async () => (service = await start(database, { env: { BALLAST_RATE_LIMIT: '2' } })));

  async function firstLimited(client) {
    for (let round = 0; round < 100; round++) {
      const answers = await Promise.all(Array.from({ length: 20 }, () => client.call('GET', '/v1/portfolios')));
      const limited = answers.find(({ status }) => status === 429);
      if (limited) return limited;
    }
  }

  test('one caller is told when to come back, and another is served', async () => {
    const { headers, body } = await firstLimited(as('reader'));
    expect([headers.get('retry-after'), body.code]).toEqual(['1', 'rate-limited']);
    expect((await as('writer').call('GET', '/v1/portfolios')).status).toBe(200);
  });

  test('repeated failures are limited, and lock no one else out', async () => {
    expect(Number((await firstLimited(as('limited'))).headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await as('approver').call('GET', '/v1/portfolios')).status).toBe(200);
  });
});
