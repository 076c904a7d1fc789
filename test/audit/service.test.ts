import { ballast, services } from '../support/ballast.js';
import * as e from '../support/events.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { fillsOf, smallFund } from '../support/small-fund.js';

const start = services();
const pathOf = scratchPaths();
const db = pathOf('ballast.db');
const at = {};
let service, proposal, events;

// A fund within wide limits is put in breach by new liabilities. Many events of no concern come before the proposal.
beforeAll(async () => {
  service = await start(db, { env: { BALLAST_QUIET_SECONDS: '0.05' } });
  const send = async (...some) => (await service.send(...some)).position;
  at.opened = await send(smallFund('fund', { limits: { durationGap: 12 }, targets: { durationGap: 0.5 }, auto: true }));
  at.curve = await send({ id: 'c', ...e.curveOn('2024-01-03', 4.2) });
  at.corrected = await send(e.curveOn('2024-01-03', 4.1, { corrects: 'c' }));
  at.breach = at.corrected + 1;
  const others = Array.from({ length: 80 }, (_none, index) => e.bond(`other-${index}`, 1, '2030-01-01'));
  await send(
    e.liabilities('2024-01-03', { '2054-01-02': '5000000' }, { block: 'new' }),
    others,
    e.deposit('2024-01-02', '500'),
  );
  [proposal] = await eventually(async () => {
    const { proposals } = await service.get('/v1/portfolios/fund/proposals');
    expect(proposals).toHaveLength(1);
    return proposals;
  });
  await service.post(`/v1/proposals/${proposal.id}/approve`, { reason: 'Within <mandate>' });
  const [first] = fillsOf(proposal);
  const half = (tradeId, price) => ({
    ...first,
    data: { ...first.data, tradeId, price, fees: '3', quantity: String(first.data.quantity / 4) },
  });
  await send(half('a', '99'), half('b', '100'));
  ({ events } = await service.get('/v1/events'));
});

test('the trail of an automatic proposal leads from the event that made the breach to the fills', async () => {
  const trail = await service.get(`/v1/proposals/${proposal.id}/trail`);
  const stamp = (position) => ({ position, hash: events[position - 1].hash });
  expect(trail).toMatchObject({
    cause: { kind: 'breach', event: { ...stamp(at.breach), type: 'liabilities.set', data: { block: 'new' } } },
    breach: { breaches: [{ limit: 'durationGap', bound: 12 }] },
    policy: { ...stamp(at.opened), data: { auto: true } },
    made: { actor: 'ballast:auto' },
    inputs: {
      ...stamp(proposal.position),
      curves: Array(3).fill({ date: '2024-01-03', event: stamp(at.corrected) }),
      holdings: { statement: stamp(5), cash: 500_500, positions: [{ instrument: 'SHORT', quantity: '10000000' }] },
      liabilities: [
        { block: 'new', event: stamp(at.breach) },
        { block: 'pensions', event: stamp(6) },
      ],
    },
    decisions: [{ verdict: 'approved', reason: 'Within <mandate>', event: { actor: 'anonymous' } }],
  });
  const half = String(proposal.trades[0].quantity / 2);
  expect(trail.orders[0]).toMatchObject({
    orderId: `${proposal.id}-1`,
    filled: half,
    unfilled: half,
    averagePrice: 99.5,
    fees: '6',
  });
  const earlier = await service.get(`/v1/proposals/${proposal.id}/trail?position=${trail.made.position}`);
  expect([earlier.decisions, earlier.orders[0].fills, earlier.orders[0].orderId]).toEqual([[], [], undefined]);
  const { stdout } = await ballast(['trail', proposal.id, '--db', db]);
  expect(stdout).toContain(`began with liabilities.set at position ${at.breach}`);
});

