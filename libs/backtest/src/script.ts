import { counted, countWhile, lastWhile } from '#basics';
import type { Day } from '#market';
import {
  curveNamesOf,
  instrumentIn,
  type Ledger,
  type Policy,
  type Portfolio,
  publicationsOf,
  resolved,
  type Submission,
} from '#portfolio';
import { type Warning } from '#risk';
import { type Version, versionsOf } from './assumptions.js';
import { copied } from './copy.js';
import {
  businessEntries,
  type Entry,
  instrumentEntries,
  marketEntries,
  openingEntries,
  scenarioEntries,
} from './entries.js';
import { KnownPolicy } from './known-policy.js';
import { curveDaysOf } from './period.js';
import type { Source } from './source.js';

/** What every strategy learns on one day. */
export interface News {
  day: Day;
  market: readonly Submission[];
  external: readonly Submission[];
  /** Present when it differs from the day before. */
  policy: Policy | undefined;
}

function namedBy({ universe, yieldBetas, limits, targets, assetII, liquidAssets, bookPrices }: Policy): string[] {
  const lists = [limits.frozen, targets?.frozen, assetII, liquidAssets?.instruments, Object.keys(bookPrices ?? {})];
  return [...[...universe, ...yieldBetas].map(({ instrument }) => instrument), ...lists].flatMap((ids) => ids ?? []);
}

/** Each contract comes after the bonds that it is written on. */
function withUnderlyings(ledger: Ledger, ids: readonly string[]): Set<string> {
  const behind = (id: string) => resolved(instrumentIn(ledger, id)).underlyings ?? [];
  return new Set(ids.flatMap((id) => [...behind(id).map(({ instrument }) => instrument), id]));
}

const inOrder = (a: Entry, b: Entry): number => (a.date === b.date ? a.position - b.position : a.date - b.date);

/**
 * A log's facts in order of their dates, given out a day at a time. A copy is told nothing else, so that nothing in
 * it can depend on a later day.
 */
export class Script {
  private readonly entries: Entry[];
  private readonly versions: Version[][] = [];
  private readonly known: KnownPolicy;
  private told = 0;
  private lastPolicy = '';

  constructor(
    private readonly source: Source,
    private readonly portfolio: Portfolio,
    policy: Policy,
    private readonly start: Day,
  ) {
    const { ledger, revisions } = source;
    const opening = openingEntries(portfolio, start);
    const publications = publicationsOf(ledger, portfolio.terms.curve);
    const instruments = [...withUnderlyings(ledger, [...opening.held, ...namedBy(policy)])].flatMap((id) => {
      const record = instrumentIn(ledger, id);
      const versions = versionsOf(record.terms, revisions.get(id) ?? [], publications);
      this.versions.push(versions);
      return instrumentEntries(record, versions);
    });
    this.entries = [
      { date: -Infinity, position: 0, type: 'portfolio.opened' as const, data: portfolio.terms },
      ...instruments,
      ...marketEntries(ledger, portfolio),
      ...opening.entries,
      ...businessEntries(portfolio),
      ...scenarioEntries(portfolio),
    ].sort(inOrder);
    this.known = new KnownPolicy(ledger, portfolio, policy, opening.held, curveDaysOf(ledger, portfolio));
  }

  /** What is dated after the last day asked for, up to this one. On the first day it is the whole opening book. */
  through(day: Day): News {
    const from = this.told;
    this.told = countWhile(this.entries, ({ date }) => date <= day);
    const [market, external]: [Submission[], Submission[]] = [[], []];
    for (const { type, data, isExternal } of this.entries.slice(from, this.told)) {
      (isExternal && day > this.start ? external : market).push(copied(type, data));
    }
    const terms = this.versions.map((versions) => lastWhile(versions, (each) => each.from <= day)!.terms);
    const policy = this.known.on(day, terms);
    const before = this.lastPolicy;
    this.lastPolicy = JSON.stringify(policy);
    return { day, market, external, policy: this.lastPolicy === before ? undefined : policy };
  }

  warnings(end: Day): Warning[] {
    const { terms, trades, statements } = this.portfolio;
    const isWithin = (day: Day) => day > this.start && day <= end;
    const leftOut = Object.entries({
      trade: [...trades.values()].filter(({ tradeDate }) => isWithin(tradeDate)).length,
      statement: statements.filter(({ date }) => isWithin(date)).length,
    }).flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : []));
    const correctedCount = curveNamesOf(terms)
      .flatMap((curve) => publicationsOf(this.source.ledger, curve))
      .filter(({ date, events }) => events.length > 1 && (date === this.start || isWithin(date))).length;
    const lateCount = this.versions.filter((versions) => versions.at(-1)!.from > this.start).length;
    const warnings = [
      leftOut.length > 0 && {
        code: 'own-trades-left-out',
        message: `The strategies take the place of the log's ${leftOut.join(' and ')} after the first day.`,
      },
      correctedCount > 0 && {
        code: 'curves-corrected',
        message: `The period has ${counted(correctedCount, 'corrected curve')}. Each correction counts from its curve's own date.`,
      },
      lateCount > 0 && {
        code: 'assumptions-changed',
        message:
          `The rating or the model's inputs changed for ${counted(lateCount, 'instrument')} after the first day. ` +
          'Each change counts only from when it was recorded.',
      },
    ];
    return [...warnings.filter((warning) => warning !== false), ...this.known.warnings(this.start, end)];
  }
}
