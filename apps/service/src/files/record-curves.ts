import { counted, getOrAdd, shown } from '#basics';
import type { CurveEntry } from '#formats';
import { COMPOUNDINGS, type CurveQuotes, dayText, nominalYears, type Tenor } from '#market';
import { publicationInForce } from '#portfolio';
import { type Recorder, unsettled } from './recorder.js';

function conventionOf({ kind, compounding }: CurveEntry, latest: CurveQuotes | undefined) {
  if ((kind ?? latest?.kind) === 'par') {
    if (compounding === 'continuous') throw unsettled('Par rates do not compound continuously. Check --compounding.');
    const frequency = compounding ? COMPOUNDINGS[compounding] : latest?.kind === 'par' ? latest.frequency : 2;
    return { kind: 'par', frequency };
  }
  if (!kind && !latest)
    throw unsettled('The file does not say what its rates are. Give --curve-kind par or --curve-kind zero.');
  const known = compounding ?? (latest?.kind === 'zero' ? latest.compounding : undefined);
  if (!known)
    throw unsettled(
      'The file does not say how its zero rates compound. Give --compounding annual, continuous or another.',
    );
  return { kind: 'zero', compounding: known };
}

const described = (quotes: { kind: string; frequency?: number; compounding?: string }): string =>
  quotes.kind === 'par'
    ? `par rates paid ${counted(quotes.frequency!, 'time')} a year`
    : `${quotes.compounding!} zero rates`;

/** One publication from all the files that have rates for its curve and date, laid over the one in the book. */
function recordPublication(recorder: Recorder, parts: readonly CurveEntry[], otherwise: string | undefined): void {
  const { ledger } = recorder;
  const { place, curve, date } = parts[0]!;
  const what = `Curve ${shown(curve)} of ${dayText(date)}`;
  const [latest, inForce] = [publicationInForce(ledger, curve), publicationInForce(ledger, curve, date)];
  const old = inForce?.date === date ? inForce : undefined;
  const currency = parts[0]!.currency ?? ledger.curves.get(curve)?.currency ?? otherwise;
  if (currency === undefined) throw unsettled('The file states no currency. Give --currency.');
  const convention = conventionOf(parts[0]!, (old ?? latest)?.quotes);
  recorder.notes.add(`Curve ${shown(curve)} is in ${currency}, and holds ${described(convention)}.`);

  const isAlike =
    old && described(old.quotes) === described(convention) && currency === ledger.curves.get(curve)!.currency;
  const points = new Map((isAlike ? old.quotes.points : []).map((point) => [nominalYears(point.tenor), point]));
  const changes = old && !isAlike ? [`it held ${described(old.quotes)}`] : [];
  const added: Tenor[] = [];
  for (const part of parts) {
    if (parts.length > 1)
      recorder.claim(part.place, `The kind of ${what}`, [part.currency, part.kind, part.compounding]);
    for (const point of part.points) {
      const known = points.get(nominalYears(point.tenor));
      recorder.claim(part.place, `${what} at ${point.tenor}`, point.ratePct);
      if (known?.ratePct === point.ratePct) continue;
      if (known) changes.push(`${point.tenor} was ${known.ratePct}, and is ${point.ratePct}`);
      else added.push(point.tenor);
      points.set(nominalYears(point.tenor), point);
    }
  }
  if (changes.length + added.length === 0) {
    recorder.duplicates++;
    return;
  }
  const sorted = [...points].sort(([a], [b]) => a - b).map(([, point]) => point);
  const data = {
    curve,
    currency,
    date: dayText(date),
    ...convention,
    points: sorted,
    corrects: old?.events.at(-1)!.id,
  };
  recorder.record(place, 'curve.published', data, changes.length > 0 ? `${what}: ${changes.join('; ')}.` : undefined);
}

export function recordCurves(recorder: Recorder, entries: readonly CurveEntry[], currency: string | undefined): void {
  const curves = new Map<string, Map<number, CurveEntry[]>>();
  for (const entry of entries)
    getOrAdd(
      getOrAdd(curves, entry.curve, () => new Map<number, CurveEntry[]>()),
      entry.date,
      () => [],
    ).push(entry);
  for (const [curve, byDate] of curves) {
    const dated = [...byDate].sort(([a], [b]) => a - b).map(([, parts]) => ({ place: parts[0]!.place, parts }));
    // What the whole file leaves unsaid is asked once, not on every row.
    recorder.each(dated.slice(0, 1), ({ parts }) => recordPublication(recorder, parts, currency));
    if (!publicationInForce(recorder.ledger, curve)) continue;
    recorder.each(dated.slice(1), ({ parts }) => recordPublication(recorder, parts, currency));
    const { date, quotes } = publicationInForce(recorder.ledger, curve)!;
    const earlier = publicationInForce(recorder.ledger, curve, Math.min(date, dated[0]!.parts[0]!.date) - 1);
    if (quotes.points.length < Math.max(2, earlier?.quotes.points.length ?? 0)) {
      const tenors = quotes.points.map(({ tenor }) => tenor).join(' ');
      recorder.notes.add(
        `Curve ${shown(curve)} now values portfolios on ${dayText(date)} with only ${tenors}. Import its other tenors.`,
      );
    }
  }
}
