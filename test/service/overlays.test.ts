import { ballast, services } from '../support/ballast.js';
import { bondOption, defined, future, policy, quote, trade } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { fillsOf, smallFund } from '../support/small-fund.js';

const [start, pathOf] = [services(), scratchPaths()];
const DAY = '2024-01-02';

test('scopes are compared and proposed, and an unpriced holding is named, over HTTP and at the command line', async () => {
  const database = pathOf('ballast.db');
  const service = await start(database);
  const run = (...args) => ballast([...args, '--db', database]);
  const universe = [
    ...['SHORT', 'LONG'].map((instrument) => ({ instrument, costBp: 4 })),
    ...['F', 'O'].map((instrument) => ({ instrument, costPerContract: '3' })),
  ];
  const contracts = [future('F', '2024-06-20', ['LONG']), bondOption('O', 'LONG', 'call', '100', '2024-06-20')];
  const { position } = await service.send(smallFund(), contracts, policy({ durationGap: 0.5 }, universe));
  expect(await service.get('/v1/instruments/F')).toMatchObject({ cheapest: 'LONG', basket: [{ instrument: 'LONG' }] });

  const { alternatives } = await service.get('/v1/portfolios/fund/comparison');
  expect(alternatives.map(({ scope, status }) => `${scope} ${status}`)).toEqual([
    'bonds proposed',
    'overlay proposed',
    'both proposed',
  ]);
  expect(alternatives[1].cost).toBeLessThan(alternatives[0].cost);
  expect((await run('compare', 'fund')).stdout).toMatch(/Bonds only +Overlay only +Both\nStatus +proposed/);
  expect((await service.get('/v1/portfolios')).position).toBe(position);

  expect((await run('propose', 'fund', '--scope', 'bonds')).stdout).toMatch(/bonds only/);
  const proposal = await service.post('/v1/portfolios/fund/proposals', { scope: 'overlay' });
  expect(proposal.trades).toEqual(alternatives[1].trades);

  await service.send(defined('E', 'equity', { duration: 0 }), trade('T', 'E', '1', '10', DAY));
  expect(await service.get('/v1/portfolios/fund/risk')).toMatchObject({
    unpriced: [{ instrument: 'E' }],
    breaches: null,
  });
  expect(await run('risk', 'fund')).toMatchObject({ status: 1, stdout: expect.stringMatching(/"E" has no price/) });
  expect((await service.call('POST', '/v1/portfolios/fund/proposals')).status).toBe(422);
  expect((await service.call('POST', `/v1/proposals/${proposal.id}/approve`)).status).toBe(409);

  await service.send(quote('E', DAY, '10'));
  await service.post(`/v1/proposals/${proposal.id}/approve`);
  await service.send(fillsOf(proposal));
  expect((await service.get(`/v1/proposals/${proposal.id}`)).status).toBe('executed');
});
