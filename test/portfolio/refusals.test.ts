import { emptyLedger, factOf, readEach, readSubmission, supposing } from '#portfolio';
import * as e from '../support/events.js';
import { given, NOW, refusalOf } from '../support/given.js';
import { record, retyped } from './recording.js';

const DAY = '2024-03-01';
const start = () =>
  given(
    e.opened(),
    e.curveOn(DAY),
    e.bond('note', 4, '2029-02-15'),
    e.bond('bund', 2, '2029-02-15', { currency: 'EUR' }),
    e.swap('S', 4, DAY, '2030-03-01'),
    e.trade('T1', 'note', '1000', '99', DAY),
    e.trade('gone', 'note', '1000', '99', DAY),
    e.cancel('gone'),
  );
const buy = (more) => e.trade('T2', 'note', '1000', '99', DAY, more);
const par = (rates) => {
  const points = Object.entries(rates).map(([tenor, ratePct]) => ({ tenor, ratePct }));
  return e.event('curve.published', { curve: 'USD', currency: 'USD', date: DAY, kind: 'par', points });
};
const redeemed = (instrument, date) => e.event('instrument.redeemed', { instrument, date, price: '100' });
const offer = (instrument) => ({ instrument, costBp: 1 });
const flows = (count) => Array(count).fill({ date: '2030-01-01', amount: '1' });
const correction = (event) => retyped('instrument.corrected', event);

test.each([
  ['invalid-field', 'data.quantiy', /nearest known field is "quantity"/, buy({ quantiy: 1 })],
  ['invalid-field', 'data.tradeDate', /"2024-02-30" is not a date.*YYYY-MM-DD/, buy({ tradeDate: '2024-02-30' })],
  ['invalid-field', 'data.quantity', /"1,000".*no separators/, buy({ quantity: '1,000' })],
  ['invalid-field', 'data.quantity', /zero/, buy({ quantity: 0 })],
  ['invalid-field', 'data.settleDate', /before its date/, buy({ settleDate: '2024-02-29' })],
  ['invalid-field', 'data.price', /needs its clean price/, buy({ price: undefined })],
  ['invalid-field', 'data.price', /as fees/, buy({ instrument: 'S' })],
  ['invalid-field', 'data.points[0].ratePct', /425.*write 4.25/, e.curveOn(DAY, 425)],
  ['invalid-field', 'data.points[0].ratePct', /no quotes/, e.curveOn(DAY, '4.25')],
  ['invalid-field', 'data.points', /empty/, par({})],
  ['invalid-field', 'data.kind', /"par" or "zero"/, e.curveOn(DAY, 4, { kind: 'forward' })],
  ['invalid-field', 'data.compounding', /required/, e.curveOn(DAY, 4, { compounding: undefined })],
  ['invalid-field', 'data.currency', /ISO code/, e.opened({ currency: 'usd' })],
  ['invalid-field', 'data.cashflows', /most allowed is 100000/, e.liabilities(DAY, {}, { cashflows: flows(100_001) })],
  ['invalid-field', 'data.cashflows[0].date', /2299/, e.liabilities(DAY, { '2300-01-01': '1' })],
  ['invalid-field', 'data.keyRates[1]', /shortest first/, e.policy({}, [], { keyRates: ['1Y', '12M'] })],
  // On most dates these weeks end before the 50 years do, because of the leap days between.
  ['invalid-field', 'data.keyRates[1]', /shortest first/, e.policy({}, [], { keyRates: ['50Y', '2608W'] })],
  ['invalid-field', 'data.targets.minCash', /looser/, e.policy({ minCash: 5 }, [], { targets: { minCash: 4 } })],
  ['invalid-field', 'data.universe[1]', /twice/, e.policy({}, [offer('note'), offer('note')])],
  ['invalid-field', 'data.universe[0]', /one of instrument and swap/, e.policy({}, [{ costBp: 1 }])],
  ['invalid-field', 'data', /Expected an object/, e.event('cash.moved', [])],
  ['unknown-type', 'type', /nearest is "trade.booked"/, retyped('trade.boked', buy())],
  ['reserved', 'type', /Only Ballast/, e.event('proposal.approved', {})],
  ['reserved', 'source', /another source/, { ...buy(), source: 'ballast' }],
  ['attributes-too-large', '', /8192/, { ...buy(), note: 'x'.repeat(8192) }],
  ['curve-not-fitted', 'data.points[1].ratePct', /Check this rate/, par({ '10Y': 1, '30Y': 40 })],
  ['duplicate-pillar', 'data.points[1].tenor', /Keep one/, par({ '12M': 4, '1Y': 4 })],
  ['currency-mismatch', 'data.currency', /in USD, not EUR/, e.curveOn(DAY, 4, { currency: 'EUR' })],
  ['currency-mismatch', 'data.curve', /in USD, not EUR/, e.opened({ portfolio: 'euro', currency: 'EUR' })],
  ['currency-mismatch', 'data.instrument', /use a portfolio in EUR/, buy({ instrument: 'bund' })],
  ['currency-mismatch', 'data.positions[1].instrument', /EUR/, e.statement(DAY, '0', { note: 1, bund: 1 })],
  ['currency-mismatch', 'data.universe[0].instrument', /EUR/, e.policy({}, [offer('bund')])],
  ['unknown-instrument', 'data.instrument', /Did you mean "note".*instrument.defined/, buy({ instrument: 'nite' })],
  ['unknown-instrument', 'data.instrument', /no instrument "X"/, e.quote('X', DAY, '99')],
  ['unknown-instrument', 'data.instrument', /no instrument "X"/, correction(e.bond('X', 4, '2030-01-01'))],
  ...[buy(), e.cancel('T1'), e.deposit(DAY, 1), e.statement(DAY, 1), e.liabilities(DAY, {}), e.policy({})].map(
    ({ type, data }) => [
      'unknown-portfolio',
      'data.portfolio',
      /"fund"/,
      e.event(type, { ...data, portfolio: 'find' }),
    ],
  ),
  ['unknown-trade', 'data.tradeId', /book the trade first/, e.cancel('T9')],
  ['unknown-trade', 'data.tradeId', /book the trade first/, retyped('trade.corrected', buy())],
  ['trade-cancelled', 'data.tradeId', /at position 8/, e.cancel('gone')],
  ['trade-exists', 'data.tradeId', /trade.corrected/, buy({ tradeId: 'T1' })],

  ['unknown-publication', 'data.corrects', /Check the id/, e.curveOn(DAY, 4, { corrects: 'e-1' })],
  ['unknown-publication', 'data.date', /2024-03-02/, e.event('curve.withdrawn', { curve: 'USD', date: '2024-03-02' })],
  ['instrument-ended', 'data.settleDate', /2029-02-15/, buy({ settleDate: '2029-02-15' })],
  ['instrument-ended', 'data.date', /2029-02-15/, redeemed('note', '2029-02-16')],
  ['instrument-exists', 'data.couponPct', /instrument.corrected/, e.bond('note', 5, '2029-02-15')],
  ['instrument-in-use', 'data.currency', /new instrument/, correction(e.bond('note', 4, DAY, { currency: 'EUR' }))],
  ['portfolio-exists', 'data.portfolio', /new id/, e.opened({ swapCurve: 'OIS' })],
  ['wrong-kind', 'data.instrument', /no price/, e.quote('S', DAY, '99')],
  ['wrong-kind', 'data.instrument', /no price/, redeemed('S', DAY)],
  ['wrong-kind', 'data.universe[0].costBp', /given as costBp/, e.policy({}, [{ instrument: 'S', costPerContract: 1 }])],
  ...[e.curveOn('2204-03-01'), e.quote('note', '2204-03-01', 99), e.statement('2204-03-01', 0)].map((event) => [
    ...['date-ahead', 'data.date', /ahead of the clock/, event],
  ]),
])('%s at "%s" says %s, and changes nothing', (code, path, fix, event) => {
  const book = start();
  const refusal = refusalOf(() => book.when(event));
  expect([refusal.code, refusal.faults[0]]).toEqual([code, { path, message: expect.stringMatching(fix) }]);
  expect(book.ledger).toEqual(start().ledger);
});

