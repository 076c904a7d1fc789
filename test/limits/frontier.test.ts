import { ballast, services } from '../support/ballast.js';
import { policy } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const [start, pathOf] = [services(), scratchPaths()];

test('each point of a frontier is what a policy with that target would propose, and nothing is stored', async () => {
  const database = pathOf('ballast.db');
  const service = await start(database);
  const universe = ['SHORT', 'LONG'].map((instrument) => ({ instrument, costBp: 4 }));
  const { position } = await service.send(smallFund(), policy({ durationGap: 0.5, maxTrades: 5 }, universe));
  const path = '/v1/portfolios/fund/frontier';

  const { points, policyTarget } = await service.get(path);
  expect(policyTarget).toBe(0.25);
  expect(points.map(({ target }) => target)).toEqual([1, 0.5, 0.25, 0.125, 0.0625]);
  expect(points.slice(1).filter(({ stepCost }) => stepCost > 0)).toHaveLength(4);
  expect(points.map(({ isWithinLimits }) => isWithinLimits)).toEqual([false, true, true, true, true]);
  expect((await service.get(`${path}?limit=maxTrades&targets=0,2`)).points).toMatchObject([
    { target: 2, cost: points[2].cost },
    { target: 0, status: 'infeasible', cost: null },
  ]);
  for (const query of ['limit=maxTurnoverPct', 'targets=-1', 'limit=maxTrades&targets=1.5']) {
    expect((await service.call('GET', `${path}?${query}`)).status).toBe(422);
  }
  expect((await service.get('/v1/portfolios')).position).toBe(position);

  await service.send(policy({ durationGap: 0.25 }, universe));
  const proposal = await service.post('/v1/portfolios/fund/proposals');
  expect(proposal).toMatchObject({
    cost: points[3].cost,
    explanation: expect.arrayContaining([expect.stringMatching(/^That costs/)]),
  });

  const { stdout } = await ballast([
    'frontier',
    'fund',
    '--targets',
    '0.25,0.5',
    '--position',
    String(position),
    '--db',
    database,
  ]);
  expect(stdout).toMatch(/Duration gap target +Status +Cost.*\n0.5000 +proposed.*\n0.2500 \(policy\) +proposed/);
}, 60_000);
