import {
  canonicalJson,
  compareText,
  type Decimal,
  decimalText,
  lastWhile,
  minorDigits,
  orRefusal,
  Refusal,
  shown,
  ZERO,
} from '#basics';
import type { StatementEntry } from '#formats';
import { type Day, dayText } from '#market';
import {
  Holdings,
  instrumentIn,
  type Ledger,
  type Portfolio,
  portfolioIn,
  publicationInForce,
  resolved,
} from '#portfolio';
import { Book } from '#risk';
import type { Break } from './import-receipt.js';
import { currencyOf, recordSecurity } from './record-securities.js';
import type { Recorder } from './recorder.js';

type Quantities = Map<string, Decimal>;

function summed(positions: readonly { instrument: string; quantity: string }[]): Quantities {
  const sums: Quantities = new Map();
  for (const { instrument, quantity } of positions) sums.set(instrument, (sums.get(instrument) ?? ZERO).plus(quantity));
  return sums;
}

const listOf = (quantities: Quantities) =>
  [...quantities]
    .filter(([, quantity]) => !quantity.eq(0))
    .sort(([a], [b]) => compareText(a, b))
    .map(([instrument, quantity]) => ({ instrument, quantity: decimalText(quantity) }));

/** Coupons and benefits become cash as the curve's date passes them, so cash is known only on a day with a curve. */
function cashOn(ledger: Ledger, { terms }: Portfolio, date: Day): Decimal | undefined {
  if (publicationInForce(ledger, terms.curve, date)?.date !== date) return undefined;
  const valuation = orRefusal(() => new Book(ledger, terms.portfolio, date).valuation());
  return valuation instanceof Refusal ? undefined : valuation.cash.round(minorDigits(terms.currency));
}

function breaksOf(
  { ledger, notes }: Recorder,
  portfolio: Portfolio,
  date: Day,
  cash: Decimal,
  stated: Quantities,
): Break[] {
  const book = new Holdings(ledger, portfolio, date);
  if (book.statementDay === -Infinity && book.byInstrument.size === 0 && book.bookedCash.eq(0)) return [];
  const between = (held: Decimal, given: Decimal, instrument?: string): Break[] => {
    const figures = { book: decimalText(held), stated: decimalText(given), difference: decimalText(given.minus(held)) };
    return held.eq(given)
      ? []
      : [{ portfolio: portfolio.terms.portfolio, date: dayText(date), ...(instrument && { instrument }), ...figures }];
  };
  const positions = [...new Set([...book.byInstrument.keys(), ...stated.keys()])].sort(compareText).flatMap((id) => {
    const isLive = resolved(instrumentIn(ledger, id), date).lastDay > date;
    return between(isLive ? book.quantityOf(id) : ZERO, stated.get(id) ?? ZERO, id);
  });
  const bookCash = cashOn(ledger, portfolio, date);
  if (!bookCash)
    notes.add(
      `Cash is not compared with the book on ${dayText(date)}, which has no curve or a holding that cannot be priced.`,
    );
  return [...positions, ...(bookCash ? between(bookCash, cash) : [])];
}

export function recordStatement(recorder: Recorder, entry: StatementEntry): void {
  const { ledger } = recorder;
  const { place, date } = entry;
  const portfolio = portfolioIn(ledger, entry.portfolio);
  const { currency } = portfolio.terms;
  const isOurs = (where: string, item: string, other = entry.currency ?? currency): boolean => {
    if (other !== currency)
      recorder.notes.add(`${where}: ${item} is left out. It is in ${other}, and the portfolio is in ${currency}.`);
    return other === currency;
  };
  const cash = entry.cash
    .filter((row) => isOurs(row.place, `Cash of ${row.amount}`, row.currency))
    .reduce((sum, { amount }) => sum.plus(amount), ZERO);
  const held = entry.positions.filter(({ security }) =>
    isOurs(security.place, shown(security.ids[0]), currencyOf(ledger, security)),
  );
  if (held.length === 0 && entry.positions.length > 0)
    throw Refusal.at('', 'currency-mismatch', `No holding is in ${currency}, the portfolio's currency.`);
  const lots: { instrument: string; quantity: string }[] = [];
  for (const { security, quantity } of held) {
    recorder.each([security], () => lots.push({ instrument: recordSecurity(recorder, security, currency), quantity }));
  }
  const stated = summed(lots);
  const content = { cash: decimalText(cash), positions: listOf(stated) };
  const what = `The statement of ${shown(entry.portfolio)} for ${dayText(date)}`;
  recorder.claim(place, what, content);
  const last = lastWhile(portfolio.statements, (statement) => statement.date <= date);
  const old = last?.date === date ? { cash: last.cash, positions: listOf(summed(last.positions)) } : undefined;
  if (old && canonicalJson(old) === canonicalJson(content)) {
    recorder.duplicates++;
    return;
  }
  recorder.account.breaks = recorder.account.breaks.concat(breaksOf(recorder, portfolio, date, cash, stated));
  recorder.record(
    place,
    'holdings.stated',
    { portfolio: entry.portfolio, date: dayText(date), ...content },
    old && `${what} is replaced.`,
  );
}
