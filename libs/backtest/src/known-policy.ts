import { counted, shown } from '#basics';
import type { Terms } from '#instruments';
import { type Day, dayText } from '#market';
import {
  type Bounds,
  EVERY_OTHER,
  instrumentIn,
  type Ledger,
  namesUnder,
  type Policy,
  type Portfolio,
  resolved,
  settingsIn,
  UNLABELLED,
} from '#portfolio';
import { scenarioKnownFrom, type Warning, windowFullOn } from '#risk';

const LABELS = { maxIssuerPct: 'issuer', maxSectorPct: 'sector', maxRatingPct: 'rating' } as const;

/** The first day on which it could have been bought. A contract on no bonds, or an undated bond, always could. */
function issueDayOf(ledger: Ledger, id: string): Day {
  const record = instrumentIn(ledger, id);
  const { terms, quotes } = record;
  const { pricing, contract, underlyings = [] } = resolved(record);
  if (terms.kind === 'equity') return quotes[0]?.date ?? Infinity;
  if (terms.kind === 'bond') return terms.accrualStart ?? -Infinity;
  if (pricing && !contract && 'start' in terms) return terms.start;
  return Math.max(...underlyings.map(({ instrument }) => issueDayOf(ledger, instrument)));
}

function entriesWhere<Value>(table: Record<string, Value>, isKept: (name: string) => boolean) {
  const kept = Object.entries(table).filter(([name]) => isKept(name));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** A policy, less whatever in it could not yet have been known on a day. */
export class KnownPolicy {
  private readonly issueDays = new Map<string | undefined, Day>();
  private readonly shortfallFrom: Day;

  constructor(
    private readonly ledger: Ledger,
    private readonly portfolio: Portfolio,
    private readonly policy: Policy,
    private readonly held: ReadonlySet<string>,
    curveDays: readonly Day[],
  ) {
    for (const { instrument } of policy.universe) {
      if (instrument !== undefined && !held.has(instrument))
        this.issueDays.set(instrument, issueDayOf(ledger, instrument));
    }
    const window = policy.expectedShortfall?.window;
    this.shortfallFrom = window === undefined ? -Infinity : windowFullOn(curveDays, window);
  }

  /** `instruments` are those of the copy. A label that none of them has applies to nothing, and would be refused. */
  on(day: Day, instruments: readonly Terms[]): Policy {
    const { limits, targets, universe, liquidAssets, yieldBetas, expectedShortfall } = this.policy;
    const isUsed = (label: string) => (name: string) =>
      name === EVERY_OTHER ||
      name === UNLABELLED ||
      instruments.some((terms: Record<string, unknown>) => terms[label] === name);
    const used = (label: string, names: readonly string[] = []) =>
      names.some(isUsed(label)) ? names.filter(isUsed(label)) : undefined;
    const known = (bounds: Bounds): Bounds => {
      const left = { ...bounds };
      if (day < this.shortfallFrom) left.maxExpectedShortfall = undefined;
      left.maxScenarioLoss &&= entriesWhere(left.maxScenarioLoss, (name) => this.scenarioFrom(name) <= day);
      for (const [limit, label] of Object.entries(LABELS) as [keyof typeof LABELS, string][]) {
        const bound = left[limit];
        if (typeof bound === 'object') left[limit] = entriesWhere(bound, isUsed(label));
      }
      return left;
    };
    return {
      ...this.policy,
      limits: known(limits),
      targets: targets && known(targets),
      universe: universe.filter(({ instrument }) => (this.issueDays.get(instrument) ?? day) <= day),
      expectedShortfall: day < this.shortfallFrom ? undefined : expectedShortfall,
      liquidAssets: liquidAssets && {
        ...liquidAssets,
        sectors: used('sector', liquidAssets.sectors),
        ratings: used('rating', liquidAssets.ratings),
      },
      yieldBetas: yieldBetas.filter(({ sector }) => sector === undefined || isUsed('sector')(sector)),
      // A service that is started on a kept log must not trade on.
      auto: false,
      autoApprove: false,
    };
  }

  warnings(start: Day, end: Day): Warning[] {
    const { limits, targets } = this.policy;
    const scenarios = namesUnder('maxScenarioLoss', { ...settingsIn(limits), ...settingsIn(targets) });
    const waiting: [what: string, from: Day][] = [
      ['Expected shortfall', this.shortfallFrom],
      ...scenarios.map((name): [string, Day] => [`The loss in ${shown(name)}`, this.scenarioFrom(name)]),
    ];
    const warnings = waiting
      .filter(([, from]) => from > start)
      .map(([what, from]) => ({
        code: 'limit-deferred',
        message: `${what} is not limited${from <= end ? ` until ${dayText(from)}` : ''}, for want of history.`,
      }));
    const undated = this.undatedBonds(start);
    if (undated.length === 0) return warnings;
    const message =
      `The universe has ${counted(undated.length, 'bond')} with no accrualStart and no quote by the first day, such as ` +
      `${shown(undated[0])}. Each is taken to have been issued by then.`;
    return [...warnings, { code: 'issue-date-unknown', message }];
  }

  private scenarioFrom(name: string): Day {
    return scenarioKnownFrom(this.portfolio, name);
  }

  private undatedBonds(start: Day): string[] {
    return this.policy.universe.flatMap(({ instrument }) => {
      if (instrument === undefined || this.held.has(instrument)) return [];
      const { terms, quotes } = instrumentIn(this.ledger, instrument);
      const isUndated = terms.kind === 'bond' && terms.accrualStart === undefined;
      return isUndated && (quotes[0]?.date ?? Infinity) > start ? instrument : [];
    });
  }
}
