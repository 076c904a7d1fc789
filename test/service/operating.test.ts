import { once } from 'node:events';
import { request } from 'node:http';
import { loggedError } from '../../apps/service/src/operating/logger.js';
import { Settings } from '../../apps/service/src/settings.js';
import { ballast, identified, services } from '../support/ballast.js';
import { refusalOf } from '../support/given.js';
import { matchedFund } from '../support/matched-fund.js';
import { metricOf } from '../support/metrics.js';
import { eventually, freePort, scratchPaths } from '../support/scratch.js';

const start = services();
const pathOf = scratchPaths();
const fund = matchedFund('fund');
let service;
beforeAll(async () => {
  const env = { BALLAST_QUIET_SECONDS: '0', BALLAST_RATE_LIMT: '5', BALLAST_KAFKA_PASWORD: 'hunter2' };
  service = await start(pathOf('ballast.db'), { env });
});
const logLines = () => service.output.stderr.trim().split('\n').map(JSON.parse);

test.each([
  [{ BALLAST_QUIET_SECONDS: 'soon' }, 'BALLAST_QUIET_SECONDS'],
  [{ BALLAST_SOLVE_SECONDS: '0' }, 'BALLAST_SOLVE_SECONDS'],
  [{ BALLAST_RATE_LIMIT: '1.5' }, 'BALLAST_RATE_LIMIT'],
  [{ BALLAST_LOG_LEVEL: 'loud' }, 'BALLAST_LOG_LEVEL'],
  [{ BALLAST_FIX_ACCOUNTS: 'A=life,A=pension' }, 'BALLAST_FIX_ACCOUNTS'],
  [{ BALLAST_KAFKA: 'broker' }, 'BALLAST_KAFKA'],
  [{ BALLAST_KAFKA_INPUT: 'rates=proposal.approved' }, 'BALLAST_KAFKA_INPUT'],
  [{ BALLAST_KAFKA_INPUT: 'rates==curve.published' }, 'BALLAST_KAFKA_INPUT'],
  [{ BALLAST_KAFKA_INPUT: 'ballast.orders' }, 'BALLAST_KAFKA_ORDERS_TOPIC'],
  [{ BALLAST_KAFKA_CA_FILE: 'no-such-file.pem' }, 'BALLAST_KAFKA_CA_FILE'],
  [{ BALLAST_KAFKA_SASL: 'plain', BALLAST_KAFKA_PASSWORD: 'hunter2' }, 'BALLAST_KAFKA_USERNAME'],
  [{ BALLAST_OIDC_ISSUER: 'https://id.example' }, 'BALLAST_OIDC_AUDIENCE'],
  [{ BALLAST_OIDC_ISSUER: 'http://id.example', BALLAST_OIDC_AUDIENCE: 'a' }, 'BALLAST_OIDC_ISSUER'],
  [{ BALLAST_OIDC_JWKS_URL: 'https://id.example/keys' }, 'BALLAST_OIDC_ISSUER'],
])('%j is refused by the name %s', (environment, name) => {
  const { faults, message } = refusalOf(() => new Settings('ballast.db', 'create', environment));
  expect(faults.map(({ path }) => path)).toEqual([name]);
  expect(message).not.toContain('hunter2');
});

test('serve stops at a bad setting or a lost database, and shows no password', async () => {
  const [misset, lost] = await Promise.all([
    ballast(['serve', '--db', pathOf('never.db'), '--port', '0'], { env: { BALLAST_QUIET_SECONDS: '-1' } }),
    ballast(['serve', '--db', `postgres://ann:hunter2@127.0.0.1:${await freePort()}/log`, '--port', '0']),
  ]);
  expect(misset).toMatchObject({ status: 2, stderr: expect.stringContaining('BALLAST_QUIET_SECONDS') });
  expect(lost).toMatchObject({ status: 1, stderr: expect.not.stringContaining('hunter2') });
});

test('a setting that is no number is told so in plain words', async () => {
  const { status, stderr } = await ballast(['portfolios'], { env: { BALLAST_SOLVE_SECONDS: 'x' } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/BALLAST_SOLVE_SECONDS.*This must be a number/)]);
});

test('a misspelt setting is warned of, without its value', () => {
  expect(logLines()).toContainEqual(
    expect.objectContaining({ level: 'warn', msg: expect.stringMatching(/LIMT.*BALLAST_RATE_LIMIT/) }),
  );
  expect(service.output.stderr).not.toContain('hunter2');
});

test("a logged error leaves out its query's parameters", () => {
  const error = Object.assign(new Error('No room'), { code: 'FULL', parameters: ['hunter2'] });
  expect(loggedError(error)).toEqual({ type: 'Error', message: 'No room', code: 'FULL', stack: error.stack });
});

test('the metrics follow a breach from its event to its solve', async () => {
  const reads = (pattern, value) => eventually(async () => expect(await metricOf(service, pattern)).toBe(value));
  await service.send(fund.events);
  await reads(/^ballast_breaches\{portfolio="fund"\}/, 0);
  await service.send(fund.tick(3));
  await reads(/^ballast_breaches\{portfolio="fund"\}/, 1);
  await reads(/^ballast_event_to_risk_seconds_count/, 1);
  await reads(/^ballast_solve_seconds_count\{solver="highs",status="proposed"\}/, 1);
  await reads(/^ballast_events_total\{type="curve.published"\}/, 2);
  await service.send(fund.tick(4));
  await reads(/^ballast_breaches/, 0);
});

test.each([
  [{ host: 'localhost.example' }, 403],
  [{ host: '127.0.0.1.example' }, 403],
  [{ origin: 'http://127.0.0.1:1' }, 403],
  [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' }, 403],
  [{ host: 'localhost:3000', origin: 'http://localhost:3000' }, 200],
  [{ host: '[::1]:3000' }, 200],
])('while it is open, a request with %j gets %d', async (headers, status) => {
  const [response] = await once(request(`${service.url}/metrics`, { headers }).end(), 'response');
  expect(response.resume().statusCode).toBe(status);
});

test('a write that is under way at shutdown is stored and answered', async () => {
  const upload = request(`${service.url}/v1/events`, { method: 'POST', headers: { expect: '100-continue' } });
  await once(upload, 'continue');
  const stopped = service.stop();
  await eventually(() => expect(service.call('GET', '/health/live')).rejects.toThrow());
  const [response] = await once(upload.end(JSON.stringify(identified(fund.tick(4.1)))), 'response');
  expect([response.resume().statusCode, await stopped, logLines().at(-1).msg]).toEqual([200, 0, 'Stopped']);
  expect(service.output.stdout).toBe('');
});
