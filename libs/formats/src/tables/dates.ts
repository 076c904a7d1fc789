import { type Day, dayOf, parseDay } from '#market';

export type DateOrder = 'day-first' | 'month-first';

/** Which way a two-digit year leans: an observation is past, and a maturity or a payment is in this century. */
export type Era = 'past' | 'future';

const MONTHS = [
  /^(jan(uary|uar|v|vier)?|ene)$/,
  /^(feb(ruary|ruar)?|févr?(ier)?)$/,
  /^(mar(ch|s)?|mär|märz|mrz)$/,
  /^(apr(il)?|avr(il)?|abr)$/,
  /^(may|mai)$/,
  /^(jun[ei]?|juin)$/,
  /^(jul[yi]?|juil(let)?)$/,
  /^(aug(ust)?|août|ago)$/,
  /^sep(t|tember|tembre)?$/,
  /^o[ck]t(ober|obre)?$/,
  /^nov(ember|embre)?$/,
  /^(d[eé][cz](ember|embre)?|dic)$/,
];
const TIME = /[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)?(z|[+-]\d\d:?\d\d)?$/i;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const NUMERIC = /^(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;

/** The day from which a spreadsheet counts its dates. */
export const SERIAL_EPOCH = dayOf(1899, 12, 30);
const [FIRST_SERIAL, LAST_SERIAL] = [10_000, 146_098];

/** Serials before 1927 are left out, since such a number is far likelier to be a year or a term. */
export function dayOfSerial(serial: number): Day | undefined {
  return serial >= FIRST_SERIAL && serial <= LAST_SERIAL ? SERIAL_EPOCH + Math.floor(serial) : undefined;
}

function dayFrom(year: string, month: string | number, day: string, era: Era): Day | undefined {
  const isLastCentury = era === 'past' && 2000 + Number(year) > new Date().getUTCFullYear() + 1;
  const fullYear = year.length === 4 ? year : `${isLastCentury ? 19 : 20}${year}`;
  return parseDay(`${fullYear}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`);
}

const monthOf = (name: string): number => MONTHS.findIndex((month) => month.test(name.toLowerCase())) + 1;
const bare = (text: string): string => text.replace(TIME, '').replace(WEEKDAY, '');

export const hasShortYear = (text: string): boolean => /^(?!\d{4}).+[ ./-]\d\d$/.test(bare(text));

export function readDate(given: string, order: DateOrder, era: Era): Day | undefined {
  if (given.length > 48) return undefined;
  const text = bare(given);
  let parts = /^(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (parts) return dayFrom(parts[1]!, parts[2]!, parts[3]!, era);
  if ((parts = NUMERIC.exec(text))) {
    const [month, day] = order === 'day-first' ? [parts[3]!, parts[1]!] : [parts[1]!, parts[3]!];
    return dayFrom(parts[4]!, month, day, era);
  }
  if ((parts = /^(\d{1,2})(?:st|nd|rd|th)?[ ./-]*(\p{L}+)[ .,/-]*(\d{4}|\d\d)$/iu.exec(text))) {
    return dayFrom(parts[3]!, monthOf(parts[2]!), parts[1]!, era);
  }
  if ((parts = /^(\p{L}+)[ ./-]*(\d{1,2})(?:st|nd|rd|th)?[ ,/-]+(\d{4}|\d\d)$/iu.exec(text))) {
    return dayFrom(parts[3]!, monthOf(parts[1]!), parts[2]!, era);
  }
  if ((parts = /^(\d{4})[ /-](\p{L}+)[ /-](\d{1,2})$/u.exec(text)))
    return dayFrom(parts[1]!, monthOf(parts[2]!), parts[3]!, era);
  return /^\d{5,6}([.,]\d+)?$/.test(text) ? dayOfSerial(Number(text.replace(',', '.'))) : undefined;
}

export function isDate(text: string): boolean {
  return (readDate(text, 'day-first', 'future') ?? readDate(text, 'month-first', 'future')) !== undefined;
}

/** The order that one date proves, `either` if it reads two ways, and nothing if the order does not matter. */
export function orderShownBy(text: string): DateOrder | 'either' | undefined {
  const parts = NUMERIC.exec(bare(text));
  if (!parts) return undefined;
  const [first, second] = [Number(parts[1]), Number(parts[3])];
  if (first === second || (first > 12 && second > 12)) return undefined;
  return first > 12 ? 'day-first' : second > 12 ? 'month-first' : 'either';
}

/** The date in a title such as "Holdings as of 28 June 2024", as it is written. */
export function dateTextIn(title: string): string | undefined {
  const lead =
    /\b(?:as[ -](?:of|at)(?: date)?|(?:valuation|statement|report|price|curve|holdings) date|prices for)\b[:, ]*/i;
  const words = title.split(lead)[1]?.split(' ') ?? [];
  return [3, 2, 1]
    .map((count) =>
      words
        .slice(0, count)
        .join(' ')
        .replace(/[.,;)]$/, ''),
    )
    .find(isDate);
}
