import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A folder of reference books, with an independent valuation of them. It is not part of the repository. */
export const REFERENCE = process.env.BALLAST_REFERENCE_DATA;

/** Jest reports these as skipped where the folder is not given. */
export const describeWithReference = REFERENCE ? describe : describe.skip;

export const bookPath = (name) => join(REFERENCE, 'books', name);

export function bookEvents(name) {
  return readFileSync(bookPath(name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function expectedAfter(name) {
  return JSON.parse(readFileSync(bookPath('life-expected.json'), 'utf8'))[`after ${name}`];
}

/** Runs the QuantLib valuation that comes with the reference books. */
export function oracle(...args) {
  const script = join(REFERENCE, 'reference', 'oracle.py');
  const { stdout, stderr } = spawnSync('/usr/bin/python3', ['-B', script, ...args], { encoding: 'utf8' });
  if (!stdout) throw new Error(`The oracle failed: ${stderr}`);
  return JSON.parse(stdout);
}

/** Values within 1e-8 of assets, durations within 1e-6, convexities within 1e-3. */
export function expectSameRisk(actual, expected) {
  const within = (tolerance, pick) => expect(Math.abs(pick(actual) - pick(expected))).toBeLessThanOrEqual(tolerance);
  const money = 1e-8 * Math.abs(expected.assets.value);
  expect(actual.date).toBe(expected.date);
  for (const side of ['assets', 'liabilities']) {
    within(money, (risk) => risk[side].value);
    within(money, (risk) => risk[side].dv01);
    within(1e-6, (risk) => risk[side].duration);
    within(1e-3, (risk) => risk[side].convexity);
  }
  within(money, (risk) => risk.assets.cash);
  within(money, (risk) => risk.surplus);
  within(1e-8, (risk) => risk.fundingRatio);
  within(1e-6, (risk) => risk.durationGap);
  within(1e-3, (risk) => risk.convexityGap);
  expect(actual.keyRates.map(({ tenor }) => tenor)).toEqual(expected.keyRates.map(({ tenor }) => tenor));
  expected.keyRates.forEach((_key, index) => {
    for (const figure of ['assets', 'liabilities', 'gap']) within(1e-6, (risk) => risk.keyRates[index][figure]);
  });
}
