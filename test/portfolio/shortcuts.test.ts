// Each quick path is held to the plain one that it stands in for.
import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { compiled, Decimal, decimalField, exactOf, exactSum, priceField } from '#basics';
import { resolveInstrument, termsSchema } from '#instruments';
import { Curve } from '#market';
import { EVENT_KINDS, Holdings, LEDGER_FORM } from '#portfolio';
import { history, replayed } from '../risk/histories.js';
import { bond, curveOn, opened, trade } from '../support/events.js';
import { given } from '../support/given.js';

const holds = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 20261221, numRuns });
const decimals = fc.stringMatching(/^-?[0-9]{1,17}(\.[0-9]{0,5}0{0,3})?$/);

test('a decimal is read as exact arithmetic reads it', () => {
  holds(2_000, decimals, (text) => {
    expect(decimalField.parse(text)).toBe(new Decimal(text).eq(0) ? '0' : new Decimal(text).toString());
  });
  const edges = ['9999.99999999999999999', '10000.00', '10000.00000000000000001', '-0.0', '0.00000000000000000001'];
  expect(edges.map((text) => priceField.safeParse(text).success)).toEqual([true, true, false, false, true]);
});

test('exact sums lose no digit, however large or fine their terms', () => {
  const terms = fc.array(fc.tuple(decimals, fc.constantFrom(1, -1)), { maxLength: 30 });
  holds(500, terms, fc.constantFrom(0, 2, 4), (signed, places) => {
    const quick = signed.reduce((sum, [text, sign]) => exactSum(sum, exactOf(text, places), sign), 0);
    const plain = signed.reduce((sum, [text, sign]) => sum.plus(new Decimal(text).times(sign)), new Decimal(0));
    expect(plain.times(10 ** places).eq(quick)).toBe(true);
  });
  expect(String(exactSum(Number.MAX_SAFE_INTEGER, 2))).toBe('9007199254740993');
});

test("a bond trade's cash is its exact cost rounded half away from zero, on a half cent too", () => {
  // On a coupon date nothing has accrued, so a third decimal of 5 in the price puts many costs exactly on a half.
  const quantity = fc.oneof(fc.constantFrom('100', '-300', '700'), fc.stringMatching(/^-?[1-9][0-9]{0,16}$/));
  const price = fc.stringMatching(/^[1-9][0-9]\.[0-9]{2}5$/);
  const day = fc.constantFrom('2024-02-15', '2024-03-01', '2024-08-13');
  holds(600, quantity, price, day, (quantity, price, day) => {
    const terms = bond('B', 4.125, '2034-02-15', { exDividendDays: 7 });
    const { ledger } = given(opened(), curveOn('2024-01-02'), terms, trade('T', 'B', quantity, price, day));
    const fund = ledger.portfolios.get('fund');
    const { pricing } = resolveInstrument(termsSchema.parse(terms.data));
    const cost = pricing.settlementAmount(new Decimal(quantity), new Decimal(price), fund.trades.get('T').settleDate);
    expect(new Holdings(ledger, fund, Infinity).bookedCash.toFixed(2)).toBe(cost.round(2).neg().toFixed(2));
  });
});

test('discounting a list equals discounting each day, whatever other days it holds', () => {
  const days = fc.uniqueArray(fc.integer({ min: -40, max: 40_000 }), { minLength: 1, maxLength: 200, size: 'max' });
  const curve = new Curve([0, 7, 91, 365, 3_652, 10_957], [0, 0.0002, -0.01, -0.05, -0.4, -1.3], 30);
  const discounted = (list) => {
    const amounts = new Float64Array(list.length).fill(1);
    curve.discountEach(Int32Array.from(list), amounts);
    return amounts;
  };
  holds(50, days, (list) => {
    list.sort((a, b) => a - b);
    discounted(list).forEach((factor, index) => {
      expect(Math.abs(factor / curve.discount(list[index]) - 1)).toBeLessThan(3e-15);
      expect(factor).toBe(discounted([list[index]])[0]);
    });
  });
});

test('compiled schemas read every kind of event as the plain ones do', () => {
  holds(20, history, (events) => {
    for (const { type, data } of events) {
      const { schema } = EVENT_KINDS[type];
      expect(compiled(schema).safeParse(data).data).toStrictEqual(schema.safeParse(data).data);
    }
  });
});

test('a ledger comes back whole from its parts, though it moved on while they were taken', () => {
  holds(30, history, (events) => {
    const ledger = replayed(events);
    const [parts, copy] = [LEDGER_FORM.split(ledger), (value) => deserialize(serialize(value))];
    const [expected, restored] = [copy(ledger), copy(parts.next().value)];
    for (const { trades } of ledger.portfolios.values()) trades.clear();
    for (const part of parts) LEDGER_FORM.join(restored, copy(part));
    expect(copy(restored)).toEqual(expected);
  });
});
