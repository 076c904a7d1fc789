import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { type InboxEntry, MESSAGE_STATES } from '#event-store';

export const messageSchema = z.object({
  id: z.string(),
  sequence: z.int().describe('Its place in the order of arrival'),
  state: z.enum([...MESSAGE_STATES, 'applied']),
  receivedAt: z.iso.datetime(),
  since: z.iso.datetime().describe('When it entered its state'),
  code: z.string(),
  reason: z.string(),
  errors: z.array(
    z.object({ index: z.int().optional(), id: z.string().optional(), path: z.string(), message: z.string() }),
  ),
  dismissedBy: z.string().optional(),
  origin: z.object({ topic: z.string(), partition: z.int(), offset: z.string() }),
  keyBase64: z.string().nullable(),
  headersBase64: z.record(z.string(), z.string()),
  size: z.int().describe('Of the original value, in bytes'),
  valueBase64: z.string().nullable().describe('The original bytes'),
  text: z.string().nullable().describe('The same, if they are UTF-8'),
  isTruncated: z.boolean().describe('Whether only the start is given. GET /v1/messages/{id} gives the whole'),
});
export type MessageView = z.output<typeof messageSchema>;

export function messageView(entry: InboxEntry, mostBytes = Infinity): MessageView {
  const { id, sequence, state, receivedAt, since, verdict, message } = entry;
  const whole = Buffer.from(message.value ?? '', 'base64');
  const shown = whole.subarray(0, Math.min(whole.length, mostBytes));
  const areHeadersLong = JSON.stringify([message.key, message.headers]).length > mostBytes;
  return {
    id,
    sequence,
    state,
    receivedAt,
    since,
    ...verdict,
    errors: [...verdict.errors],
    origin: message.origin,
    keyBase64: areHeadersLong ? null : message.key,
    headersBase64: areHeadersLong ? {} : message.headers,
    size: whole.length,
    valueBase64: message.value === null ? null : shown.toString('base64'),
    text: message.value !== null && isUtf8(whole) ? shown.toString() : null,
    isTruncated: shown.length < whole.length || areHeadersLong,
  };
}
