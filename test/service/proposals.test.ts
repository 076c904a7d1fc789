import { services } from '../support/ballast.js';
import { curveOn, liabilities } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { fillsOf, smallFund } from '../support/small-fund.js';

const start = services();
const pathOf = scratchPaths();
let service;
let count = 0;
beforeAll(async () => (service = await start(pathOf('ballast.db'))));

async function proposed(solver) {
  const portfolio = `fund-${++count}`;
  await service.send(smallFund(portfolio));
  const { status, body } = await service.call('POST', `/v1/portfolios/${portfolio}/proposals`, solver && { solver });
  expect([status, body.status, body.solver]).toEqual([201, 'proposed', solver ?? 'highs']);
  return body;
}
const decide = ({ id }, verb, body) => service.call('POST', `/v1/proposals/${id}/${verb}`, body);
const statusOf = async ({ id }) => (await service.get(`/v1/proposals/${id}`)).status;

test.each([undefined, 'jslp'])('with solver %s, approving and filling a proposal gives its after', async (solver) => {
  const proposal = await proposed(solver);
  const risk = () => service.get(`/v1/portfolios/${proposal.portfolio}/risk`);
  expect(await service.get(`/v1/proposals/${proposal.id}`)).toEqual(proposal);

  const approved = await decide(proposal, 'approve', { reason: 'Committee' });
  expect(approved).toMatchObject({ status: 200, body: { status: 'approved', approval: { reason: 'Committee' } } });
  expect((await risk()).assets).toEqual(proposal.before.assets);

  const [first, ...rest] = fillsOf(proposal);
  await service.send(first);
  expect(await statusOf(proposal)).toBe('approved');
  await service.send(rest);
  expect(await statusOf(proposal)).toBe('executed');
  expect({ ...(await risk()), position: 0 }).toEqual({ ...proposal.after, position: 0 });
  expect((await service.post(`/v1/portfolios/${proposal.portfolio}/proposals`)).status).toBe('unneeded');
});

test('a fill may name its order, and a correction that names nothing is still that fill', async () => {
  const proposal = await proposed();
  await decide(proposal, 'approve');
  const fills = fillsOf(proposal).map(({ type, data }, index) => ({
    type,
    data: { ...data, proposal: `${proposal.id}-${index + 1}` },
  }));
  await service.send(fills);
  expect(await statusOf(proposal)).toBe('executed');
  await service.send({ type: 'trade.corrected', data: { ...fills[0].data, fees: '1', proposal: undefined } });
  expect(await statusOf(proposal)).toBe('executed');
});

test('a newer proposal supersedes an older, and the list shows both', async () => {
  const older = await proposed();
  const newer = await service.post(`/v1/portfolios/${older.portfolio}/proposals`);
  const list = (query) => service.get(`/v1/portfolios/${older.portfolio}/proposals${query}`);
  expect((await list('')).proposals.map(({ id, status }) => [id, status])).toEqual([
    [older.id, 'superseded'],
    [newer.id, 'proposed'],
  ]);
  expect(await list('?limit=1')).toMatchObject({ total: 2, proposals: [{ id: newer.id }] });
  expect(await list(`?position=${newer.position}`)).toMatchObject({
    proposals: [{ id: older.id, status: 'proposed' }],
  });
  expect(await decide(older, 'approve')).toMatchObject({ status: 409, body: { code: 'proposal-closed' } });
});

test('approval is refused once the trades no longer meet the limits, and nothing is recorded', async () => {
  const proposal = await proposed();
  const { position } = await service.send(
    liabilities('2024-01-02', { '2054-01-02': '9000000' }, { portfolio: proposal.portfolio, block: 'new' }),
  );
  const refused = await decide(proposal, 'approve');
  expect(refused).toMatchObject({
    status: 409,
    body: { code: 'proposal-outdated', detail: expect.stringMatching(/durationGap/) },
  });
  expect([await statusOf(proposal), (await service.get('/v1/events?limit=1')).position]).toEqual([
    'proposed',
    position,
  ]);
});

test('of two approvals at once one wins, and a rejection then ends it', async () => {
  const proposal = await proposed();
  const answers = await Promise.all([decide(proposal, 'approve'), decide(proposal, 'approve')]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect((await decide(proposal, 'reject')).body.status).toBe('rejected');
  expect((await decide(proposal, 'reject')).status).toBe(409);
});

test('a later valuation date expires a proposal', async () => {
  const proposal = await proposed();
  await service.send(curveOn('2024-01-03'));
  expect([await statusOf(proposal), (await decide(proposal, 'approve')).status]).toEqual(['expired', 409]);
});

test('a solve that outlasts its bound is ended, and the service goes on', async () => {
  const hurried = await start(pathOf('hurried.db'), { env: { BALLAST_SOLVE_SECONDS: '0.001' } });
  const { position } = await hurried.send(smallFund());
  expect(await hurried.call('POST', '/v1/portfolios/fund/proposals')).toMatchObject({
    status: 503,
    body: { code: 'solver-timeout' },
  });
  expect((await hurried.get('/v1/portfolios/fund/risk')).position).toBe(position);
});
