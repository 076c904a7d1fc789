import { Decimal } from '#basics';

export type DecimalMark = 'point' | 'comma';

const CURRENCY =
  /(?:US|[ACS])?[$€£¥₹]|(?<![a-z])(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|ZAR|INR|kr)(?![a-z])/i;
const PATTERNS: Record<DecimalMark, RegExp> = {
  point: /^(?=\.?\d)(\d*|[1-9]\d{0,2}([, '’]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?(e[+-]?\d{1,2})?$/i,
  comma: /^(?=,?\d)(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?(e[+-]?\d{1,2})?$/i,
};

/** A number's digits without its sign, brackets, currency and percent sign. */
function undressed(text: string): { digits: string; sign: string } {
  const plain = text.slice(0, 80).replace(CURRENCY, '').replace('%', '').replace(/[−–]/, '-').trim();
  const negative = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(plain);
  if (negative) return { digits: (negative[1] ?? negative[2] ?? negative[3]!).trim(), sign: '-' };
  return { digits: plain.replace(/^\+/, ''), sign: '' };
}

export function readNumber(text: string, mark: DecimalMark): Decimal | undefined {
  const { digits, sign } = undressed(text);
  if (text.length > 80 || !PATTERNS[mark].test(digits)) return undefined;
  const plain = mark === 'point' ? digits.replace(/[, '’]/g, '') : digits.replace(/[. '’]/g, '').replace(',', '.');
  return new Decimal(sign + plain);
}

export function isNumber(text: string): boolean {
  const { digits } = undressed(text);
  return PATTERNS.point.test(digits) || PATTERNS.comma.test(digits);
}

/** The mark that one number proves, `either` if it reads two ways, and nothing if the mark does not matter. */
export function markShownBy(text: string): DecimalMark | 'either' | undefined {
  if (!/[.,]/.test(text)) return undefined;
  const { digits } = undressed(text);
  const [point, comma] = [PATTERNS.point.test(digits), PATTERNS.comma.test(digits)];
  return point && comma ? 'either' : point ? 'point' : comma ? 'comma' : undefined;
}

const PART_OF_A_32ND: Partial<Record<string, number>> = { '': 0, '+': 0.5, '¼': 0.25, '½': 0.5, '¾': 0.75 };

/** 99-16, 99'16+ and 99 16/32. A third digit counts eighths of a 32nd, so 99-162 is 99 and 16¼ 32nds. */
export function readThirtySeconds(text: string): Decimal | undefined {
  const fraction = /^(\d{1,3})[ -](\d{1,3})\/(2|4|8|16|32|64|128|256)$/.exec(text);
  if (fraction) {
    const part = Number(fraction[2]) / Number(fraction[3]);
    return part < 1 ? new Decimal(fraction[1]!).plus(part) : undefined;
  }
  const parts = /^(\d{1,3})[-':]([0-2]\d|3[01]) ?([0-7+¼½¾]?)$/.exec(text);
  if (!parts) return undefined;
  return new Decimal(parts[1]!).plus((Number(parts[2]) + (PART_OF_A_32ND[parts[3]!] ?? Number(parts[3]) / 8)) / 32);
}

export const SCALES = { units: 1, thousands: 1e3, millions: 1e6, billions: 1e9 };
export type Scale = keyof typeof SCALES;

const unit = (word: string, short: string) =>
  new RegExp(`\\b${word}s?\\b|(?:[$€£¥(['’_]|\\b(?:usd|eur|gbp|chf|jpy|cad|aud|in)) ?(?:${short})(?![\\w,.])`, 'i');
const SCALE_WORDS: [Scale, RegExp][] = [
  ['billions', unit('(?:billion|bn|mrd)', 'bn|b')],
  ['millions', unit('(?:million|mn|mio|mln)', 'mm?|mn|000,000s?')],
  ['thousands', unit('(?:thousand|000s|tsd|keur|kusd|teur)', "k|000'?s?")],
];

/** The scale that a header or a title states, as in "Claims (£m)" or "In thousands". */
export function scaleIn(text: string): Scale | undefined {
  return SCALE_WORDS.find(([, pattern]) => pattern.test(text))?.[0];
}

/** A dollar sign belongs to many currencies, so it names none. */
export function currencyIn(text: string): string | undefined {
  const code = /(?<![a-z])(USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK)(?![a-z])/i.exec(text)?.[1];
  return code?.toUpperCase() ?? (text.includes('£') ? 'GBP' : text.includes('€') ? 'EUR' : undefined);
}
