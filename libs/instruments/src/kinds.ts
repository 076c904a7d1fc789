import { z } from 'zod';
import { isRecord, shown } from '#basics';
import { dayText } from '#market';
import { Bond } from './bond/bond.js';
import { bondTermsSchema } from './bond/terms.js';
import type { Instrument, Redemption } from './instrument.js';
import { Swap } from './swap/swap.js';
import { swapTermsSchema } from './swap/terms.js';

export const termsSchema = z.discriminatedUnion('kind', [bondTermsSchema, swapTermsSchema], {
  error: ({ input }) =>
    isRecord(input) ? `The supported kinds are "bond" and "swap", not ${shown(input.kind)}.` : undefined,
});
export type Terms = z.output<typeof termsSchema>;

export function resolveInstrument(terms: Terms, redemption?: Redemption): Instrument {
  switch (terms.kind) {
    case 'bond':
      return new Bond(terms, redemption);
    case 'swap':
      return new Swap(terms);
  }
}

const DATE_TERMS = new Set(['start', 'maturity', 'accrualStart', 'firstCoupon']);

/** Terms as the data of an instrument.defined event. */
export function termsAsData(terms: Terms): { instrument: string; kind: string } & Record<string, unknown> {
  const dates = Object.entries(terms).flatMap(([name, value]) =>
    DATE_TERMS.has(name) && typeof value === 'number' ? [[name, dayText(value)] as const] : [],
  );
  return { ...terms, ...Object.fromEntries(dates) };
}
