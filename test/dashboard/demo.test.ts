import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { clientOf } from '../support/ballast.js';
import { eventually, scratchPaths } from '../support/scratch.js';

const pathOf = scratchPaths();

test('the served demo has a breach to decide, moving rates and a desk that fills, and cleans up on Ctrl-C', async () => {
  const folder = pathOf('tmp');
  mkdirSync(folder);
  const child = spawn(process.execPath, ['bin/ballast.js', 'demo', '--serve', '--port', '0'], {
    env: { TMPDIR: folder },
  });
  const closed = once(child, 'close');
  const said = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (said[name] += text));
  try {
    const service = clientOf(await eventually(() => /dashboard is at (\S+)\n/.exec(said.stdout)[1], 150_000));
    const pension = async () => (await service.get('/v1/overview?portfolio=generated-pension')).portfolios[0];
    expect(await service.get('/')).toContain('dashboard.js');
    expect((await service.get('/v1/overview')).total).toBe(4);
    expect((await service.get('/v1/portfolios/generated-life/value-at-risk?method=historical')).window).toBe(250);
    const first = await pension();
    expect(first.state).toBe('breach');

    const { id } = await eventually(async () => service.post(`/v1/proposals/${(await pension()).proposal.id}/approve`));
    await eventually(async () => expect((await service.get(`/v1/proposals/${id}`)).status).toBe('executed'));
    expect(Math.abs((await pension()).risk.durationGap)).toBeLessThan(0.25);
    const { events } = await service.get('/v1/events/search?type=curve.published&limit=1');
    expect(events[0].position).toBeGreaterThan(first.position);
  } finally {
    child.kill('SIGINT');
  }
  expect([await closed, said.stderr, readdirSync(folder)]).toEqual([[0, null], '', []]);
}, 240_000);
