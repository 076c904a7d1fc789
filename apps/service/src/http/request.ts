import type { Request } from 'express';
import rawBody from 'raw-body';
import type { z } from 'zod';
import { isRecord, Refusal, validated } from '#basics';
import { decodeText, parseJson } from '#formats';

const MOST_SMALL_BODY_BYTES = 2 ** 16;
const MOST_BYTES_IN_FLIGHT = 2 ** 28;
let bytesInFlight = 0;

/** A body's bytes count against a shared allowance until its response is sent. */
export async function bodyOf(request: Request, mostBytes: number): Promise<Buffer> {
  const declared = request.headers['content-length'];
  if (!/^(identity)?$/i.test(request.headers['content-encoding'] ?? '')) {
    throw new Refusal('malformed', 'bad-encoding', 'A compressed body is not read. Send it as it is.');
  }
  if (bytesInFlight > MOST_BYTES_IN_FLIGHT) {
    throw new Refusal(
      'unavailable',
      'busy',
      'Too much is being uploaded at once. Nothing was stored: try again shortly.',
    );
  }
  let counted = 0;
  const reading = rawBody(request, { limit: mostBytes, length: declared ?? null });
  const count = ({ length }: Buffer) => {
    counted += length;
    bytesInFlight += length;
  };
  request.on('data', count).res?.once('close', () => (bytesInFlight -= counted));
  try {
    return await reading;
  } catch (error) {
    if (!isRecord(error) || error.status !== 413) throw new Refusal('malformed', 'bad-body', 'The body was cut short.');
    const size = mostBytes < 2 ** 20 ? `${mostBytes / 2 ** 10} KiB` : `${mostBytes / 2 ** 20} MiB`;
    throw new Refusal('too-large', 'body-too-large', `A body holds at most ${size}. Send less at a time.`);
  } finally {
    // Whatever is still arriving is thrown away, so that the caller gets to read the answer.
    request.off('data', count).resume();
  }
}

/** A small JSON body. An empty one counts as an empty object. */
export async function jsonOf<Schema extends z.ZodType>(schema: Schema, request: Request): Promise<z.output<Schema>> {
  const text = decodeText(await bodyOf(request, MOST_SMALL_BODY_BYTES));
  return validated(schema, text.trim() === '' ? {} : parseJson(text));
}

export function queryOf<Schema extends z.ZodType>(schema: Schema, query: unknown): z.output<Schema> {
  return validated(schema, { ...(query as object) }, { kind: 'malformed' });
}
