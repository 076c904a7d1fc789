import { readFileSync } from 'node:fs';
import { ballastJson } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';

// This pack was written by the first release that had packs, and must never be made again.
const PACK = 'test/compatibility/pack-1';
const HEAD = { position: 26, hash: '424224fc5dc23637ddf4ed8d66b08612e5f39952040a063e85eee1b83550ba69' };
const pathOf = scratchPaths();

test("a pack of the first version is verified with the first release's proposal, and restores with the same figures", async () => {
  const db = pathOf('ballast.db');
  expect(await ballastJson(['verify', PACK, '--proposals'])).toMatchObject({ ok: true, ...HEAD });
  await ballastJson(['import', PACK, '--db', db]);
  // Its first 24 events are those of the first release. Cash for their date was recorded a day late.
  const { surplus } = JSON.parse(readFileSync('test/compatibility/format-1.json', 'utf8'));
  expect((await ballastJson(['replay', 'pension', '--known', 'then', '--db', db])).restated).toMatchObject([
    { position: 24, knownThen: { surplus: expect.closeTo(surplus, 2) }, surplusChange: expect.closeTo(1000, 2) },
  ]);
  expect(await ballastJson(['trail', 'P-19', '--db', db])).toMatchObject({
    proposal: { engine: '0.1.0', status: 'executed' },
    breach: { event: { type: 'policy.set', position: 8 } },
    decisions: [{ verdict: 'approved', event: { position: 20 } }],
    orders: Array(4).fill({ unfilled: '0' }),
  });
});
