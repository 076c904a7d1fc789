import { Decimal, decimalField, decimalText, priceField, roundToMinorUnit, validated } from '#basics';
import { refusalOf } from '../support/given.js';

test.each([
  ['2.675', 'USD', '2.68'],
  ['-2.675', 'USD', '-2.68'],
  ['2.665', 'EUR', '2.67'],
  ['-0.004', 'USD', '0'],
  ['2.5', 'JPY', '3'],
  ['-2.5', 'JPY', '-3'],
  ['1.0005', 'KWD', '1.001'],
  ['1.00005', 'CLF', '1.0001'],
])('%s %s rounds to %s', (amount, currency, rounded) => {
  expect(decimalText(roundToMinorUnit(new Decimal(amount), currency))).toBe(rounded);
});

test.each([
  ['1000.50', '1000.5'],
  [1000.5, '1000.5'],
  ['+007', '7'],
  ['-0.00', '0'],
  ['.5', '0.5'],
  ['1e6', '1000000'],
  [1e-7, '0.0000001'],
  ['999999999999999999.00000000000000000001', '999999999999999999.00000000000000000001'],
])('the decimal %p is read as %p', (input, text) => {
  expect(validated(decimalField, input)).toBe(text);
});

test.each([
  ...['1,000', '1 000', ' 1', '', '$5', '0x10', '1_000', 'NaN', '1.2.3', '١'].map((text) => [text, /no separators/]),
  ...[null, true, NaN, Infinity, {}].map((value) => [value, /Expected a decimal/]),
  ['1e18', /18 digits before/],
  ['1e-21', /20 digits after/],
  [undefined, /required/],
])('%p is refused as a decimal', (input, message) => {
  expect(refusalOf(() => validated(decimalField, input)).message).toMatch(message);
});

test.each(['0', '-1', '10000.01'])('%s is refused as a price', (price) => {
  expect(refusalOf(() => validated(priceField, price)).message).toMatch(/price per 100/);
});
