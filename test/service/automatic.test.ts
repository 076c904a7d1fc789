import { ballast, services } from '../support/ballast.js';
import { bond, deposit, event, quote } from '../support/events.js';
import { matchedFund } from '../support/matched-fund.js';
import { metricOf } from '../support/metrics.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { fillsOf } from '../support/small-fund.js';

const start = services();
const pathOf = scratchPaths();
const database = pathOf('ballast.db');
const quietFor = (seconds) => ({ env: { BALLAST_QUIET_SECONDS: seconds } });
let service;
let count = 0;
beforeAll(async () => (service = await start(database, quietFor('0'))));

const listOf = async ({ portfolio }) => (await service.get(`/v1/portfolios/${portfolio}/proposals`)).proposals;
const statusesOf = async (fund) => (await listOf(fund)).map(({ status }) => status);
const riskOf = ({ portfolio }) => service.get(`/v1/portfolios/${portfolio}/risk`);
const solves = async () => (await metricOf(service, /^ballast_solve_seconds_count/)) ?? 0;

/** The latest proposal, once the list has these statuses. */
async function reaches(fund, ...statuses) {
  await eventually(async () => expect(await statusesOf(fund)).toEqual(statuses));
  return (await listOf(fund)).at(-1);
}

async function drifted(policyFields) {
  const fund = matchedFund(`fund-${++count}`, policyFields);
  await service.send(fund.events);
  await service.send(fund.tick(3));
  return fund;
}

/** Portfolios are attended to in turn, so a later breach's proposal shows that the earlier ones have had theirs. */
const settled = async () => reaches(await drifted(), 'proposed');

async function solvedAfter(...events) {
  const before = await solves();
  await service.send(...events);
  await eventually(async () => expect(await solves()).toBeGreaterThan(before));
}

test('events are stored and risk is read while the optimizer works', async () => {
  const [fund, other] = [matchedFund('wide'), matchedFund('other')];
  const bonds = Array.from({ length: 400 }, (_, n) => bond(`B${n}`, n % 7, `${2026 + (n % 40)}-0${1 + (n % 9)}-15`));
  const universe = [fund.short, ...bonds.map(({ data }) => data.instrument)].map((instrument) => ({
    instrument,
    costBp: 1,
  }));
  await service.send(other.events, fund.events, bonds, fund.policyWith({ universe }), fund.tick(3));
  while ((await listOf(fund)).length === 0) {
    const { position } = await service.send(deposit('2024-01-02', '1', { portfolio: 'other' }));
    expect((await riskOf(other)).position).toBeGreaterThanOrEqual(position);
  }
  const { events } = await service.get(`/v1/events?after=${(await listOf(fund))[0].position}&limit=3`);
  expect(events.map(({ type }) => type)).toEqual(['cash.moved', 'cash.moved', 'cash.moved']);
});

test('a rate event alone leads to a proposal, and its fills leave no breach', async () => {
  const fund = matchedFund('life');
  await service.send(fund.events);
  await settled();
  expect([(await riskOf(fund)).breaches, await listOf(fund)]).toEqual([[], []]);

  await service.send(fund.tick(3));
  const proposal = await reaches(fund, 'proposed');
  expect(proposal).toMatchObject({ proposedBy: 'ballast:auto', before: { breaches: [{ limit: 'durationGap' }] } });
  await service.post(`/v1/proposals/${proposal.id}/approve`, { reason: 'Committee' });

  const [first, ...rest] = fillsOf(proposal);
  const part = (tradeId, quantity) => ({ ...first, data: { ...first.data, tradeId, quantity } });
  const sign = Math.sign(first.data.quantity);
  await service.send(part('a', 1000 * sign));
  await settled();
  expect(await listOf(fund)).toMatchObject([
    { status: 'approved', approval: { reason: 'Committee' }, trades: [{ filled: `${1000 * sign}` }, { filled: '0' }] },
  ]);

  await service.send(rest, part('b', first.data.quantity - 1000 * sign));
  await settled();
  expect([await statusesOf(fund), (await riskOf(fund)).breaches]).toEqual([['executed'], []]);
});

test('autoApprove approves at once, and nothing more until the orders are filled', async () => {
  const fund = await drifted({ autoApprove: true });
  const proposal = await reaches(fund, 'approved');
  expect(proposal.approval).toMatchObject({ actor: 'ballast:auto', reason: expect.stringMatching(/autoApprove/) });
  await service.send(fund.tick(2, '2024-01-03'));
  await settled();
  expect(await statusesOf(fund)).toEqual(['approved']);
  await service.send(fillsOf(proposal));
  await reaches(fund, 'executed', 'approved');
});

test('a proposal is kept while it cures, superseded when it does not, and expires with its day', async () => {
  const fund = await drifted();
  for (let tick = 1; tick <= 50; tick++) await service.send(fund.tick(3 + tick / 2000));
  await settled();
  await reaches(fund, 'proposed');
  await service.send(fund.tick(2));
  await reaches(fund, 'superseded', 'proposed');
  await service.send(fund.tick(2, '2024-01-03'));
  await reaches(fund, 'superseded', 'expired', 'proposed');
});

