import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asLines, ballast, ballastJson, identified } from '../support/ballast.js';
import * as e from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';

const pathOf = scratchPaths();
const env = { BALLAST_DB: pathOf('ballast.db') };
const WARNING = 'The book has no liabilities before 2024-01-04, so the surplus and gaps of the 2 dates before';

// At rates of zero the surplus is 1,000, then 1,000 − 900, then 50 more.
beforeAll(() => {
  const events = [
    e.opened(),
    e.statement('2024-01-02', '1000'),
    e.liabilities('2024-01-04', { '2030-01-02': '900' }),
    e.deposit('2024-01-05', '50'),
    ...['02', '03', '04', '05'].map((day) => e.curveOn(`2024-01-${day}`, 0)),
  ];
  return ballastJson(['import', '-'], { env, input: asLines(identified(events)) });
});

test.each(['now', 'then'])('as known %s, a replay warns of dates that precede the liabilities', async (known) => {
  const replay = async (...more) => (await ballast(['replay', 'fund', '--known', known, ...more], { env })).stdout;
  expect(await replay()).toContain(`Warning: ${WARNING}`);
  expect(await replay('--from', '2024-01-04')).not.toContain('Warning:');
});

test("a pack's report says so too, and its chart starts after them", async () => {
  const pack = pathOf('pack');
  await ballastJson(['audit-pack', pack], { env });
  const report = readFileSync(join(pack, 'report.html'), 'utf8');
  expect(report).toContain(WARNING);
  const labels = [...report.matchAll(/<text[^>]*>([\d,-]+)<\/text>/g)].map(([, text]) => text);
  expect(labels).toEqual(['100', '150', '2024-01-04', '2024-01-05']);
});
