import { didYouMean, Refusal, shown } from '#basics';
import type { Entries, FileOptions } from '#formats';
import { recordCurves } from './record-curves.js';
import { recordStatement } from './record-holdings.js';
import { noteOtherBlocks, recordLiabilities } from './record-liabilities.js';
import { recordPolicy, recordStartingPolicy } from './record-policies.js';
import { recordSecurity } from './record-securities.js';
import { recordTrade } from './record-trades.js';
import { type Recorder, unsettled } from './recorder.js';

function onlyOne(values: Iterable<string | undefined>): string | undefined {
  const distinct = [...new Set(values)].filter((value) => value !== undefined);
  return distinct.length === 1 ? distinct[0] : undefined;
}

function currencyOfBooks({ statements, liabilities }: Entries, portfolio?: string): string | undefined {
  const isWanted = (entry: { portfolio: string }) => entry.portfolio === (portfolio ?? entry.portfolio);
  return onlyOne([
    ...statements
      .filter(isWanted)
      .flatMap(({ currency, positions }) => [currency, ...positions.map(({ security }) => security.currency)]),
    ...liabilities.filter(isWanted).map(({ currency }) => currency),
  ]);
}

/** A portfolio's terms are for ever, so its curve is taken only where there is no other to choose. */
function openPortfolio(
  recorder: Recorder,
  place: string,
  portfolio: string,
  entries: Entries,
  options: FileOptions,
): void {
  const { curves } = recorder.ledger;
  const stated = options.currency ?? currencyOfBooks(entries, portfolio);
  const fitting = [...curves].filter(([, { currency }]) => currency === (stated ?? currency)).map(([name]) => name);
  const curve = options.curve ?? onlyOne(entries.curves.map((entry) => entry.curve)) ?? onlyOne(fitting);
  if (curve === undefined)
    throw unsettled(`Portfolio ${shown(portfolio)} is new. Name the curve that values it with --curve.`);
  const currency = stated ?? curves.get(curve)?.currency;
  if (currency === undefined)
    throw unsettled(
      `Portfolio ${shown(portfolio)} is new, and its curve is not in the book. Import the curve, or give --currency.`,
    );
  recorder.record(place, 'portfolio.opened', { portfolio, currency, curve });
  recorder.notes.add(
    `Portfolio ${shown(portfolio)} is new: it is in ${currency}, and valued on curve ${shown(curve)}.`,
  );
}

/** Compares what files say with the book, and records what is new or changed, each fact after those it rests on. */
export function recordEntries(recorder: Recorder, entries: Entries, options: FileOptions): void {
  const { ledger, caller } = recorder;
  const { statements, trades, liabilities, policies } = entries;
  for (const { portfolio } of [...statements, ...trades, ...liabilities, ...policies])
    caller.requirePortfolio(portfolio);
  const own =
    options.portfolio !== undefined && caller.sees(options.portfolio)
      ? ledger.portfolios.get(options.portfolio)
      : undefined;

  recordCurves(recorder, entries.curves, options.currency ?? own?.terms.currency ?? currencyOfBooks(entries));
  recorder.refuseIfFaulty();
  const firstOfEach = <Entry extends { portfolio: string }>(all: readonly Entry[]) =>
    [...new Map(all.toReversed().map((entry) => [entry.portfolio, entry])).values()].filter(
      ({ portfolio }) => !ledger.portfolios.has(portfolio),
    );
  recorder.each(firstOfEach([...statements, ...liabilities]), ({ place, portfolio }) =>
    openPortfolio(recorder, place, portfolio, entries, options),
  );
  recorder.refuseIfFaulty();
  recorder.each(firstOfEach([...trades, ...policies]), ({ portfolio }) => {
    const hint = didYouMean(
      portfolio,
      [...ledger.portfolios.keys()].filter((name) => caller.sees(name)),
    );
    throw Refusal.at(
      '',
      'unknown-portfolio',
      `There is no portfolio ${shown(portfolio)}.${hint} Importing its holdings opens one.`,
    );
  });
  recorder.refuseIfFaulty();

  // A list of prices may rest on the terms in a holdings file, and holdings may rest on a list of bonds.
  const [described, bare] = [true, false].map((hasTerms) =>
    entries.securities.filter(({ terms }) => 'maturity' in terms === hasTerms),
  );
  const currency = options.currency ?? ledger.portfolios.get(options.portfolio ?? '')?.terms.currency;
  recorder.each(described!, (security) => recordSecurity(recorder, security, currency));
  const firsts = statements.filter(({ portfolio }) => ledger.portfolios.get(portfolio)!.statements.length === 0);
  // A statement is the book at the close, so the trades of its own day go before it, and may need its terms.
  const heldTerms = new Map(
    statements.flatMap(({ positions }) => positions.map(({ security }) => [security.ids[0], security] as const)),
  );
  recorder.each(trades, (trade) => {
    const held = heldTerms.get(trade.security.ids[0]);
    recordTrade(
      recorder,
      held && !('maturity' in trade.security.terms) ? { ...trade, security: { ...held, quote: undefined } } : trade,
    );
  });
  recorder.each(
    statements.toSorted((a, b) => a.date - b.date),
    (statement) => recordStatement(recorder, statement),
  );
  recorder.each(bare!, (security) => recordSecurity(recorder, security, currency));
  recorder.each(liabilities, (entry) => {
    recordLiabilities(recorder, entry, statements.findLast(({ portfolio }) => portfolio === entry.portfolio)?.date);
  });
  recorder.each(policies, (policy) => recordPolicy(recorder, policy));
  recorder.refuseIfFaulty();
  noteOtherBlocks(recorder, liabilities);
  for (const statement of firsts) recordStartingPolicy(recorder, statement);
}
