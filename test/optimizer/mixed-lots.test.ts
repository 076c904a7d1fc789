import { readFileSync } from 'node:fs';
import { propose } from '#optimizer';
import { given } from '../support/given.js';
import { forEachSolver } from './support.js';

// A made-up fund at negative rates, whose positions are none of them whole lots.
const events = readFileSync('test/optimizer/euro-fund.jsonl', 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

forEachSolver('$name', (solver) => {
  test.each([
    [10_000, 100_000],
    [100_000, 100_000],
  ])('bond lots of %d and swap lots of %d cost within 0.1%% of the bound', (bondLot, swapLot) => {
    const policy = structuredClone(events.at(-1));
    for (const entry of policy.data.universe) entry.lot = entry.swap ? swapLot : bondLot;
    const { cost, lowerBound } = propose(given(events, policy).ledger, 'o0', solver);
    expect(cost / lowerBound - 1).toBeLessThan(0.001);
  });
});
