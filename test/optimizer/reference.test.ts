import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getOrAdd } from '#basics';
import { propose } from '#optimizer';
import { given } from '../support/given.js';
import { bookEvents, bookPath, describeWithReference, expectedAfter, oracle } from '../support/reference.js';
import { forEachSolver } from './support.js';

const BOOKS = ['life-opening.jsonl', 'life-activity.jsonl'];

function judged(draft, books) {
  const folder = mkdtempSync(join(tmpdir(), 'ballast-proposal-'));
  try {
    const path = join(folder, 'proposal.json');
    writeFileSync(path, JSON.stringify({ id: 'P-1', ...draft }));
    return oracle('check', 'life', path, ...books.map(bookPath));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// A judgement takes seconds, and the solvers often find the same trades. Their bounds are checked one by one below.
const judgements = new Map();
function judgedOnce(draft, books) {
  const same = JSON.stringify({ ...draft, solver: null, lowerBound: null, binding: null, explanation: null });
  return getOrAdd(judgements, same, () => judged(draft, books));
}

describeWithReference('the life book', () => {
  forEachSolver('$name', (solver) => {
    test.each(BOOKS)('after %s, the proposal has no faults and costs within 0.1%% of the least', (last) => {
      const books = BOOKS.slice(0, BOOKS.indexOf(last) + 1);
      // The event store, which is not used here, is what drops duplicates.
      const events = new Map(books.flatMap(bookEvents).map((each) => [`${each.source} ${each.id}`, each]));
      const draft = propose(given(...events.values()).ledger, 'life', solver);
      const { leastCost } = expectedAfter(last);
      expect(judgedOnce(draft, books).faults).toEqual([]);
      expect(draft.status).toBe('proposed');
      expect(draft.lowerBound / leastCost).toBeCloseTo(1, 5);
      expect(draft.lowerBound).toBeLessThanOrEqual(draft.cost);
      expect(draft.cost).toBeLessThanOrEqual(1.001 * leastCost);
    });
  });
});
