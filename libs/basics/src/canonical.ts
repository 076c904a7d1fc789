import { stringify } from 'safe-stable-stringify';

/** JSON with sorted keys and no white space, as in RFC 8785: equal values give equal text. */
export function canonicalJson(value: object): string {
  return stringify(value);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
