import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { clientOf, services } from '../support/ballast.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';
import { openStream } from '../support/stream.js';

const start = services();
const pathOf = scratchPaths();
const pairs = {};
const provider = { isUp: false, published: ['first'], name: undefined };
let issuer, service;

const server = createServer(async (request, response) => {
  if (!provider.isUp) return request.socket.destroy();
  const keys = provider.published.map(async (kid) => ({ ...(await exportJWK(pairs[kid].publicKey)), kid }));
  const pages = {
    '/realm/.well-known/openid-configuration': { issuer: provider.name ?? issuer, jwks_uri: `${issuer}/keys` },
    '/realm/keys': { keys: await Promise.all(keys) },
  };
  response.setHeader('content-type', 'application/json').end(JSON.stringify(pages[request.url]));
});

beforeAll(async () => {
  for (const name of ['first', 'second', 'stranger']) pairs[name] = await generateKeyPair('ES256');
  await once(server.listen(0, '127.0.0.1'), 'listening');
  issuer = `http://127.0.0.1:${server.address().port}/realm`;
  const env = {
    BALLAST_OIDC_ISSUER: issuer,
    BALLAST_OIDC_AUDIENCE: 'ballast',
    BALLAST_OIDC_ROLES_CLAIM: 'realm_access.roles',
  };
  service = await start(pathOf('ballast.db'), { env });
});
afterAll(() => server.close().closeAllConnections());

const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;
const roles = (names) => ({ realm_access: { roles: names } });
const claimsWith = (more) => ({
  iss: issuer,
  aud: ['other', 'ballast'],
  sub: 'ann',
  exp: inSeconds(3600),
  ...roles(['offline', 'reader', 'approver']),
  ...more,
});
const token = (more = {}, { kid = 'first', alg = 'ES256', key = pairs[kid].privateKey } = {}) =>
  new SignJWT(claimsWith(more)).setProtectedHeader({ alg, kid }).sign(key);
const holder = async (made) => clientOf(service.url, { authorization: `Bearer ${await made}` });
const statusWith = async (made, path = '/v1/portfolios') => (await (await holder(made)).call('GET', path)).status;

test('no one gets in while the provider is down or misnamed, and its return needs no restart', async () => {
  expect([await statusWith(token()), (await service.call('GET', '/v1/portfolios')).status]).toEqual([503, 401]);
  Object.assign(provider, { isUp: true, name: `${issuer}-2` });
  expect(await statusWith(token())).toBe(503);
  provider.name = undefined;
  expect(await statusWith(token())).toBe(200);
});

test("a token's subject is the actor, and its highest role counts", async () => {
  const ann = await holder(token());
  await ann.send(smallFund('mine'), smallFund('theirs'));
  expect((await ann.get('/v1/events?limit=1')).events[0].actor).toBe('oidc:ann');
  const reader = await holder(token(roles('reader')));
  expect((await reader.call('GET', '/v1/portfolios')).status).toBe(200);
  expect((await reader.call('POST', '/v1/portfolios/mine/proposals')).status).toBe(403);
});

test.each([
  ['has expired', () => token({ exp: inSeconds(-60) })],
  ['never expires', () => token({ exp: undefined })],
  ['is not valid yet', () => token({ nbf: inSeconds(3000) })],
  ['has another issuer', () => token({ iss: `${issuer}-2` })],
  ['has another audience', () => token({ aud: 'other' })],
  ['has no audience', () => token({ aud: undefined })],
  ['has no subject', () => token({ sub: undefined })],
  ["has a stranger's signature", () => token({}, { key: pairs.stranger.privateKey })],
  ['names an unknown key', () => token({}, { kid: 'stranger' })],
  ['is not signed', () => new UnsecuredJWT(claimsWith()).encode()],
  [
    'uses the public key as a secret',
    async () => token({}, { alg: 'HS256', key: new TextEncoder().encode(await exportSPKI(pairs.first.publicKey)) }),
  ],
  ['is no token', () => 'a.b.c'],
])('a token that %s is refused', async (_name, make) => {
  expect(await statusWith(make())).toBe(401);
});

test.each([
  roles([]),
  roles(['Expenses approver']),
  roles('Expenses approver'),
  { realm_access: 7, roles: ['reader'] },
])('%j grants no role', async (claims) => expect(await statusWith(token(claims))).toBe(403));

test.each([
  [['mine'], 200],
  ['mine', 200],
  [[], 403],
  [null, 403],
])('the portfolios claim %j limits a token', async (portfolios, own) => {
  const answers = ['mine', 'theirs'].map((name) => statusWith(token({ portfolios }), `/v1/portfolios/${name}/risk`));
  expect(await Promise.all(answers)).toEqual([own, 403]);
});

test('known keys serve through an outage', async () => {
  provider.isUp = false;
  expect(await statusWith(token())).toBe(200);
  provider.isUp = true;
});

test("a new key is taken up, and the old one's tokens and streams end", async () => {
  const old = await token();
  const stream = await openStream(service.url, { headers: { authorization: `Bearer ${old}` } });
  await stream.until(({ name }) => name === 'risk');
  provider.published = ['second'];
  await eventually(async () => expect(await statusWith(token({}, { kid: 'second' }))).toBe(200));
  expect(await statusWith(old)).toBe(401);
  await stream.ended;
  expect(service.output.stderr).not.toContain(old.split('.')[2]);
});
