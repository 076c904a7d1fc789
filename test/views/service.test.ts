import { VIEWS } from '#risk';
import { viewText } from '../../apps/cli/src/tables/views.js';
import { ballast, ballastJson, services } from '../support/ballast.js';
import { bond, curveOn, event, statement } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';
import { inYears } from './support.js';

const [pathOf, start] = [scratchPaths(), services()];
const at = (path) => `/v1/portfolios/fund/${path}`;
let service, database, position;

beforeAll(async () => {
  service = await start((database = pathOf('views.db')), { env: { BALLAST_VIEW_SECONDS: '20' } });
  const history = Array.from({ length: 260 }, (_none, day) =>
    curveOn(inYears((day - 260) / 365, '2024-01-02'), 4 + Math.sin(day * day) / 20),
  );
  ({ position } = await service.send(history, smallFund(), bond('OTHER', 3, '2044-02-15')));
});

test('every view answers in its documented shape, and an empty what-if changes nothing', async () => {
  const { paths } = await service.get('/docs-json');
  for (const [view, { report }] of Object.entries(VIEWS)) {
    const answer = await service.get(at(view));
    expect(report.parse(answer)).toEqual(answer);
    expect(await service.post(at(`what-if/${view}`), {})).toEqual(answer);
    expect(viewText(view, answer)).toMatch(/^fund on 2024-01-02/);
    expect(viewText(view, answer)).not.toMatch(/undefined|NaN/);
    expect(paths).toHaveProperty([`/v1/portfolios/{portfolio}/what-if/${view}`, 'post']);
  }
});

test('a what-if stores nothing', async () => {
  const [before, whatIf] = [await service.get(at('risk')), { trades: [{ instrument: 'OTHER', quantity: '400000' }] }];
  expect((await service.post(at('what-if/risk'), whatIf)).durationGap).toBeGreaterThan(before.durationGap + 0.3);
  expect(await service.get(at('risk'))).toEqual(before);
});

test('a view of the past is what it was', async () => {
  const before = await service.get(at('stress'));
  await service.send(
    curveOn('2024-01-03', 5),
    statement('2024-01-03', '1', { OTHER: '5' }),
    event('scenario.set', { portfolio: 'fund', scenario: 'mine', parallelBp: 7 }),
  );
  expect(await service.get(at(`stress?position=${position}`))).toEqual(before);
  expect((await service.get(at('stress?asOf=2024-01-02'))).surplusCurve).toEqual(before.surplusCurve);
  const { scenarios } = await service.get(at('stress?scenarios=mine,parallel+7'));
  expect(scenarios.map(({ name }) => name)).toEqual(['mine', 'parallel+7']);
  expect(scenarios[0].surplusChange).toBe(scenarios[1].surplusChange);
});

test.each([
  [at('value-at-risk?paths=1000000'), 400, 'invalid-field'],
  [at('stress?rule=2027'), 400, 'invalid-field'],
  [at('value-at-risk?window=2000'), 422, 'too-little-history'],
  ['/v1/portfolios/nobody/stress', 404, 'unknown-portfolio'],
])('%s is refused', async (path, status, code) => {
  expect(await service.call('GET', path)).toMatchObject({ status, body: { code } });
});

test('the command gives what the route does, and takes a what-if', async () => {
  const args = ['stress', 'fund', '--db', database, '--position', `${position}`, '--rules', '2027'];
  expect(await ballastJson(args)).toEqual(await service.get(at(`stress?position=${position}&rules=2027`)));
  const { stdout } = await ballast(['risk', 'fund', '--db', database, '--what-if', '-'], {
    input: '{"shift": {"parallelBp": 50}}',
  });
  expect(stdout).toMatch(/^What if: fund on 2024-01-03/);
});

test('a view that outlasts its time is ended', async () => {
  const { status, stderr } = await ballast(['drift', 'fund', '--db', database], {
    env: { BALLAST_VIEW_SECONDS: '0.001' },
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining('did not finish')]);
});
