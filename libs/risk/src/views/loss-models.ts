import { countWhile, getOrAdd } from '#basics';
import { interpolated, type Shift, yearsBetween } from '#market';
import { surplusKeyRates, surplusOf } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import { type RateProfile, surplusProfile } from '../profile.js';
import { revalue } from '../revaluation.js';
import type { CurveChange } from '../scenarios/history.js';
import { covarianceOf, deviationOf, dot, eigenpairs, varianceKeepingShare } from '../statistics/covariance.js';
import { seededNormals } from '../statistics/normal.js';
import { empiricalTail, normalLoss, type TailLoss } from '../statistics/tail.js';

export const LOSS_METHODS = [
  'historical',
  'variance-covariance',
  'cash-flow-mapping',
  'principal-components',
  'monte-carlo',
] as const;
export type LossMethod = (typeof LOSS_METHODS)[number];

export interface LossTerms {
  confidence: number;
  horizonDays: number;
  components: number;
  paths: number;
  seed: number;
}

/** One book's losses under a window of daily changes. What does not depend on the window is worked out once. */
export class LossModel {
  private readonly keyYears: number[];
  private readonly slopes: number[];
  private readonly losses = new Map<CurveChange, number>();
  private readonly keyMoves = new Map<CurveChange, number[]>();
  private profile: RateProfile | undefined;

  constructor(private readonly valuation: Valuation) {
    this.keyYears = valuation.keyDays.map((day) => yearsBetween(valuation.market.today, day));
    this.slopes = surplusKeyRates(valuation.sheet);
  }

  lossOn(change: CurveChange): number {
    return getOrAdd(this.losses, change, () => this.lossUnder(change.shift));
  }

  /** The principal components of the key rates' changes, largest first, with the loss for each unit of each. */
  factors(window: readonly CurveChange[]): { deviation: number; loadings: number[]; exposure: number }[] {
    return eigenpairs(this.covariance(window)).map(({ value, vector }) => ({
      deviation: Math.sqrt(Math.max(value, 0)),
      loadings: vector,
      exposure: dot(vector, this.slopes),
    }));
  }

  tail(method: LossMethod, window: readonly CurveChange[], terms: LossTerms): TailLoss {
    const [{ confidence }, scale] = [terms, Math.sqrt(terms.horizonDays)];
    switch (method) {
      case 'historical':
        return empiricalTail(
          window.map((change) => scale * this.lossOn(change)),
          confidence,
        );
      case 'variance-covariance':
        return normalLoss(scale * deviationOf(this.slopes, this.covariance(window)), confidence);
      case 'cash-flow-mapping':
        return normalLoss(scale * this.mappedDeviation(window), confidence);
      case 'principal-components': {
        const kept = this.factors(window).slice(0, terms.components);
        return normalLoss(
          scale * Math.hypot(...kept.map(({ deviation, exposure }) => deviation * exposure)),
          confidence,
        );
      }
      case 'monte-carlo':
        return empiricalTail(this.simulated(window, terms, scale), confidence);
    }
  }

  private lossUnder(shift: Shift): number {
    return surplusOf(this.valuation.sheet) - revalue(this.valuation, shift).surplus;
  }

  private covariance(window: readonly CurveChange[]): number[][] {
    return covarianceOf(window.map((change) => getOrAdd(this.keyMoves, change, () => this.keyYears.map(change.shift))));
  }

  private simulated(window: readonly CurveChange[], { paths, seed }: LossTerms, scale: number): number[] {
    const [factors, draw] = [this.factors(window), seededNormals(seed)];
    const byKey = this.keyYears.map((_years, key) =>
      factors.map(({ deviation, loadings }) => scale * deviation * loadings[key]!),
    );
    return Array.from({ length: paths }, () => {
      const draws = factors.map(draw);
      return this.lossUnder(
        interpolated(
          this.keyYears,
          byKey.map((sizes) => dot(sizes, draws)),
        ),
      );
    });
  }

  /** Each flow is split between the zero-coupon bonds of its neighbouring keys, keeping its value and its variance. */
  private mappedDeviation(window: readonly CurveChange[]): number {
    const { keyYears } = this;
    const covariance = this.covariance(window);
    const priceDeviations = keyYears.map((years, key) => years * Math.sqrt(covariance[key]![key]!));
    // Outside the keys, and for what has no flows to split, the key rates' own exposure stands.
    const slopes = [...this.slopes];
    for (const { years, presentValue, beta } of (this.profile ??= surplusProfile(this.valuation)).presentValues()) {
      const late = countWhile(keyYears, (key) => key <= years);
      const early = late - 1;
      if (late === 0 || late === keyYears.length) continue;
      const elapsed = (years - keyYears[early]!) / (keyYears[late]! - keyYears[early]!);
      const correlation =
        covariance[early]![late]! / Math.sqrt(covariance[early]![early]! * covariance[late]![late]!) || 0;
      const share = varianceKeepingShare(priceDeviations[early]!, priceDeviations[late]!, correlation, elapsed);
      slopes[early]! += beta * presentValue * (share * keyYears[early]! - (1 - elapsed) * years);
      slopes[late]! += beta * presentValue * ((1 - share) * keyYears[late]! - elapsed * years);
    }
    return deviationOf(slopes, covariance);
  }
}
