import { canonicalJson, counted, decimalText, Refusal, shown, ZERO } from '#basics';
import type { LiabilityEntry } from '#formats';
import { type Day, dayText } from '#market';
import { portfolioIn, publicationInForce } from '#portfolio';
import { type Recorder, unsettled } from './recorder.js';

/** `statedOn` is the date of the holdings that came with the flows, if any did. */
export function recordLiabilities(recorder: Recorder, entry: LiabilityEntry, statedOn: Day | undefined): void {
  const { ledger, notes } = recorder;
  const { place, portfolio, currency } = entry;
  const { terms, blocks, statements } = portfolioIn(ledger, portfolio);
  if (currency !== undefined && currency !== terms.currency) {
    throw Refusal.at(
      '',
      'currency-mismatch',
      `The flows are in ${currency}, but portfolio ${shown(portfolio)} is in ${terms.currency}.`,
    );
  }
  // A block that differed only in letter case would be counted twice.
  const block = blocks.has(entry.block)
    ? entry.block
    : ([...blocks.keys()].find((name) => name.toLowerCase() === entry.block.toLowerCase()) ?? entry.block);
  const [schedules, what] = [blocks.get(block) ?? [], `Block ${shown(block)} of ${shown(portfolio)}`];
  const bookDate = Array.isArray(entry.cashflows)
    ? (publicationInForce(ledger, terms.curve)?.date ?? statements.at(-1)?.date)
    : undefined;
  const date =
    entry.date ??
    statedOn ??
    (schedules.length === 0 && bookDate !== undefined ? (statements.at(-1)?.date ?? bookDate) : bookDate);
  if (date === undefined)
    throw unsettled('The file does not say when its flows were projected. Give --date YYYY-MM-DD.');
  const flows = Array.isArray(entry.cashflows) ? entry.cashflows : entry.cashflows(date);
  const old =
    entry.date === undefined && Array.isArray(entry.cashflows)
      ? schedules.at(-1)
      : schedules.findLast((schedule) => schedule.date === date);
  // A table gives flows alone, so the block keeps the basis on which they are valued.
  const basis = old ?? schedules.at(-1);
  const { marginBp = 0, marginPct = 0, futureBusiness = false } = basis ?? {};
  const spreadBp = entry.spreadBp ?? (basis?.spreadBp ?? 0) + marginBp;
  recorder.claim(place, `${what} as of ${dayText(date)}`, flows);
  const isSameSpread = entry.spreadBp === undefined || old?.spreadBp === spreadBp - marginBp;
  if (old && !old.annuity && isSameSpread && canonicalJson(old.cashflows) === canonicalJson(flows)) {
    recorder.duplicates++;
    return;
  }

  const future = flows.filter((flow) => flow.date > date);
  if (future.length === 0 && flows.length > 0)
    throw unsettled(`No flow of ${shown(block)} falls after ${dayText(date)}. Check the dates, and --date.`);
  const total = decimalText(
    future.reduce((sum, { amount }) => sum.plus(amount), ZERO),
    2,
  );
  notes.add(`${what} pays ${total} ${terms.currency} in ${counted(future.length, 'flow')} after ${dayText(date)}.`);
  if (future.length < flows.length)
    notes.add(`${what}: ${counted(flows.length - future.length, 'flow')} on or before that date will not count.`);
  if (marginBp !== 0 || marginPct !== 0) notes.add(`${what} keeps its margins of ${marginPct}% and ${marginBp} bp.`);
  if (futureBusiness) notes.add(`${what} is still future business.`);
  const replaced = schedules.at(-1);
  if (replaced?.annuity)
    notes.add(`${what} was a deferred annuity. Its flows are now fixed, and no longer respond to rates.`);
  const cashflows = flows.map((flow) => ({ ...flow, date: dayText(flow.date) }));
  const correction =
    replaced && `${what}: the flows after ${dayText(date)} replace those set as of ${dayText(replaced.date)}.`;
  const kept = {
    ...(marginBp !== 0 && { marginBp }),
    ...(marginPct !== 0 && { marginPct }),
    ...(futureBusiness && { futureBusiness }),
  };
  const data = { portfolio, block, date: dayText(date), cashflows, spreadBp, ...kept };
  recorder.record(place, 'liabilities.set', data, correction);
}

/** A renamed column is a new block, and the old one would go on counting unseen. */
export function noteOtherBlocks({ ledger, notes }: Recorder, entries: readonly LiabilityEntry[]): void {
  for (const portfolio of new Set(entries.map((entry) => entry.portfolio))) {
    const named = new Set(
      entries.filter((entry) => entry.portfolio === portfolio).map(({ block }) => block.toLowerCase()),
    );
    const others = [...portfolioIn(ledger, portfolio).blocks.keys()].filter((block) => !named.has(block.toLowerCase()));
    if (others.length > 0)
      notes.add(`These other blocks of ${shown(portfolio)} still count: ${others.map(shown).join(', ')}.`);
  }
}
