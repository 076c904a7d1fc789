import { z } from 'zod';
import { orRefusal, Refusal } from '#basics';
import { type Day, dayText } from '#market';
import {
  type Change,
  Edit,
  evolve,
  type Fact,
  type Ledger,
  type PortfolioTerms,
  publicationInForce,
  type Stamp,
} from '#portfolio';
import { Book } from '../book.js';
import type { RiskReport } from '../report.js';
import { riskReport } from '../risk-report.js';
import { withStaleCurves } from '../stale-curve.js';

// Half the smallest common minor unit. Less than this is the rounding of sums.
const LEAST_RESTATEMENT = 0.005;

const figuresSchema = z.object({
  assets: z.number(),
  liabilities: z.number(),
  surplus: z.number(),
  durationGap: z.number().nullable(),
});

export const restatementSchema = z.object({
  date: z.iso.date(),
  position: z.int().describe('That of the report as known then'),
  knownThen: figuresSchema,
  knownNow: figuresSchema.nullable().describe('Null if the date was withdrawn, or can no longer be valued'),
  surplusChange: z.number().nullable().describe('Now less then'),
});
export type Restatement = z.output<typeof restatementSchema>;

export const unvaluedDateSchema = z.object({
  date: z.iso.date(),
  position: z.int(),
  code: z.string(),
  reason: z.string(),
});

export interface RiskHistory {
  reports: RiskReport[];
  restated: Restatement[];
  unvalued: z.output<typeof unvaluedDateSchema>[];
}

const figuresOf = ({ assets, liabilities, surplus, durationGap }: RiskReport) => ({
  assets: assets.value,
  liabilities: liabilities.value,
  surplus,
  durationGap,
});

function isSameRisk(a: RiskReport, b: RiskReport): boolean {
  const amounts = ({ assets, liabilities }: RiskReport) => [
    assets.value,
    assets.dv01,
    liabilities.value,
    liabilities.dv01,
  ];
  const others = amounts(b);
  return amounts(a).every((amount, index) => Math.abs(amount - others[index]!) < LEAST_RESTATEMENT);
}

/**
 * Watches one fold of the log, and keeps each business date's risk as it stood when that date was last the valuation
 * date. A date that came too late ever to be one is taken as it stood when its curve first arrived.
 */
export class KnownThen {
  private readonly rows = new Map<Day, { position: number; report: RiskReport | Refusal }>();
  private open: { book: Book; date: Day } | undefined;
  private recordedAt = '';

  constructor(
    private readonly ledger: Ledger,
    private readonly terms: PortfolioTerms,
    private readonly isWanted: (date: Day) => boolean,
  ) {}

  /** Call it before each event is folded. */
  before(fact: Fact, stamp: Stamp): void {
    const today = this.isOwnCurve(fact) ? this.dateInForce() : undefined;
    if (today === undefined || !this.isWanted(today)) return;
    const edit = Edit.undoable();
    evolve(this.ledger, fact, stamp, edit);
    const isLeaving = this.dateInForce() !== today;
    edit.undo();
    if (isLeaving) this.keep(today, () => this.bookOn(today));
  }

  /** Call it straight after. */
  after(fact: Fact, stamp: Stamp, change: Change): void {
    this.open?.book.notice(change);
    this.recordedAt = stamp.recordedAt;
    if (fact.type !== 'curve.published' || !this.isOwnCurve(fact)) return;
    const { date } = fact.data as { date: Day };
    if (date === this.dateInForce() || this.rows.has(date) || !this.isWanted(date)) return;
    this.keep(date, () => new Book(this.ledger, this.terms.portfolio, date));
  }

  /** Once the fold is over, it gives each date in order, with its restatement if it is now known otherwise. */
  *dates(): Generator<RiskHistory> {
    const today = this.dateInForce();
    if (today !== undefined && this.isWanted(today)) this.keep(today, () => this.bookOn(today));
    for (const [day, { position, report }] of [...this.rows].sort(([a], [b]) => a - b)) {
      const date = dayText(day);
      if (report instanceof Refusal) {
        yield { reports: [], restated: [], unvalued: [{ date, position, code: report.code, reason: report.message }] };
        continue;
      }
      const found = this.dateInForce(day) === day && orRefusal(() => riskReport(this.bookOn(day).valuation()));
      const now = found && !(found instanceof Refusal) ? found : null;
      const known = { knownThen: figuresOf(report), knownNow: now && figuresOf(now) };
      const restatement = { date, position, ...known, surplusChange: now && now.surplus - report.surplus };
      yield { reports: [report], restated: now && isSameRisk(report, now) ? [] : [restatement], unvalued: [] };
    }
  }

  private isOwnCurve({ type, data }: Fact): boolean {
    return type.startsWith('curve.') && (data as { curve: string }).curve === this.terms.curve;
  }

  private dateInForce(day?: Day): Day | undefined {
    return publicationInForce(this.ledger, this.terms.curve, day)?.date;
  }

  private bookOn(date: Day): Book {
    const book =
      this.open && this.open.date <= date ? this.open.book : new Book(this.ledger, this.terms.portfolio, date);
    book.advanceTo(date);
    this.open = { book, date };
    return book;
  }

  private keep(date: Day, bookOf: () => Book): void {
    const { ledger, recordedAt } = this;
    const report = orRefusal(() => withStaleCurves(riskReport(bookOf().valuation()), ledger, recordedAt, date));
    this.rows.set(date, { position: ledger.position, report });
  }
}
