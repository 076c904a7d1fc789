import { bond, cancel, curveOn, deposit, opened, trade } from '../support/events.js';
import { given } from '../support/given.js';

const fiveYear = bond('5Y', 4, '2029-02-15');

test('a cancelled trade takes its coupons with it', () => {
  const book = given(opened(), fiveYear, deposit('2024-02-15', '1000000'), curveOn('2024-09-01'));
  expect(book.when(trade('T1', '5Y', '500000', '100', '2024-02-15')).cash).toBe('510000');
  expect(book.when(cancel('T1')).cash).toBe('1000000');
});
