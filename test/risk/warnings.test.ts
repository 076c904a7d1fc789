import * as e from '../support/events.js';
import { given } from '../support/given.js';

const [DAY, LATER] = ['2025-01-01', '2025-02-01'];
const start = (...events) =>
  given(e.opened(), e.curveOn(DAY), e.bond('Z', 0, '2027-01-01'), e.statement(DAY, '1000', { Z: '1000' }), ...events);
const codes = (book) => book.risk().warnings.map(({ code }) => code);
const swapped = [e.swap('S', 4, DAY, '2025-03-01'), e.trade('T1', 'S', '-100', undefined, DAY)];
const redeemed = (date) => e.event('instrument.redeemed', { instrument: 'Z', date, price: '100' });

test.each([
  [[], swapped],
  [['short-position'], [e.trade('T1', 'Z', '-1001', '90', DAY)]],
  [['overdraft'], [e.deposit(LATER, '-1000.01')]],
  [['negative-assets', 'overdraft'], [e.deposit(LATER, '-5000')]],
  [['trade-after-end'], [e.trade('T1', 'Z', '10', '90', LATER), redeemed(LATER)]],
  [['stated-after-end'], [redeemed(DAY)]],
  [['stated-after-end'], [e.bond('old', 4, '2015-01-01'), e.statement(DAY, '0', { old: '5' })]],
  [[], [e.bond('old', 4, '2015-01-01'), e.statement(DAY, '0', { old: '0' })]],
  [[], [e.curveOn('2027-01-01')]],
  [['stand-in-fixing'], [...swapped, e.curveOn(LATER)]],
  [['quote-without-curve'], [e.quote('Z', '2024-12-31', '90')]],
  [['unusual-spread'], [e.quote('Z', DAY, '9.2')]],
  [['liability-flows-ignored'], [e.liabilities(LATER, { [LATER]: '5' })]],
  [['statement-after-valuation'], [e.statement(LATER, '5')]],
])('case %# is recorded, with the warnings %j', (expected, events) => {
  expect(codes(start(events))).toEqual(expected);
});

test('a warning names its instrument, and goes when its cause does', () => {
  const book = start(e.trade('T1', 'Z', '-1250', '90', DAY));
  expect(book.risk().warnings).toMatchObject([{ instrument: 'Z', message: expect.stringMatching(/short by 250/) }]);
  expect(codes(book.when(e.cancel('T1')))).toEqual([]);
});

test.each([
  ['liabilityCurve', [e.liabilities(DAY, { '2025-03-01': '5' })]],
  ['swapCurve', swapped],
])('an older %s is flagged only while something is valued on it', (role, events) => {
  const book = given(e.opened({ [role]: 'B' }), e.curveOn(DAY, 4, { curve: 'B' }), e.curveOn(DAY), events);
  expect(codes(book)).not.toContain('older-curve');
  expect(codes(book.when(e.curveOn(LATER)))).toContain('older-curve');
  expect(codes(book.when(e.curveOn('2025-03-01')))).not.toContain('older-curve');
});

test('more than 20 warnings of a kind are counted', () => {
  const ids = Array.from({ length: 23 }, (_, index) => `B${index}`);
  const book = start(ids.map((id) => e.bond(id, 4, '2030-01-01')));
  const { warnings } = book.when(e.statement(DAY, '1000', Object.fromEntries(ids.map((id) => [id, '-1'])))).risk();
  expect(warnings.slice(20)).toEqual([{ code: 'short-position', message: 'There are 3 more like these.' }]);
});
