import { z } from 'zod';
import { isRecord, orRefusal } from '#basics';
import { factOf, type Ledger } from '#portfolio';
import { Book, type RiskReport, riskReport } from '#risk';
import { afterBooking } from '../booking.js';
import type { Draft } from '../proposal.js';

// Solves repeat to the last bit. This leaves room for a last bit, and not for a cent in a billion.
const SAME_WITHIN = 1e-12;

// How near another version's valuation must come, for each unit of assets.
const REVALUED_WITHIN = 1e-8;
const COMPARED_SHIFT = 0.01;

export const differenceSchema = z.object({
  path: z.string(),
  recorded: z.unknown().describe('Null where it is absent'),
  solved: z.unknown(),
});
export type Difference = z.output<typeof differenceSchema>;

function* between(recorded: unknown, solved: unknown, path: string, isOlder: boolean): Generator<Difference> {
  if (Array.isArray(recorded) && Array.isArray(solved)) {
    for (let index = 0; index < Math.max(recorded.length, solved.length); index++)
      yield* between(recorded[index], solved[index], `${path}[${index}]`, isOlder);
  } else if (isRecord(recorded) && isRecord(solved)) {
    for (const key of new Set([...Object.keys(solved), ...Object.keys(recorded)]))
      if (!isOlder || key in recorded)
        yield* between(recorded[key], solved[key], path ? `${path}.${key}` : key, isOlder);
  } else {
    const isNear =
      typeof recorded === 'number' &&
      typeof solved === 'number' &&
      Math.abs(recorded - solved) <= SAME_WITHIN * Math.max(1, Math.abs(solved));
    if (!isNear && recorded !== solved) yield { path, recorded: recorded ?? null, solved: solved ?? null };
  }
}

// This warning comes from the clock at the time of recording, and not from the log.
const timeless = (report: RiskReport) => ({
  ...report,
  warnings: report.warnings.filter(({ code }) => code !== 'stale-curve'),
});

/** Where a recorded draft differs from the same solved again. Fields that an older engine did not have are passed over. */
export function differencesOf(recorded: Draft, solved: Draft, isOlder: boolean): Difference[] {
  const comparable = (draft: Draft): unknown =>
    JSON.parse(JSON.stringify({ ...draft, before: timeless(draft.before), after: timeless(draft.after) }));
  return [...between(comparable(recorded), comparable(solved), '', isOlder)];
}

/** A report's values and gaps, all in currency so that one margin serves. A gap counts as what a shift makes of it. */
function amountsIn(report: RiskReport): number[] {
  const { assets, liabilities, surplus, fundingRatio, durationGap, convexityGap, keyRates } = report;
  const durationGaps = [durationGap, ...keyRates.map(({ gap }) => gap)];
  return [
    assets.value,
    assets.cash,
    liabilities.value,
    surplus,
    (fundingRatio ?? 0) * liabilities.value,
    ((convexityGap ?? 0) * assets.value * COMPARED_SHIFT ** 2) / 2,
    ...durationGaps.map((years) => (years ?? 0) * assets.value * COMPARED_SHIFT),
  ];
}

function isSameBook(recorded: RiskReport, valued: RiskReport): boolean {
  const [stated, found] = [amountsIn(recorded), amountsIn(valued)];
  const margin = REVALUED_WITHIN * Math.abs(valued.assets.value);
  return stated.length === found.length && found.every((amount, index) => Math.abs(amount - stated[index]!) <= margin);
}

/** With no solver: whether the log gives a draft's `before`, its trades give its `after`, and their costs its `cost`. */
export function figuresHold(ledger: Ledger, draft: Draft): boolean {
  const { portfolio, instruments, trades, before, after, cost, yieldGivenUp = 0 } = draft;
  const charged = trades.reduce((sum, trade) => sum + trade.cost + (trade.premium ?? 0), yieldGivenUp);
  const holds = orRefusal(() => {
    const valuation = new Book(ledger, portfolio).valuation();
    const definitions = instruments.map((data) => factOf('instrument.defined', data));
    return (
      isSameBook(before, riskReport(valuation)) &&
      isSameBook(after, afterBooking(ledger, valuation.heading, definitions, trades, riskReport))
    );
  });
  return holds === true && Math.abs(charged - cost) <= SAME_WITHIN * Math.max(1, cost);
}
