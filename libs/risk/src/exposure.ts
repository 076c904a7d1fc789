import { type Curve, type Day, DAYS_A_YEAR, type Shift, yearsBetween } from '#market';

/** A value with its rate sensitivities, all in currency, so that exposures add. */
export interface Exposure {
  value: number;
  /** −V′ for a parallel shift of continuously compounded zero rates. */
  dollarDuration: number;
  /** V″ for the same shift. */
  dollarConvexity: number;
  /** −V′ for each key rate's shift. They sum to `dollarDuration`. */
  dollarKeyRates: number[];
}

/** Builds an exposure in closed form from present values. It is quickest when their days ascend. */
export class ExposureSum implements Exposure {
  value = 0;
  dollarDuration = 0;
  dollarConvexity = 0;
  readonly dollarKeyRates: number[];
  private keysPassed = 0;

  constructor(
    private readonly today: Day,
    private readonly keyDays: readonly Day[],
  ) {
    this.dollarKeyRates = keyDays.map(() => 0);
  }

  addPresentValue(day: Day, presentValue: number): void {
    const { keyDays, dollarKeyRates } = this;
    const years = yearsBetween(this.today, day);
    const slope = years * presentValue;
    this.value += presentValue;
    this.dollarDuration += slope;
    this.dollarConvexity += years * slope;

    let passed = this.keysPassed;
    if (passed > 0 && day < keyDays[passed - 1]!) passed = 0;
    while (passed < keyDays.length && keyDays[passed]! <= day) passed++;
    this.keysPassed = passed;
    if (passed === 0 || passed === keyDays.length) {
      dollarKeyRates[Math.max(passed - 1, 0)]! += slope;
    } else {
      const share = (day - keyDays[passed - 1]!) / (keyDays[passed]! - keyDays[passed - 1]!);
      dollarKeyRates[passed - 1]! += (1 - share) * slope;
      dollarKeyRates[passed]! += share * slope;
    }
  }

  /** The same for many whose days ascend. The sums between two keys are kept in registers. */
  addPresentValues(days: Int32Array, presentValues: Float64Array): void {
    const { today, keyDays, dollarKeyRates } = this;
    const count = days.length;
    for (let passed = 0, index = 0; index < count; passed++) {
      const from = passed > 0 ? keyDays[passed - 1]! : today;
      const until = passed < keyDays.length ? keyDays[passed]! : days[count - 1]! + 1;
      let value = 0;
      let slope = 0;
      let bend = 0;
      let lean = 0;
      for (; index < count; index++) {
        const day = days[index]!;
        if (day >= until) break;
        const presentValue = presentValues[index]!;
        const weighted = (day - today) * presentValue;
        value += presentValue;
        slope += weighted;
        bend += (day - today) * weighted;
        lean += (day - from) * weighted;
      }
      this.value += value;
      this.dollarDuration += slope / DAYS_A_YEAR;
      this.dollarConvexity += bend / DAYS_A_YEAR ** 2;
      const isBetweenKeys = passed > 0 && passed < keyDays.length && lean !== 0;
      const onLaterKey = isBetweenKeys ? lean / (until - from) : 0;
      dollarKeyRates[Math.max(passed - 1, 0)]! += (slope - onLaterKey) / DAYS_A_YEAR;
      if (isBetweenKeys) dollarKeyRates[passed]! += onLaterKey / DAYS_A_YEAR;
    }
  }

  /** A yield beta scales the shift that the other exposure feels. */
  add(other: Exposure, quantity: number, beta = 1): this {
    this.value += quantity * other.value;
    this.dollarDuration += quantity * beta * other.dollarDuration;
    this.dollarConvexity += quantity * beta ** 2 * other.dollarConvexity;
    other.dollarKeyRates.forEach((slope, key) => (this.dollarKeyRates[key]! += quantity * beta * slope));
    return this;
  }

  addFlow(day: Day, amount: number, curve: Curve, spread: number): void {
    this.addPresentValue(day, amount * curve.discount(day) * Math.exp(-spread * yearsBetween(this.today, day)));
  }
}

export function scaledShift(shift: Shift, beta: number): Shift {
  return beta === 1 ? shift : (years) => beta * shift(years);
}

// A tenth of the smallest minor unit. What is left below it is rounding, and a ratio over it would be noise.
const NEGLIGIBLE_VALUE = 1e-5;

/** A measure for each unit of value, or null where there is no value. */
export function perUnitOf(measure: number, value: number): number | null {
  return Math.abs(value) < NEGLIGIBLE_VALUE ? null : measure / value + 0;
}
