import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asLines, ballast, ballastJson, identified } from '../support/ballast.js';
import * as e from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';

const pathOf = scratchPaths();
const env = { BALLAST_DB: pathOf('ballast.db') };
const DAY = '2024-01-02';

// Two issuers have half of the assets each. The gap is about 6 years, inside ±7 of zero and outside ±7 of 20.
// The second portfolio has too little history for its limit to be evaluated.
beforeAll(() => {
  const events = identified(
    e.curveOn(DAY),
    ['A', 'B'].map((name) => e.bond(name, 0, '2030-01-02', { issuer: `Issuer ${name}` })),
    e.opened(),
    e.statement(DAY, '0', { A: '1000', B: '1000' }),
    e.policy({ durationGap: 7, maxIssuerPct: 40 }, [], { deliberateGap: { duration: 20 } }),
    e.opened({ portfolio: 'young' }),
    e.statement(DAY, '0', { A: '1000' }, { portfolio: 'young' }),
    e.policy({ maxExpectedShortfall: '10' }, [], {
      portfolio: 'young',
      expectedShortfall: { confidencePct: 99, window: 250 },
    }),
  );
  return ballastJson(['import', '-'], { env, input: asLines(events) });
});

const reasonOfYoung = async () => (await ballastJson(['risk', 'young'], { env })).breaches[0].reason;

test('a spreadsheet says whose limit is breached, where its band lies, and why one has no value', async () => {
  const csvOf = async (portfolio) => (await ballast(['risk', portfolio, '--format', 'csv'], { env })).stdout;
  const csv = await csvOf('fund');
  expect(csv).toContain(',Net,Bound,Note,Name,Center,Reason');
  expect(csv).toMatch(/,6\.0\d*,7,durationGap,,20,\r?$/m);
  const shares = [...csv.matchAll(/,([\d.]+),40,maxIssuerPct,([^,]*),/g)].map(([, pct, name]) => [name, Number(pct)]);
  expect(shares).toEqual(['Issuer A', 'Issuer B'].map((name) => [name, expect.closeTo(50, 9)]));
  expect((await csvOf('young')).replaceAll('""', '"')).toContain(await reasonOfYoung());
});

test("a pack's report says the same, and that the curve was stale", async () => {
  const pack = pathOf('pack');
  await ballastJson(['audit-pack', pack], { env });
  const report = readFileSync(join(pack, 'report.html'), 'utf8');
  const reason = await reasonOfYoung();
  for (const text of ['within ±7.0000 of 20.0000', '50.00%', 'at most 40.00%', reason, 'is stale'])
    expect(report.replace(/&#(\d+);/g, (_match, code) => String.fromCharCode(code))).toContain(text);
});
