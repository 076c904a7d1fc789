import { z } from 'zod';
import { countWhile, currencyField, idField, isRecord, listField, record, Refusal, shown } from '#basics';
import { FLOATING_INDICES } from '#instruments';
import {
  COMPOUNDINGS,
  dayField,
  dayText,
  extrapolationSchema,
  fitCurve,
  frequencyField,
  ratePctField,
  tenorField,
} from '#market';
import type { Ledger } from '../ledger.js';
import { fixingKey, publicationInForce, publicationsOf } from '../lookups.js';
import { eventKind, refuseIfAhead, type Stamp } from './event-kind.js';

const MOST_POINTS = 1_000;
const LEAST_UFR_PCT = 0.5;

const curveFields = {
  curve: idField,
  currency: currencyField,
  date: dayField,
  points: listField(record({ tenor: tenorField, ratePct: ratePctField }), 1, MOST_POINTS),
  extrapolation: extrapolationSchema.optional(),
  corrects: idField.optional(),
};
const compoundingField = z.enum(Object.keys(COMPOUNDINGS) as (keyof typeof COMPOUNDINGS)[]);

export function refuseOtherCurrency(ledger: Ledger, curve: string, currency: string, path: string): void {
  const known = ledger.curves.get(curve)?.currency ?? currency;
  if (known === currency) return;
  const message = `Curve ${shown(curve)} is in ${known}, not ${currency}. Each currency needs curves of its own.`;
  throw Refusal.at(path, 'currency-mismatch', message);
}

function refuseFractionalUfr(ufrPct = 0): void {
  if (ufrPct === 0 || ufrPct >= LEAST_UFR_PCT) return;
  const message = `An ultimate forward rate of ${ufrPct}% looks like a fraction. It is in percent: write 3.45 for 3.45%.`;
  throw Refusal.at('data.extrapolation.ufrPct', 'invalid-field', message);
}

/** Ids are unique only within a source, so the correction's own source is tried first. */
function correctedIndex(ledger: Ledger, curve: string, corrects: string, { source }: Stamp): number {
  const publications = publicationsOf(ledger, curve);
  const own = publications.findLastIndex(({ events }) => events.some((e) => e.id === corrects && e.source === source));
  if (own >= 0) return own;
  const others = publications.flatMap(({ events }, index) => (events.some((e) => e.id === corrects) ? [index] : []));
  if (others.length === 1) return others[0]!;
  if (others.length > 1) {
    const message = `Several sources published ${shown(corrects)}. Send the correction with the source of the one it corrects.`;
    throw Refusal.at('data.corrects', 'ambiguous-publication', message);
  }
  const message = `Curve ${shown(curve)} has no standing publication with the event id ${shown(corrects)}. Check the id.`;
  throw Refusal.at('data.corrects', 'unknown-publication', message);
}

export const curvePublished = eventKind({
  schema: z.discriminatedUnion(
    'kind',
    [
      record({ ...curveFields, kind: z.literal('par'), frequency: frequencyField.default(2) }),
      record({ ...curveFields, kind: z.literal('zero'), compounding: compoundingField }),
    ],
    { error: ({ input }) => (isRecord(input) ? 'The kind of a curve is "par" or "zero".' : undefined) },
  ),
  decide(ledger, data, stamp) {
    refuseIfAhead(data.date, stamp);
    refuseOtherCurrency(ledger, data.curve, data.currency, 'data.currency');
    if (data.corrects !== undefined) correctedIndex(ledger, data.curve, data.corrects, stamp);
    refuseFractionalUfr(data.extrapolation?.ufrPct);
    fitCurve(data);
  },
  evolve(ledger, quotes, stamp, edit) {
    const { curve, currency, date, corrects } = quotes;
    const { publications } = edit.getOrSet(ledger.curves, curve, { currency, publications: [], changedAt: 0 });
    const dateBefore = publications.at(-1)?.date;
    const event = { id: stamp.id, source: stamp.source };
    if (corrects === undefined) {
      const isFirstOfDay = publicationInForce(ledger, curve, date)?.date !== date;
      edit.insertDated(publications, { date, position: stamp.position, quotes, events: [event] });
      return { kind: 'curve', curve, dateBefore, retiesFrom: isFirstOfDay ? date : date + 1 };
    }
    const index = correctedIndex(ledger, curve, corrects, stamp);
    const old = publications[index]!;
    edit.removeAt(publications, index);
    edit.insertDated(publications, { date, position: old.position, quotes, events: [...old.events, event] });
    return { kind: 'curve', curve, dateBefore, retiesFrom: Math.min(date, old.date) };
  },
});

export const curveWithdrawn = eventKind({
  schema: record({ curve: idField, date: dayField }),
  decide(ledger, { curve, date }) {
    if (publicationInForce(ledger, curve, date)?.date === date) return;
    const message = `Curve ${shown(curve)} has no standing publication for ${dayText(date)}. Check the name and the date.`;
    throw Refusal.at('data.date', 'unknown-publication', message);
  },
  evolve(ledger, { curve, date }, _stamp, edit) {
    const { publications } = ledger.curves.get(curve)!;
    const dateBefore = publications.at(-1)?.date;
    let index = countWhile(publications, (publication) => publication.date <= date);
    while (publications[--index]?.date === date) edit.removeAt(publications, index);
    return { kind: 'curve', curve, dateBefore, retiesFrom: date };
  },
});

export const fixingPublished = eventKind({
  schema: record({
    currency: currencyField,
    floating: z.enum(FLOATING_INDICES),
    date: dayField,
    ratePct: ratePctField,
  }),
  decide(_ledger, { date }, stamp) {
    refuseIfAhead(date, stamp);
  },
  evolve(ledger, { currency, floating, date, ratePct }, _stamp, edit) {
    edit.set(edit.getOrSet(ledger.fixingsPct, fixingKey(currency, floating), new Map()), date, ratePct);
    return { kind: 'fixing', currency };
  },
});
