import { memoized, Refusal } from '#basics';
import { Curve } from './curve.js';
import { civil, type Day, dayText, monthsAfter, yearsBetween } from './day.js';
import { extrapolated, type Extrapolation, type QuotedPoint } from './extrapolation.js';
import { addTenor, nominalYears, type Tenor } from './tenor.js';

const { abs, exp } = Math;

export const COMPOUNDINGS = { continuous: Infinity, annual: 1, semiannual: 2, quarterly: 4, monthly: 12 };

export interface CurvePoint {
  tenor: Tenor;
  ratePct: number;
}

export type CurveQuotes = { date: Day; points: readonly CurvePoint[]; extrapolation?: Extrapolation | undefined } & (
  { kind: 'par'; frequency: number } | { kind: 'zero'; compounding: keyof typeof COMPOUNDINGS }
);

// Continuously compounded. A forward outside this range comes from a mistyped quote, not from a market.
const [LEAST_FORWARD, MOST_FORWARD] = [-1, 3];

interface Pillar extends CurvePoint {
  day: Day;
  path: string;
}

function pillarsOf({ date, points }: CurveQuotes): Pillar[] {
  const pillars = points
    .map(({ tenor, ratePct }, index) => ({ tenor, ratePct, day: addTenor(date, tenor), path: `data.points[${index}]` }))
    .sort((a, b) => a.day - b.day);
  pillars.forEach(({ day, tenor, path }, index) => {
    const previous = pillars[index - 1];
    if (previous?.day !== day) return;
    const message = `${previous.tenor} and ${tenor} fall on one pillar, ${dayText(day)}. Keep one of the two points.`;
    throw Refusal.at(`${path}.tenor`, 'duplicate-pillar', message);
  });
  return pillars;
}

function zeroLogDiscount({ tenor, ratePct }: CurvePoint, periodsAYear: number): number {
  const rate = ratePct / 100;
  return -nominalYears(tenor) * (periodsAYear === Infinity ? rate : periodsAYear * Math.log1p(rate / periodsAYear));
}

function parCouponDays(date: Day, { day, tenor, path }: Pillar, frequency: number): Day[] {
  const days: Day[] = [];
  const from = civil(date);
  do days.push(monthsAfter(from, ((days.length + 1) * 12) / frequency));
  while (days.at(-1)! < day);
  if (days.at(-1) === day) return days;
  const message =
    `A par bond of ${tenor} is not a whole number of ${12 / frequency}-month coupon periods. ` +
    'Change the tenor or the frequency, or publish zero rates.';
  throw Refusal.at(`${path}.tenor`, 'curve-not-fitted', message);
}

/** The root of a falling function, by Newton's method kept inside a shrinking bracket. NaN if there is none. */
function forwardWhereZero(excess: (forward: number) => { value: number; slope: number }, guess: number): number {
  let [low, high, forward] = [LEAST_FORWARD, MOST_FORWARD, guess];
  if (!(excess(low).value >= 0 && excess(high).value <= 0)) return NaN;
  for (let step = 0; step < 400; step++) {
    const { value, slope } = excess(forward);
    if (value > 0) low = forward;
    else high = forward;
    const newton = forward - value / slope;
    if (abs(newton - forward) < 1e-15 || high - low < 1e-15) return forward;
    forward = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return NaN;
}

function parLogDiscount(pillar: Pillar, frequency: number, days: Day[], logDiscounts: number[]): number {
  const [date, lastDay, lastLog, rate] = [days[0]!, days.at(-1)!, logDiscounts.at(-1)!, pillar.ratePct / 100];
  // By nominal length, so that 26W is a bill even when the next six months have only 181 days.
  if (nominalYears(pillar.tenor) <= 1 / frequency) return -Math.log1p(rate * yearsBetween(date, pillar.day));

  const [coupon, couponDays] = [rate / frequency, parCouponDays(date, pillar, frequency)];
  let known = 0;
  if (lastDay > date) {
    const soFar = new Curve(days, logDiscounts);
    for (const day of couponDays) if (day <= lastDay) known += coupon * soFar.discount(day);
  }
  const openYears = couponDays.filter((day) => day > lastDay).map((day) => yearsBetween(lastDay, day));

  const forward = forwardWhereZero((trial) => {
    let value = known - 1;
    let slope = 0;
    for (let index = 0; index < openYears.length; index++) {
      const years = openYears[index]!;
      const worth = (index === openYears.length - 1 ? coupon + 1 : coupon) * exp(lastLog - trial * years);
      value += worth;
      slope -= years * worth;
    }
    return { value, slope };
  }, rate);
  return lastLog - forward * yearsBetween(lastDay, pillar.day);
}

function quotedPoint(quotes: CurveQuotes, pillar: Pillar): QuotedPoint {
  const { day, tenor, ratePct } = pillar;
  if (quotes.kind === 'zero' || nominalYears(tenor) <= 1 / quotes.frequency)
    return { day, flows: [{ day, amount: 1 }] };
  const coupon = ratePct / 100 / quotes.frequency;
  const couponDays = parCouponDays(quotes.date, pillar, quotes.frequency);
  return { day, flows: couponDays.map((paid) => ({ day: paid, amount: coupon + Number(paid === day) })) };
}

/** The curve that reprices every quote. It refuses quotes that no sensible discount factor fits. */
export const fitCurve = memoized((quotes: CurveQuotes): Curve => {
  const [days, logDiscounts] = [[quotes.date], [0]];
  for (const pillar of pillarsOf(quotes)) {
    const logDiscount =
      quotes.kind === 'zero'
        ? zeroLogDiscount(pillar, COMPOUNDINGS[quotes.compounding])
        : parLogDiscount(pillar, quotes.frequency, days, logDiscounts);
    const forward = (logDiscounts.at(-1)! - logDiscount) / yearsBetween(days.at(-1)!, pillar.day);
    if (!(forward >= LEAST_FORWARD && forward <= MOST_FORWARD)) {
      const message =
        `No discount factor fits ${pillar.ratePct}% at ${pillar.tenor} with a forward rate between ` +
        `${LEAST_FORWARD * 100}% and ${MOST_FORWARD * 100}%. Check this rate and the ones before it.`;
      throw Refusal.at(`${pillar.path}.ratePct`, 'curve-not-fitted', message);
    }
    days.push(pillar.day);
    logDiscounts.push(logDiscount);
  }
  const market = new Curve(days, logDiscounts);
  if (!quotes.extrapolation) return market;
  return extrapolated(
    market,
    pillarsOf(quotes).map((pillar) => quotedPoint(quotes, pillar)),
    quotes.extrapolation,
  );
});
