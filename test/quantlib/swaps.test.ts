import { parRatePct } from '#instruments';
import { weekday } from '#market';
import { swapOf, termsOf } from '../instruments/support.js';
import { curveOf, day, expectWithin } from '../market/support.js';
import { casesOf, named } from './values.js';

const cases = named(casesOf('swaps'), ({ terms, age }) => `${age} ${Object.values(terms).join(' ')}`);
const total = (flows, weight = (flow) => (flow.kind === 'reset' ? 0 : 1)) =>
  flows.reduce((sum, flow) => sum + flow.amount * weight(flow), 0);

function ratesOf({ terms, age, fixingsPct, quotes, earlier }) {
  const [curve, start] = [curveOf(quotes), day(terms.start)];
  const before = earlier && curveOf(earlier);
  const isMissing = (at) => at > curve.date || age === 'unfixed' || (age === 'gaps' && weekday(at) % 6 === 0);
  return {
    curve,
    fixingPct: (index, at) =>
      index !== terms.floating || isMissing(at) ? undefined : fixingsPct[(at - start) % fixingsPct.length],
    curveInForce: (at) => (at < curve.date ? before : curve),
  };
}

test.each(cases)("a swap has QuantLib's payments, value and rate risk, %s", (_name, expected) => {
  const rates = ratesOf(expected);
  const { curve } = rates;
  const { flows } = swapOf(expected.terms).project(day(expected.terms.start) - 1, () => rates);
  const ahead = flows.filter((flow) => flow.dueDay > curve.date);
  const valueAt = (shift) =>
    total(ahead, (flow) => curve.discount(flow.day) * Math.exp((-shift * (flow.day - curve.date)) / 365));

  expectWithin(1e-12, total(flows.filter((flow) => flow.dueDay <= curve.date)), expected.paid);
  for (const [date, amount] of expected.next) {
    expectWithin(1e-12, total(flows.filter((flow) => flow.dueDay === day(date))), amount);
  }
  expectWithin(1e-12, valueAt(0), expected.value);
  expectWithin(1e-12, valueAt(0.01), expected.valueUp100Bp);
});

test.each(cases.filter(([, one]) => 'parPct' in one))("the par rate is QuantLib's fair rate, %s", (_name, expected) => {
  expectWithin(1e-11, parRatePct(termsOf('swap', expected.terms), curveOf(expected.quotes)), expected.parPct);
});