test('a curve may be one day ahead of the clock, and no more', () => {
  const publish = (date) => record(emptyLedger(), e.curveOn(date), { recordedAt: '2024-03-01T23:59:59.000Z' });
  expect(publish('2024-03-02').kind).toBe('curve');
  expect(refusalOf(() => publish('2024-03-03')).code).toBe('date-ahead');
});

test("a batch's refusal names each bad event and its field", () => {
  const batch = [{ id: 'a', ...buy() }, { id: 'b', ...buy({ quantity: '1,000' }) }, buy(), null];
  const { message, faults } = refusalOf(() => readEach(batch, readSubmission, (event) => event));
  expect(message).toMatch(/^event "b", data.quantity: "1,000" is not a decimal/);
  expect(faults.map(({ index, path }) => `${index} ${path}`)).toEqual(['1 data.quantity', '2 id', '3 ']);
});

test('the same portfolio or terms again change nothing', () => {
  const { ledger } = start().when(e.opened({ swapCurve: 'USD' }), e.bond('note', 4, '2029-02-15', { frequency: 2 }));
  expect(ledger).toEqual({ ...start().ledger, position: 10 });
});

test('supposed facts leave no trace, even when one is refused', () => {
  const { ledger } = start();
  const fact = factOf('trade.booked', buy().data);
  expect(supposing(ledger, [fact], NOW, () => ledger.portfolios.get('fund').trades.size)).toBe(2);
  expect(refusalOf(() => supposing(ledger, [fact, fact], NOW, () => 0)).code).toBe('trade-exists');
  expect(ledger).toEqual(start().ledger);
});
