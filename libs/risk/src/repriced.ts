import type { Pricer } from '#instruments';
import { type Day, NO_SHIFT, type Shift, yearsBetween } from '#market';
import { type Exposure, ExposureSum } from './exposure.js';

// Each is small enough to leave out the next derivative, and large enough to stay clear of rounding.
const [SLOPE_BUMP, CURVATURE_BUMP] = [1e-6, 5e-5];

/** A key's triangle: whole at the key, nothing at its neighbours, and flat outside the first and last keys. */
function keyShift(keyYears: readonly number[], key: number, size: number): Shift {
  const [before, peak, after] = [keyYears[key - 1], keyYears[key]!, keyYears[key + 1]];
  return (years) => {
    const foot = years < peak ? before : after;
    return foot === undefined ? size : size * Math.max(0, (years - foot) / (peak - foot));
  };
}

/** The risk of one unit of a model on one market. It is worked out once for a set of keys. */
export class Repriced {
  private known: { keys: string; exposure: Exposure } | undefined;

  constructor(
    readonly pricer: Pricer,
    private readonly today: Day,
  ) {}

  exposure(keyDays: readonly Day[]): Exposure {
    const keys = keyDays.join();
    if (this.known?.keys !== keys) this.known = { keys, exposure: this.inClosedForm(keyDays) ?? this.bumped(keyDays) };
    return this.known.exposure;
  }

  private inClosedForm(keyDays: readonly Day[]): Exposure | undefined {
    const form = this.pricer.closedForm?.();
    if (!form) return undefined;
    const sum = new ExposureSum(this.today, keyDays);
    for (const { day, amount } of form.presentValues) sum.addPresentValue(day, amount);
    const { dollarDuration, dollarKeyRates } = sum;
    return { value: form.value, dollarDuration, dollarConvexity: form.dollarConvexity, dollarKeyRates };
  }

  private bumped(keyDays: readonly Day[]): Exposure {
    const at = (shift: Shift) => this.pricer.valueUnder(shift);
    const keyYears = keyDays.map((day) => yearsBetween(this.today, day));
    const dollarKeyRates = keyYears.map(
      (_years, key) =>
        (at(keyShift(keyYears, key, -SLOPE_BUMP)) - at(keyShift(keyYears, key, SLOPE_BUMP))) / (2 * SLOPE_BUMP),
    );
    const value = at(NO_SHIFT);
    return {
      value,
      dollarDuration: dollarKeyRates.reduce((sum, slope) => sum + slope, 0),
      dollarConvexity: (at(() => CURVATURE_BUMP) + at(() => -CURVATURE_BUMP) - 2 * value) / CURVATURE_BUMP ** 2,
      dollarKeyRates,
    };
  }
}
