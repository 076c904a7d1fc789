import { objectionsNow } from '#optimizer';
import { evolve, factOf, proposalIn } from '#portfolio';
import { curveOn, deposit, event, liabilities, policy, statement, swap, trade } from '../support/events.js';
import { NOW } from '../support/given.js';
import { fund, inYears, proposed, solvers, strip, TODAY } from './support.js';

const LIMITS = { durationGap: 0.2 };
const owing = (amount) => liabilities(TODAY, { [inYears(10)]: amount });
const Z10 = { instrument: 'Z10', costBp: 5 };
const SWAP = { swap: '10Y', costBp: 4 };

/** What stands against a recorded proposal once more events have come. */
function objectionsAfter(scene, ...events) {
  const { ledger } = scene;
  const record = (type, data) => {
    const position = ledger.position + 1;
    evolve(ledger, factOf(type, data), {
      position,
      id: `own-${position}`,
      source: null,
      recordedAt: NOW,
      actor: 'test',
    });
  };
  record('proposal.made', { id: 'P', ...proposed(scene, solvers[0]) });
  record('proposal.approved', { portfolio: 'fund', proposal: 'P' });
  const { position } = scene.when(...events).ledger;
  const objections = objectionsNow(ledger, proposalIn(ledger, 'P'));
  expect(ledger.position).toBe(position);
  return objections;
}

const tooShort = (entry) => fund(strip(10), deposit(TODAY, '1000000'), owing('1000000'), policy(LIMITS, [entry]));
const tooLong = (entry) =>
  fund(strip(10), statement(TODAY, '9000', { Z10: '1000000' }), owing('500000'), policy(LIMITS, [entry]));

test.each([Z10, SWAP])('nothing stands against a fresh proposal in %j', (entry) => {
  expect(objectionsAfter(tooShort(entry))).toEqual([]);
});

test('a move that passes the target but not the limit is no objection', () => {
  expect(objectionsAfter(tooShort(Z10), owing('1010000'))).toEqual([]);
});

test('a move that passes the limit is named', () => {
  // 10 × 0.67032 × (986,000 − 1,100,000) ÷ 999,669.53
  expect(objectionsAfter(tooShort(Z10), owing('1100000'))).toEqual([
    'durationGap would be -0.7644, against a limit of 0.2',
  ]);
});

test('trades are priced on the present curve', () => {
  // At no interest the 986,000 of face costs more than the 900,000 that is left.
  const events = [deposit(TODAY, '-100000'), curveOn(TODAY, 0)];
  expect(objectionsAfter(tooShort(Z10), events)).toEqual(['cash would be overdrawn']);
});

test('only what is unfilled is counted', () => {
  expect(objectionsAfter(tooShort(Z10), trade('f', 'Z10', '500000', '67', TODAY, { proposal: 'P' }))).toEqual([]);
});

test('a sale of what has since been sold would be short', () => {
  expect(objectionsAfter(tooLong(Z10), trade('t', 'Z10', '-900000', '67', TODAY))).toContain('"Z10" would be short');
});

test('a sale may leave a position above its cap', () => {
  expect(objectionsAfter(tooLong({ ...Z10, maxQuantity: '1000' }))).toEqual([]);
});

test.each([Z10, SWAP])('%j must still be in the universe', (entry) => {
  expect(objectionsAfter(tooShort(entry), policy(LIMITS, []))).toEqual([
    expect.stringMatching(/has left the universe$/),
  ]);
});

test.each([
  ['a purchase', tooShort, Z10],
  ['a receiver swap', tooShort, SWAP],
  ['a payer swap', tooLong, SWAP],
])('%s must keep within a cap that has been lowered', (_name, book, entry) => {
  const lowered = policy(LIMITS, [{ ...entry, maxQuantity: '100000' }]);
  expect(objectionsAfter(book(entry), lowered)).toEqual([expect.stringMatching(/would pass its maxQuantity$/)]);
});

test('another swap from the same entry uses up the cap', () => {
  const other = [swap('S', 4, TODAY, '2025-01-08', { offeredAs: '10Y' }), trade('s', 'S', '500000', undefined, TODAY)];
  const objections = objectionsAfter(tooShort({ ...SWAP, maxQuantity: '1000000' }), other);
  expect(objections).toEqual([expect.stringMatching(/would pass its maxQuantity$/)]);
});

test('a bond that has been redeemed cannot be traded', () => {
  const redeemed = event('instrument.redeemed', { instrument: 'Z10', date: TODAY, price: '70' });
  expect(objectionsAfter(tooShort(Z10), redeemed)).toEqual(['"Z10" has matured or been redeemed']);
});

test('a later statement would absorb the trades', () => {
  const objections = objectionsAfter(tooShort(Z10), statement('2025-01-02', '1000000'));
  expect(objections).toContain('a statement later than 2025-01-01 has been recorded');
});
