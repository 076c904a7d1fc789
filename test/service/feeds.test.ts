import { services } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const [pathOf, start] = [scratchPaths(), services()];
let service, position;

// The only curve is of 2024-01-02, and it is stale once it is more than four days old.
beforeAll(async () => {
  service = await start(pathOf('feeds.db'));
  ({ position } = await service.send(smallFund()));
});

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const warned = async (path) => codesOf(await service.get(`/v1/portfolios/fund/${path}`));

test.each([
  ['2024-01-06', []],
  ['2024-01-07', ['stale-curve']],
])('as of %s, reports, views and what-ifs all warn of %j', async (date, codes) => {
  for (const name of ['risk', 'positions', 'durations', 'limits'])
    expect([name, await warned(`${name}?asOf=${date}`)]).toEqual([name, codes]);
  expect(codesOf(await service.post(`/v1/portfolios/fund/what-if/risk?asOf=${date}`, {}))).toEqual(codes);
});

test('a frontier warns of a curve that was stale at the position that it is asked for', async () => {
  for (const path of ['frontier?targets=0.4', `frontier?targets=0.4&position=${position}`])
    expect(await warned(path)).toEqual(['stale-curve']);
});
