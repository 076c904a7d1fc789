import { figuresHold, loadSolver, propose } from '#optimizer';
import * as e from '../support/events.js';
import { given } from '../support/given.js';
import { smallFund } from '../support/small-fund.js';

const { ledger } = given(smallFund(), e.policy({ durationGap: 0.5 }, [{ swap: '20Y', costBp: 10 }]));
const draft = propose(ledger, 'fund', await loadSolver('highs'));

test("a proposal's own figures hold", () => {
  expect([draft.status, figuresHold(ledger, draft)]).toEqual(['proposed', true]);
});

describe.each(['before', 'after'])('they do not once its report %s has', (side) => {
  test.each([
    ['another surplus', (report) => (report.surplus += 1)],
    ['another funding ratio', (report) => (report.fundingRatio += 0.001)],
    ['another duration gap', (report) => (report.durationGap += 0.001)],
    ['another convexity gap', (report) => (report.convexityGap += 0.01)],
    ['another key-rate gap', (report) => (report.keyRates[3].gap += 0.001)],
    ['a key rate more', (report) => report.keyRates.push(report.keyRates[0])],
    ['a key rate fewer', (report) => report.keyRates.pop()],
  ])('%s', (_name, forge) => {
    const forged = structuredClone(draft);
    forge(forged[side]);
    expect(figuresHold(ledger, forged)).toBe(false);
  });
});
