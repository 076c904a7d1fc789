import { termsAsData } from '#instruments';
import { refusalOf } from '../support/given.js';
import { termsOf } from './support.js';

const VALID = {
  bond: { couponPct: 4, maturity: '2030-05-15' },
  swap: { start: '2025-01-15', maturity: '2030-01-15', fixedPct: 4 },
};

test('terms take their defaults, and are written back as they can be read', () => {
  const stub = { accrualStart: '1970-01-01', firstCoupon: '1970-11-15' };
  const named = { instrument: 'X', currency: 'USD' };
  expect(termsAsData(termsOf('bond', { ...VALID.bond, ...stub }))).toEqual({
    ...named,
    ...VALID.bond,
    ...stub,
    kind: 'bond',
    frequency: 2,
    dayCount: 'ACT/ACT',
    spreadBp: 0,
  });
  expect(termsAsData(termsOf('swap', VALID.swap))).toEqual({
    ...named,
    ...VALID.swap,
    kind: 'swap',
    frequency: 1,
    dayCount: 'ACT/360',
    floating: 'overnight',
  });
});

test.each([
  ['bond', { couponPct: 425 }, 'couponPct', /outside 0 to 100.*write 4\.25 for 4\.25%/],
  ['bond', { couponPct: -1 }, 'couponPct', /outside 0 to 100/],
  ['bond', { couponPct: '4' }, 'couponPct', /JSON number, with no quotes/],
  ['bond', { coupon: 4 }, 'coupon', /nearest known field is "couponPct"/],
  ['bond', { maturity: undefined }, 'maturity', /required/],
  ['bond', { maturity: '2030-02-30' }, 'maturity', /real calendar date/],
  ['bond', { frequency: 5 }, 'frequency', /not one of 1, 2, 3, 4, 6, 12/],
  ['bond', { dayCount: 'ACT/365' }, 'dayCount', /not one of.*"ACT\/365F"/],
  ['bond', { calendar: 'NYSE' }, 'calendar', /not one of "US", "TARGET", "UK"/],
  ['bond', { currency: 'usd' }, 'currency', /ISO code/],
  ['bond', { spreadBp: 20_000 }, 'spreadBp', /basis points/],
  ['bond', { accrualStart: '2030-05-15' }, 'accrualStart', /before the maturity, 2030-05-15/],
  ['bond', { firstCoupon: '2025-05-15' }, 'accrualStart', /Add accrualStart/],
  ['bond', { accrualStart: '2025-05-15', firstCoupon: '2025-05-15' }, 'firstCoupon', /after accrualStart/],
  ['bond', { accrualStart: '2025-05-15', firstCoupon: '2030-11-15' }, 'firstCoupon', /no later than the maturity/],
  ['bond', { accrualStart: '2025-01-10', firstCoupon: '2025-06-15' }, 'firstCoupon', /2025-05-15 and 2025-11-15/],
  ['bond', { exDividendDays: 1.5 }, 'exDividendDays', /whole number/],
  ['bond', { exDividendDays: -1 }, 'exDividendDays', /outside 0 to 60/],
  ['bond', { exDividendDays: 28, frequency: 12 }, 'exDividendDays', /whole coupon period\. Give at most 27/],
  ['bond', { exDividendDays: 16, frequency: 12, calendar: 'UK' }, 'exDividendDays', /Give at most 15/],
  ['bond', { calls: [{ date: '2027-05-15', price: 100 }] }, 'volBp', /"X" has calls or puts, and no volatility/],
  ['bond', { puts: [{ date: '2027-05-15', price: 100 }] }, 'volBp', /Add volBp/],
  ['swap', { maturity: '2025-01-15' }, 'maturity', /after its start, 2025-01-15/],
  ['swap', { fixedPct: 425 }, 'fixedPct', /write 4\.25 for 4\.25%/],
  ['swap', { floating: '1M' }, 'floating', /not one of "overnight", "3M", "6M"/],
  ['swap', { calendar: 'US' }, 'calendar', /Unknown field/],
  ['warrant', {}, 'kind', /supported kinds are "bond", "swap", .*not "warrant"/],
])('a %s with %j is refused at %s', (kind, change, path, message) => {
  const [fault] = refusalOf(() => termsOf(kind, { ...VALID[kind], ...change })).faults;
  expect(fault).toMatchObject({ path, message: expect.stringMatching(message) });
});
