// Dates, curves and schedules for the plain valuation. Nothing here comes from the libraries under test.

const MS_A_DAY = 86_400_000;
export const day = (text) => Date.parse(text) / MS_A_DAY;
export const text = (days) => new Date(days * MS_A_DAY).toISOString().slice(0, 10);
const parts = (days) => text(days).split('-').map(Number);

export function plusMonths(from, months, toMonthEnd = false) {
  const [year, month, dayOfMonth] = parts(from);
  const last = Date.UTC(year, month + months, 0) / MS_A_DAY;
  return toMonthEnd ? last : Math.min(last, Date.UTC(year, month - 1 + months, dayOfMonth) / MS_A_DAY);
}

const monthsOf = (tenor) => parseInt(tenor) * (tenor.endsWith('Y') ? 12 : 1);
export const plusTenor = (from, tenor) => plusMonths(from, monthsOf(tenor));

/** Where a falling function is zero, by bisection. */
export function root(falling, low, high) {
  for (let step = 0; step < 70; step++) {
    const middle = (low + high) / 2;
    if (falling(middle) > 0) low = middle;
    else high = middle;
  }
  return low;
}

function logLinear(pillars, on) {
  const found = pillars.findIndex(([pillar], index) => index > 0 && pillar >= on);
  const index = found < 0 ? pillars.length - 1 : found;
  const [[from, first], [to, second]] = [pillars[index - 1], pillars[index]];
  return first * (second / first) ** ((on - from) / (to - from));
}

const fitted = new WeakMap();

/** A publication's discount factor for each day. Zero rates are continuous, and par rates semiannual. */
export function discounting(data) {
  if (fitted.has(data)) return fitted.get(data);
  const date = day(data.date);
  const pillars = [[date, 1]];
  for (const { tenor, ratePct } of data.points) {
    const [end, months, rate] = [plusTenor(date, tenor), monthsOf(tenor), ratePct / 100];
    if (data.kind === 'zero') pillars.push([end, Math.exp((-rate * months) / 12)]);
    else if (months <= 6) pillars.push([end, 1 / (1 + (rate * (end - date)) / 365)]);
    else {
      const coupons = Array.from({ length: months / 6 }, (_, index) => plusMonths(date, 6 * (index + 1)));
      const priceAt = (factor) =>
        coupons.reduce((sum, on) => sum + (rate / 2) * logLinear([...pillars, [end, factor]], on), factor);
      pillars.push([end, root((factor) => 1 - priceAt(factor), 0, 4)]);
    }
  }
  fitted.set(data, (on) => logLinear(pillars, on));
  return fitted.get(data);
}

/** The periods that step back from a maturity until they cover a day, earliest first. */
export function periods(maturity, frequency, covering) {
  const isMonthEnd = parts(maturity + 1)[2] === 1;
  const dates = [maturity];
  while (dates[0] > covering) dates.unshift(plusMonths(maturity, (-12 / frequency) * dates.length, isMonthEnd));
  return dates.slice(1).map((end, index) => ({ start: dates[index], end }));
}

/** A day-count fraction within one regular period, as a numerator and a denominator. */
export function fraction({ dayCount = 'ACT/ACT', frequency = 2 }, { start, end }, from, to) {
  if (dayCount !== '30E/360') {
    return [to - from, { 'ACT/ACT': frequency * (end - start), 'ACT/360': 360, 'ACT/365F': 365 }[dayCount]];
  }
  const thirties = ([year, month, dayOfMonth]) => 360 * year + 30 * month + Math.min(dayOfMonth, 30);
  return [thirties(parts(to)) - thirties(parts(from)), 360];
}
