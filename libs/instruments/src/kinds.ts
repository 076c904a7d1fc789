import { z } from 'zod';
import { isRecord, shown } from '#basics';
import { dayText } from '#market';
import { Bond } from './bond/bond.js';
import { CallableBond } from './bond/callable.js';
import { bondTermsSchema, hasOptions } from './bond/terms.js';
import { AmortizingDebt, amortizingTermsSchema } from './debt/amortizing.js';
import { depositTermsSchema, TermDeposit } from './debt/deposit.js';
import { floaterTermsSchema, FloatingRateNote } from './debt/floater.js';
import { PassThrough, passThroughTermsSchema } from './debt/pass-through.js';
import { BondFuture, futureTermsSchema } from './future/future.js';
import type { Instrument, PoolFactor, Redemption } from './instrument.js';
import { BondOption, bondOptionTermsSchema } from './option/bond-option.js';
import { CapFloor, capTermsSchema } from './option/cap.js';
import { Swaption, swaptionTermsSchema } from './option/swaption.js';
import { equityTermsSchema, otherAssetTermsSchema, StatedAsset } from './stated.js';
import { Swap } from './swap/swap.js';
import { swapTermsSchema } from './swap/terms.js';

function kind<Schema extends z.ZodObject<{ kind: z.ZodType<string> }>>(
  schema: Schema,
  resolve: (terms: z.output<Schema>, redemption: Redemption | undefined, factors: readonly PoolFactor[]) => Instrument,
) {
  return { schema, resolve };
}

const KINDS = [
  // Once a redemption is announced, no choice is left to value.
  kind(bondTermsSchema, (terms, ending) =>
    hasOptions(terms) && !ending ? new CallableBond(terms) : new Bond(terms, ending),
  ),
  kind(swapTermsSchema, (terms) => new Swap(terms)),
  kind(futureTermsSchema, (terms) => new BondFuture(terms)),
  kind(bondOptionTermsSchema, (terms) => new BondOption(terms)),
  kind(swaptionTermsSchema, (terms) => new Swaption(terms)),
  kind(capTermsSchema, (terms) => new CapFloor(terms)),
  kind(floaterTermsSchema, (terms, ending) => new FloatingRateNote(terms, ending)),
  kind(amortizingTermsSchema, (terms, ending) => new AmortizingDebt(terms, ending)),
  kind(depositTermsSchema, (terms, ending) => new TermDeposit(terms, ending)),
  kind(passThroughTermsSchema, (terms, _ending, factors) => new PassThrough(terms, factors)),
  kind(equityTermsSchema, (terms) => new StatedAsset(terms)),
  kind(otherAssetTermsSchema, (terms) => new StatedAsset(terms)),
];
type AnySchema = (typeof KINDS)[number]['schema'];

const namesOf = ({ shape: { kind } }: AnySchema): string[] => ('options' in kind ? kind.options : [...kind.values]);
const BY_NAME = new Map(KINDS.flatMap((entry) => namesOf(entry.schema).map((name) => [name, entry] as const)));

export const termsSchema = z.discriminatedUnion(
  'kind',
  KINDS.map(({ schema }) => schema) as [AnySchema, ...AnySchema[]],
  {
    error: ({ input }) =>
      isRecord(input)
        ? `The supported kinds are ${[...BY_NAME.keys()].map(shown).join(', ')}, not ${shown(input.kind)}.`
        : undefined,
  },
);
export type Terms = z.output<typeof termsSchema>;

export function resolveInstrument(
  terms: Terms,
  redemption?: Redemption,
  factors: readonly PoolFactor[] = [],
): Instrument {
  return BY_NAME.get(terms.kind)!.resolve(terms as never, redemption, factors);
}

const DATE_TERMS = new Set(['start', 'maturity', 'accrualStart', 'firstCoupon', 'delivery', 'expiry', 'date']);

function withDatesAsText(value: unknown, name = ''): unknown {
  if (Array.isArray(value)) return value.map((item) => withDatesAsText(item));
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withDatesAsText(item, key)]));
  return DATE_TERMS.has(name) && typeof value === 'number' ? dayText(value) : value;
}

/** Terms as the data of an instrument.defined event. */
export function termsAsData(terms: Terms): { instrument: string; kind: string } & Record<string, unknown> {
  return { ...(withDatesAsText(terms) as object), instrument: terms.instrument, kind: terms.kind };
}
