import { lastWhile, Refusal, shown } from '#basics';
import type { Security } from '#formats';
import { termsAsData } from '#instruments';
import { dayText } from '#market';
import { instrumentIn, type Ledger, resolved } from '#portfolio';
import { cusipIn, isPlainBond } from './modelled.js';
import { type Recorder, unsettled } from './recorder.js';

const SEMIANNUAL_CURRENCIES = ['USD', 'GBP', 'CAD', 'AUD', 'NZD', 'JPY'];

function idOf({ instruments }: Ledger, { ids }: Security): string {
  return [...ids, ...ids.map(cusipIn)].find((id) => instruments.has(id)) ?? ids[0]!;
}

export function currencyOf(ledger: Ledger, security: Security): string | undefined {
  return security.currency ?? ledger.instruments.get(idOf(ledger, security))?.terms.currency;
}

function marketConventions(ids: readonly string[], currency: string) {
  const isCorporate = currency === 'USD' && ids.some((id) => /^(?!912)\d{3}\w{5}\d$/.test(cusipIn(id)));
  const isSemiannual = SEMIANNUAL_CURRENCIES.includes(currency) || ids.some((id) => /^IT\d{10}$/.test(id));
  return { frequency: isSemiannual ? 2 : 1, dayCount: isCorporate ? '30/360' : 'ACT/ACT' };
}

/** Funds publish 4.625 as 4.63. */
const isRoundingOf = (stated: unknown, exact: unknown): boolean =>
  typeof stated === 'number' &&
  typeof exact === 'number' &&
  Number(stated.toFixed(2)) === stated &&
  Math.abs(stated - exact) < 0.00501;

function define(recorder: Recorder, { place, ids, terms }: Security, currency: string | undefined): void {
  if (currency === undefined) throw unsettled('The row states no currency. Give --currency.');
  const usual = marketConventions(ids, currency);
  for (const [term, value] of Object.entries(usual).filter(([name]) => !(name in terms))) {
    recorder.notes.add(`Some new ${currency} bonds state no ${term}, and take their market's usual one: ${value}.`);
  }
  if (/\.[1368][38]$/.test(String(terms.couponPct))) {
    recorder.notes.add('Some new coupons look rounded from eighths, as 4.63 from 4.625. They are recorded as written.');
  }
  recorder.record(place, 'instrument.defined', { instrument: ids[0], kind: 'bond', currency, ...usual, ...terms });
}

function recordTerms(recorder: Recorder, security: Security, instrument: string, otherwise: string | undefined): void {
  const { place, terms, currency } = security;
  for (const [term, value] of Object.entries(terms)) {
    if (term !== 'couponPct') recorder.claim(place, `The ${term} of ${shown(instrument)}`, value);
  }
  const known = recorder.ledger.instruments.get(instrument);
  if (!known) {
    if (!('couponPct' in terms && 'maturity' in terms)) {
      throw Refusal.at(
        '',
        'unknown-instrument',
        `${shown(instrument)} is not in the book. Give its coupon and maturity, or import its terms first.`,
      );
    }
    recorder.claim(place, `The coupon of ${shown(instrument)}`, terms.couponPct);
    define(recorder, security, currency ?? otherwise);
    return;
  }
  const held: Record<string, unknown> = termsAsData(known.terms);
  const stated = Object.entries({ ...terms, ...(currency && { currency }) });
  const changed = stated.filter(
    ([term, value]) => value !== held[term] && !(term === 'couponPct' && isRoundingOf(value, held[term])),
  );
  if (changed.length === 0) {
    if ('maturity' in terms) recorder.duplicates++;
    return;
  }
  if (!isPlainBond(known.terms)) {
    if (currency !== undefined && currency !== known.terms.currency) {
      const message = `${shown(instrument)} is in ${known.terms.currency} in the book, and in ${currency} here.`;
      throw Refusal.at('', 'currency-mismatch', message);
    }
    // A custodian may give the next call as the maturity, or the current rate as the coupon.
    for (const [term, value] of changed.filter(([name]) => held[name] !== undefined)) {
      recorder.notes.add(
        `${place}: ${shown(instrument)} keeps its ${term} of ${shown(held[term])}, though the row has ${shown(value)}. ` +
          'It is no plain bond, so only instrument.corrected changes it.',
      );
    }
    return;
  }
  const data = { ...held, ...Object.fromEntries(changed) };
  recorder.claim(place, `The coupon of ${shown(instrument)}`, data.couponPct);
  const changes = changed.map(
    ([term, value]) =>
      `${term} was ${held[term] === undefined ? 'not given' : shown(held[term])}, and is ${shown(value)}`,
  );
  recorder.record(place, 'instrument.corrected', data, `${shown(instrument)}: ${changes.join('; ')}.`);
}

/** Defines or corrects the security, records its price, and gives its id in the book. */
export function recordSecurity(recorder: Recorder, security: Security, currency: string | undefined): string {
  const instrument = idOf(recorder.ledger, security);
  recordTerms(recorder, security, instrument, currency);
  const { place, quote } = security;
  if (!quote) return instrument;
  if (!resolved(instrumentIn(recorder.ledger, instrument)).pricing) {
    recorder.notes.add(`${place}: ${shown(instrument)} is valued on its curve, so its price is not recorded.`);
    return instrument;
  }
  const what = `The price of ${shown(instrument)} on ${dayText(quote.date)}`;
  const last = lastWhile(instrumentIn(recorder.ledger, instrument).quotes, ({ date }) => date <= quote.date);
  const old = last?.date === quote.date ? last.price : undefined;
  if (!recorder.claim(place, what, quote.price) || old === quote.price) recorder.duplicates++;
  else {
    const data = { instrument, date: dayText(quote.date), price: quote.price };
    recorder.record(place, 'price.quoted', data, old && `${what} was ${old}, and is ${quote.price}.`);
  }
  return instrument;
}
