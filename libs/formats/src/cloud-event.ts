import { Refusal } from '#basics';
import { decodeText } from './decode-text.js';
import { parseJson } from './json.js';

/**
 * A CloudEvent in binary mode, where the body is the data and the attributes are headers with a prefix: `ce_` on Kafka
 * and `ce-` on HTTP. Nothing if the headers are not those of one.
 */
export function binaryCloudEvent(
  headers: Record<string, unknown>,
  prefix: 'ce_' | 'ce-',
  body: Uint8Array,
): object | undefined {
  const attributes = Object.entries(headers)
    .filter(([name]) => name.toLowerCase().startsWith(prefix))
    .map(([name, value]) => [name.slice(prefix.length).toLowerCase(), String(value)] as const);
  const isStructured = /^application\/cloudevents/i.test(String(headers['content-type']));
  if (attributes.length === 0 || isStructured) return undefined;
  const decoded = attributes.map(([name, value]) => [name, prefix === 'ce-' ? percentDecoded(value) : value] as const);
  return { ...Object.fromEntries(decoded), data: parseJson(decodeText(body)) };
}

/** An id that is read differently from its structured twin would be stored twice. */
function percentDecoded(value: string): string {
  const unquoted = /^"(.*)"$/.exec(value)?.[1]?.replace(/\\(.)/g, '$1') ?? value;
  try {
    // HTTP hands over each raw byte as one character.
    return decodeURIComponent(unquoted.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
  } catch {
    throw new Refusal('malformed', 'bad-encoding', 'A ce- header is not percent-encoded UTF-8.');
  }
}
