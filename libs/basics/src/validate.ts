import { z } from 'zod';
import { isRecord } from './canonical.js';
import { isLongNumber } from './fields.js';
import { memoized } from './memo.js';
import { type Fault, Refusal, type RefusalKind } from './refusal.js';
import { printable, shown } from './text.js';

export const MOST_FAULTS = 100;

const TYPE_NAMES: Partial<Record<string, string>> = {
  string: 'text',
  number: 'a JSON number, with no quotes',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'This field is required.';
  switch (issue.code) {
    case 'invalid_type':
      // JSON has no NaN, so this is a setting or a parameter whose text was no number.
      if (Number.isNaN(issue.input)) return 'This must be a number.';
      return `Expected ${TYPE_NAMES[issue.expected] ?? issue.expected}, not ${shown(issue.input)}.`;
    case 'invalid_value':
      return `${shown(issue.input)} is not one of ${issue.values.map(shown).join(', ')}.`;
    case 'too_small':
      return issue.minimum === 1 && issue.origin !== 'number' ? 'This must not be empty.' : undefined;
    case 'too_big':
      return issue.origin === 'string' ? `This is longer than ${issue.maximum} characters.` : undefined;
    default:
      return undefined;
  }
}

function pathText(root: string, keys: readonly PropertyKey[]): string {
  const steps = keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${printable(String(key).slice(0, 80))}`));
  return (root + steps.join('')).replace(/^\./, '');
}

function faultsOf(issue: z.core.$ZodIssue, root: string): Fault[] {
  if (issue.code !== 'unrecognized_keys') return [{ path: pathText(root, issue.path), message: issue.message }];
  return issue.message
    .split('\n')
    .map((message, index) => ({ path: pathText(root, [...issue.path, issue.keys[index]!]), message }));
}

export function describeFault({ index, id, path, message }: Fault): string {
  const event = index === undefined ? '' : `event ${id === undefined ? `at index ${index}` : shown(id)}`;
  const where = [event, path].filter(Boolean).join(', ');
  return where === '' ? message : `${where}: ${message}`;
}

/** The same schema, compiled for input that comes by the million. */
export const compiled = memoized((schema: z.ZodType) => z.compile(schema)) as <Schema extends z.ZodType>(
  schema: Schema,
) => Schema;

/** Parses input, or refuses it with a fault for each bad field. Paths start at `root`. */
export function validated<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  { root = '', kind = 'invalid' }: { root?: string; kind?: RefusalKind } = {},
): z.output<Schema> {
  const result = schema.safeParse(input, { error: plainMessage });
  if (result.success) return result.data;
  // A misspelt field also leaves one missing. The misspelling is the cause, so it comes first.
  const isUnknown = (issue: z.core.$ZodIssue) => Number(issue.code === 'unrecognized_keys');
  const issues = result.error.issues.slice(0, MOST_FAULTS).sort((a, b) => isUnknown(b) - isUnknown(a));
  const faults = issues.flatMap((issue) => faultsOf(issue, root));
  throw new Refusal(kind, 'invalid-field', describeFault(faults[0]!), faults);
}

/** The input as it was given, but with each number that the schema read as a decimal written as its string. */
export function withDecimalsAsText(given: unknown, parsed: unknown): unknown {
  if (typeof given === 'number' && typeof parsed === 'string') return parsed;
  if (isLongNumber(given) && typeof parsed === 'number') return parsed;
  if (Array.isArray(given) && Array.isArray(parsed)) {
    return given.map((item, index) => withDecimalsAsText(item, parsed[index]));
  }
  if (!isRecord(given) || !isRecord(parsed)) return given;
  let result = given;
  for (const key in given) {
    const item = withDecimalsAsText(given[key], parsed[key]);
    if (item !== given[key]) result = { ...result, [key]: item };
  }
  return result;
}
