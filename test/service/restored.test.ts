import { asLines, ballast, identified, services } from '../support/ballast.js';
import { liabilities } from '../support/events.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { fillsOf, smallFund } from '../support/small-fund.js';

const [start, pathOf] = [services(), scratchPaths()];

test('a restored book, which may lack its latest fills, is not approved automatically until a person has approved once', async () => {
  const [old, db] = [pathOf('old.db'), pathOf('new.db')];
  const fund = identified(smallFund('fund', { auto: true, autoApprove: true, staleAfterDays: 100_000 }));
  await ballast(['import', '-', '--db', old], { input: asLines(fund) });
  await ballast(['import', '-', '--db', db], { input: (await ballast(['export', '--db', old])).stdout });
  const service = await start(db, { env: { BALLAST_QUIET_SECONDS: '0.05' } });
  const proposal = (index) =>
    eventually(async () => {
      const { proposals } = await service.get('/v1/portfolios/fund/proposals');
      expect(proposals.length).toBeGreaterThan(index);
      return proposals[index];
    });

  const first = await proposal(0);
  expect(first.status).toBe('proposed');
  await service.post(`/v1/proposals/${first.id}/approve`);
  await service.send(fillsOf(first), liabilities('2024-01-02', { '2044-01-02': '1000000' }, { block: 'new' }));
  expect(await proposal(1)).toMatchObject({ status: 'approved', approval: { actor: 'ballast:auto' } });
});