test('a proposal to buy a bond that is then called is replaced, though the risk has not moved', async () => {
  const fund = await drifted();
  await reaches(fund, 'proposed');
  await service.send(event('instrument.redeemed', { instrument: fund.long, date: '2024-01-02', price: '40' }));
  await reaches(fund, 'superseded', 'infeasible');
});

test('an infeasible policy is reported once, and again when it is changed', async () => {
  const fund = await drifted({ universe: [] });
  await reaches(fund, 'infeasible');
  await solvedAfter(fund.tick(2.9));
  await solvedAfter(fund.tick(2.8, '2024-01-03'));
  await settled();
  expect(await statusesOf(fund)).toEqual(['infeasible']);
  await service.send(fund.policyWith({ limits: { durationGap: 0.6 } }));
  await reaches(fund, 'infeasible', 'infeasible');
});

test('what was rejected is not proposed again until something changes', async () => {
  const fund = await drifted({ autoApprove: true });
  await service.post(`/v1/proposals/${(await reaches(fund, 'approved')).id}/reject`, { reason: 'Not today' });
  await settled();
  await solvedAfter(fund.tick(3), deposit('2024-01-02', '0.01', { portfolio: fund.portfolio }));
  await settled();
  expect(await listOf(fund)).toMatchObject([{ status: 'rejected', rejection: { reason: 'Not today' } }]);
  await service.send(quote(fund.long, '2024-01-02', '39'));
  await reaches(fund, 'rejected', 'approved');
});

test('a stale curve is flagged, and holds back automatic approval but not a person', async () => {
  const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
  const fund = await drifted({ autoApprove: true, staleAfterDays: undefined });
  const proposal = await reaches(fund, 'proposed');
  for (const { warnings } of [proposal.before, await riskOf(fund)])
    expect(warnings).toMatchObject([{ code: 'stale-curve' }]);
  await settled();
  expect(await metricOf(service, new RegExp(`^ballast_curve_stale.*"${fund.portfolio}"`))).toBe(1);
  await service.post(`/v1/proposals/${proposal.id}/approve`);

  const fed = await drifted({ autoApprove: true, staleAfterDays: undefined });
  await reaches(fed, 'proposed');
  await service.send(fed.tick(3, daysAgo(2)));
  await reaches(fed, 'expired', 'approved');
});

test("autoApprove does not approve a person's proposal, and without auto nothing is proposed", async () => {
  const fund = await drifted({ auto: false, autoApprove: true });
  await settled();
  await service.post(`/v1/portfolios/${fund.portfolio}/proposals`);
  await service.send(fund.policyWith({ auto: true }));
  await settled();
  expect(await statusesOf(fund)).toEqual(['proposed']);
});

test('a burst waits for quiet, and a restart or a replay proposes only what is still owed', async () => {
  await service.stop('SIGKILL');
  service = await start(database, quietFor('60'));
  const { position: before } = await service.get('/v1/portfolios');
  const fund = await drifted();
  for (let tick = 0; tick < 30; tick++) await service.send(fund.tick(tick % 2 ? 2 : 6));
  await eventually(async () =>
    expect(await metricOf(service, new RegExp(`^ballast_breaches.*"${fund.portfolio}"`))).toBe(1),
  );
  const { position: last } = await service.get('/v1/portfolios');
  await service.get('/v1/portfolios/life/replay');
  expect(await service.stop()).toBe(0);

  service = await start(database, quietFor('0'));
  expect((await reaches(fund, 'proposed')).position).toBe(last);
  const { events } = await service.get(`/v1/events?after=${before}`);
  expect(events.filter(({ source }) => source === 'ballast').map(({ data }) => data.portfolio)).toEqual([
    fund.portfolio,
  ]);
});

test('two services on one database make one proposal, and approve it once', async () => {
  const second = await start(database, quietFor('0'));
  const { position } = await service.get('/v1/portfolios');
  const funds = Array.from({ length: 6 }, (_, n) => matchedFund(`shared-${n}`, { autoApprove: n > 0 }));
  await second.send(funds.flatMap((fund) => [...fund.events, fund.tick(3)]));
  for (const fund of funds.slice(1)) await reaches(fund, 'approved');
  const { id } = await reaches(funds[0], 'proposed');
  const answers = await Promise.all([service, second].map((each) => each.call('POST', `/v1/proposals/${id}/approve`)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);

  expect(await second.stop()).toBe(0);
  const { events } = await service.get(`/v1/events?after=${position}`);
  expect(events.filter(({ source }) => source === 'ballast')).toHaveLength(2 * funds.length);
  expect(service.output.stderr + second.output.stderr).not.toMatch(/"level":"error"/);
  expect((await ballast(['verify', '--db', database])).status).toBe(0);
});
