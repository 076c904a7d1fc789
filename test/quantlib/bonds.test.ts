import { Decimal } from '#basics';
import { flowsForBuyer, spreadFor } from '#instruments';
import { dayText } from '#market';
import { bondOf, calculate, noRates } from '../instruments/support.js';
import { curveOf, day, expectWithin } from '../market/support.js';
import { casesOf, named } from './values.js';

const label = ({ terms }) => Object.values(terms).join(' ');
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

describe.each(named(casesOf('bonds'), label))('bond %s', (_name, expected) => {
  const { terms, settlements } = expected;

  test("pays QuantLib's flows", () => {
    const from = day(expected.from);
    const { flows } = bondOf(terms).project(from, noRates);
    expect(flows).toHaveLength(expected.count);
    expect(sum(flows.map((flow) => flow.day - from))).toBe(expected.paidDaySum);
    expectWithin(1e-10, 100 * sum(flows.map((flow) => flow.amount)), expected.total);
    const ends = [...flows.slice(0, 2), ...flows.slice(-2)];
    [...expected.first, ...expected.last].forEach(([date, amount], index) => {
      expect(dayText(ends[index].day)).toBe(date);
      expectWithin(1e-11, 100 * ends[index].amount, amount);
    });
  });

  test("has QuantLib's price, accrued interest, durations and convexity at a yield", () => {
    for (const [date, yieldPct, price, accrued, macaulay, modified, convexity] of settlements) {
      const answer = calculate(terms, date, { yieldPct });
      expectWithin(1e-11, answer.accrued, accrued);
      expectWithin(1e-10, answer.price, price);
      expectWithin(1e-11, answer.macaulayDuration, macaulay);
      expectWithin(1e-11, answer.modifiedDuration, modified);
      expectWithin(1e-9, answer.convexity, convexity);
    }
  });

  test("finds the yield behind QuantLib's price, and settles for its dirty price", () => {
    for (const [date, yieldPct, price, accrued, macaulay] of settlements) {
      // On thirty-day months no time is left between the 30th and the 31st, and every yield gives one price.
      if (macaulay > 0) expectWithin(1e-8, calculate(terms, date, { price }).yieldPct, yieldPct);
      const amount = bondOf(terms).pricing.settlementAmount(new Decimal(1e6), new Decimal(price), day(date));
      expectWithin(1e-7, amount.toNumber(), 1e4 * (price + accrued));
    }
  });
});

test.each(named(casesOf('spreads'), label))("a quote gives QuantLib's Z-spread, %s", (_name, expected) => {
  const [bond, curve] = [bondOf(expected.terms), curveOf(expected.quotes)];
  const dirty = expected.price / 100 + bond.pricing.accrued(curve.date);
  expectWithin(1e-12, spreadFor(flowsForBuyer(bond, curve.date, noRates), curve, dirty), expected.spread);
});
