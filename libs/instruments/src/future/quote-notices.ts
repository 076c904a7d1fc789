import { type Day, dayText } from '#market';
import type { Calibration, Notice } from '../instrument.js';

// Longer than a weekend with two holidays.
const MOST_QUOTE_AGE_DAYS = 5;

// As a share of the model's price. The seller's choices and an unquoted bond's spread come to a few percent.
const MOST_USUAL_BASIS = 0.1;

export function basisNotices(price: string, date: Day, basis: number): Notice[] {
  const modelPrice = Number(price) - basis;
  if (Math.abs(basis) <= MOST_USUAL_BASIS * modelPrice) return [];
  const text = `is quoted at ${price} on ${dayText(date)}, where its basket gives ${modelPrice.toFixed(2)}. Check the quote, the basket and its factors.`;
  return [{ code: 'unusual-basis', text }];
}

/** About the price of an open future on the valuation date. */
export function quoteNotices({ quote, implied }: Calibration, today: Day): Notice[] {
  if (!quote) return [{ code: 'future-unquoted', text: 'has no quote, so its margin rests on a price with no basis.' }];
  const text = `was last quoted on ${dayText(quote.date)}, so its margin rests on the model's price. Quote it again.`;
  return [
    ...(today - quote.date > MOST_QUOTE_AGE_DAYS ? [{ code: 'future-quote-old', text }] : []),
    ...(implied === undefined ? [] : basisNotices(quote.price, quote.date, implied)),
  ];
}

/** About the price from which a stated future's margin is counted. */
export function statedPriceNotices({ quote, implied }: Calibration, statedOn: Day): Notice[] {
  const stated = `is in the statement of ${dayText(statedOn)}`;
  const effect =
    "so its margin since then starts from the model's price, and cash may be wrong. Quote it for that date.";
  if (!quote || implied === undefined)
    return [{ code: 'future-unquoted', text: `${stated} with no usable quote by then, ${effect}` }];
  const text = `${stated} with no quote since ${dayText(quote.date)}, ${effect}`;
  return [
    ...(statedOn - quote.date > MOST_QUOTE_AGE_DAYS ? [{ code: 'future-quote-old', text }] : []),
    ...basisNotices(quote.price, quote.date, implied),
  ];
}