test('each row as known then is the risk report of its date and position', async () => {
  const { reports, restated } = await service.get('/v1/portfolios/fund/replay?known=then');
  expect(reports.map(({ position }) => position)).toEqual([at.opened, events.length]);
  for (const report of reports)
    expect(report).toEqual(
      await service.get(`/v1/portfolios/fund/risk?asOf=${report.date}&position=${report.position}`),
    );
  expect(restated).toMatchObject([{ date: '2024-01-02', surplusChange: expect.closeTo(500, 6) }]);
  expect((await ballast(['replay', 'fund', '--known', 'then', '--db', db])).stdout).toMatch(
    /^2024-01-02 .* 7 +500\.00$/m,
  );
});

test('the change in surplus runs by position or by time, and by default from the last close', async () => {
  const change = await service.get('/v1/portfolios/fund/surplus-change');
  const [from, to] = await Promise.all(
    [at.opened, events.length].map((position) => service.get(`/v1/portfolios/fund/risk?position=${position}`)),
  );
  expect(change).toMatchObject({
    from: { position: at.opened },
    surplusChange: to.surplus - from.surplus,
    residual: expect.closeTo(0, 4),
  });
  const times = `fromTime=${events[at.opened - 1].recordedAt}&toTime=${events.at(-1).recordedAt}`;
  expect(await service.get(`/v1/portfolios/fund/surplus-change?${times}`)).toEqual(change);
  expect((await ballast(['explain', 'fund', '--from-position', '7', '--db', db])).stdout).toMatch(
    /^Costs +-6\.00 +0\.00 +-6\.00$/m,
  );
});

test.each([
  ['portfolios/fund/surplus-change?fromPosition=9&toPosition=8', 422],
  ['portfolios/fund/surplus-change?toPosition=9999', 422],
  ['portfolios/fund/surplus-change?fromPosition=1&fromTime=2024-01-01T00:00:00Z', 400],
  ['portfolios/none/surplus-change', 404],
  ['portfolios/fund/replay?known=later', 400],
  ['proposals/P-1/trail', 404],
  ['proposals/P-1/model.lp', 404],
  ['verify/proposals?limit=101', 400],
])('%s is refused', async (path, status) => expect((await service.call('GET', `/v1/${path}`)).status).toBe(status));

test('the model is that of the log as the proposal knew it', async () => {
  const model = await service.get(`/v1/proposals/${proposal.id}/model.lp`);
  expect(model).toContain(`position ${proposal.position}, hash ${events[proposal.position - 1].hash}`);
  expect(model).toMatch(/^ 0 <= sell_SHORT <= 10000$/m);
});

test('proposals are solved again a page at a time', async () => {
  const asked = await service.post('/v1/portfolios/fund/proposals', { solver: 'jslp', scope: 'overlay' });
  const first = await service.get('/v1/verify/proposals?limit=1');
  expect(first).toMatchObject({ ok: true, proposals: [{ id: proposal.id, outcome: 'reproduced' }] });
  const second = await service.get(`/v1/verify/proposals?after=${first.next}`);
  expect([second.next, second.proposals]).toMatchObject([undefined, [{ id: asked.id, outcome: 'reproduced' }]]);
  expect((await service.get(`/v1/proposals/${asked.id}/trail`)).cause).toMatchObject({
    kind: 'request',
    event: { id: asked.id },
  });
});

test("a trail's holdings leave out a bond that has become cash", async () => {
  const portfolio = 'aged';
  await service.send(
    e.bond('DUE', 0, '2024-01-03'),
    e.opened({ portfolio }),
    e.statement('2024-01-02', '5', { DUE: '1000', SHORT: '2000' }, { portfolio }),
    e.policy({ durationGap: 50 }, [{ instrument: 'SHORT', costBp: 1 }], { portfolio }),
  );
  const { id } = await service.post(`/v1/portfolios/${portfolio}/proposals`);
  expect((await service.get(`/v1/proposals/${id}/trail`)).inputs.holdings).toMatchObject({
    cash: 1005,
    positions: [{ instrument: 'SHORT', quantity: '2000' }],
  });
});
