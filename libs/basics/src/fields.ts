import { z } from 'zod';
import { Decimal, type DecimalText, decimalText } from './decimal.js';
import { nearest, shown } from './text.js';

export const MOST_ID_LENGTH = 256;
const MOST_WHOLE_DIGITS = 18;
const MOST_DECIMAL_PLACES = 20;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?$/;

/** An object that refuses unknown fields, and names the nearest known one. */
export function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return undefined;
      // One line for each field: `faultsOf` parts them again.
      return issue.keys
        .slice(0, 20)
        .map((key) => `Unknown field ${shown(key)}. The nearest known field is "${nearest(key, known)?.name ?? ''}".`)
        .join('\n');
    },
  });
}

export function textField(mostLength: number): z.ZodString {
  return z
    .string()
    .max(mostLength)
    .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), 'Remove the control or broken characters.');
}

export const idField = textField(MOST_ID_LENGTH).min(1);

export const currencyField = z.string().regex(/^[A-Z]{3}$/, {
  error: ({ input }) => `${shown(input)} is not a currency. Write its ISO code, such as "USD".`,
});

// Nearly every decimal is written so, and needs no arithmetic to be checked.
const PLAIN_DECIMAL = new RegExp(`^-?(?:0|[1-9]\\d{0,${MOST_WHOLE_DIGITS - 1}})(?:\\.\\d{1,${MOST_DECIMAL_PLACES}})?$`);

function withoutTrailingZeros(plain: string): DecimalText {
  const text = plain.endsWith('0') && plain.includes('.') ? plain.replace(/\.?0+$/, '') : plain;
  return text === '-0' ? '0' : text;
}

function readDecimal(text: string): DecimalText | { why: string } {
  if (PLAIN_DECIMAL.test(text)) return withoutTrailingZeros(text);
  if (text.length > 64 || !DECIMAL.test(text)) {
    return { why: 'is not a decimal. Write digits and at most one point, with no separators or units: "1000.50".' };
  }
  const value = new Decimal(text.replace('+', ''));
  if (value.e >= MOST_WHOLE_DIGITS) return { why: `has more than ${MOST_WHOLE_DIGITS} digits before the point.` };
  if (value.c.length - value.e - 1 > MOST_DECIMAL_PLACES) {
    return { why: `has more than ${MOST_DECIMAL_PLACES} digits after the point. Round it.` };
  }
  return decimalText(value);
}

function decimalWhere(rule: (value: DecimalText) => string | undefined) {
  return z
    .union([z.string(), z.number()], {
      error: ({ input }) => (input === undefined ? undefined : `Expected a decimal, not ${shown(input)}.`),
    })
    .meta({ description: 'An exact decimal, as a string or a number', examples: ['1000.50'] })
    .transform((input, context) => {
      const read = readDecimal(typeof input === 'string' ? input : String(input));
      const why = typeof read === 'string' ? rule(read) : read.why;
      if (why === undefined) return read as DecimalText;
      context.issues.push({ code: 'custom', input, message: `${shown(input)} ${why}` });
      return z.NEVER;
    });
}

const isNegative = (value: DecimalText) => value.startsWith('-');
const isPositive = (value: DecimalText) => value !== '0' && !isNegative(value);

export const decimalField = decimalWhere(() => undefined);
export const nonZeroDecimalField = decimalWhere((value) => (value === '0' ? 'must not be zero.' : undefined));
export const positiveDecimalField = decimalWhere((value) => (isPositive(value) ? undefined : 'must be above zero.'));
export const nonNegativeDecimalField = decimalWhere((value) =>
  isNegative(value) ? 'must not be negative.' : undefined,
);

const MOST_PRICE = 10_000;
const PRICE_RULE = 'is not a price per 100 of face, such as "99.5", or for one share.';
const HIGH_PRICE_RULE = `is above ${MOST_PRICE}, the most for a price per 100 of face or for one share. Count a dearer share in smaller units.`;
const unlessHigh = (value: DecimalText) =>
  +value < MOST_PRICE || new Decimal(value).lte(MOST_PRICE) ? undefined : HIGH_PRICE_RULE;
export const priceField = decimalWhere((value) => (isPositive(value) ? unlessHigh(value) : PRICE_RULE));
export const priceOrZeroField = decimalWhere((value) => (isNegative(value) ? PRICE_RULE : unlessHigh(value)));

/** A JSON number with more digits than a double holds is read as text, so that a decimal field can keep them all. */
export function isLongNumber(value: unknown): value is string {
  return typeof value === 'string' && value.length > 15 && value.length <= 64 && DECIMAL.test(value);
}

export function numberField(least: number, most: number, unit: string, number = z.number()) {
  const error = ({ input }: { input?: unknown }) => `${shown(input)} is outside ${least} to ${most}. ${unit}`;
  const inRange = number.min(least, { error }).max(most, { error });
  return z.preprocess((input: number) => (isLongNumber(input) ? Number(input) : input), inRange);
}

/** A text field read by a parser, which gives `undefined` for text that it cannot read. */
export function parsedField<T>(parse: (text: string) => T | undefined, why: string, meta: z.GlobalMeta) {
  return z
    .string()
    .meta(meta)
    .transform((input, context) => {
      const value = parse(input);
      if (value !== undefined) return value;
      context.issues.push({ code: 'custom', input, message: `${shown(input)} ${why}` });
      return z.NEVER;
    });
}

/** Runs rules that span several fields, once every field has passed on its own. */
export function across<T>(rules: (value: T, fault: (path: PropertyKey[], message: string) => void) => void) {
  return (payload: z.core.ParsePayload<T>): void => {
    if (payload.issues.length > 0) return;
    rules(payload.value, (path, message) => {
      payload.issues.push({ code: 'custom', input: payload.value, path, message });
    });
  };
}

/** A bounded list. Its length is checked first, so that an oversized one is refused without being read. */
export function listField<Item extends z.ZodType>(item: Item, least: number, most: number) {
  return z.preprocess((input: readonly z.input<Item>[], context) => {
    if (Array.isArray(input) && input.length > most) {
      const message = `There are ${input.length} entries, and the most allowed is ${most}.`;
      context.issues.push({ code: 'custom', input, message });
    }
    return input;
  }, z.array(item).min(least).max(most));
}
