import { copyFileSync, readFileSync } from 'node:fs';
import { ballastJson } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';

// These files were written by the first release, and must never be made again.
const fixture = (extension) => `test/compatibility/format-1.${extension}`;
const expected = JSON.parse(readFileSync(fixture('json'), 'utf8'));
const pathOf = scratchPaths();

async function expectSameBook(db) {
  const [verification, risk, { proposals }] = await Promise.all(
    [['verify'], ['risk', 'pension'], ['proposals', 'pension']].map((command) => ballastJson([...command, '--db', db])),
  );
  expect(verification).toMatchObject(expected.verification);
  expect(risk.surplus).toBeCloseTo(expected.surplus, 2);
  expect(risk.durationGap).toBeCloseTo(expected.durationGap, 6);
  expect(proposals.map(({ id, status, cost }) => ({ id, status, cost }))).toEqual(expected.proposals);
}

test('a database of the first format opens whole, with its snapshot and its key', async () => {
  const db = pathOf('ballast.db');
  copyFileSync(fixture('sqlite'), db);
  await expectSameBook(db);
  expect((await ballastJson(['keys', 'list', '--db', db])).keys).toMatchObject([{ name: 'auditor', role: 'reader' }]);
});

test('an export of the first format restores with the same hashes', async () => {
  const db = pathOf('ballast.db');
  await ballastJson(['import', fixture('jsonl'), '--db', db]);
  await expectSameBook(db);
});
