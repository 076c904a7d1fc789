import { createHash } from 'node:crypto';
import { messageOf, Refusal, shown } from '#basics';
import type { RawMessage } from '#event-store';
import { binaryCloudEvent, readPayload } from '#formats';
import { type Incoming, readIncoming } from '../events/incoming.js';
import { logger } from '../operating/logger.js';
import type { Settings } from '../settings.js';

const MOST_MESSAGE_EVENTS = 10_000;

/** The same for each delivery of a message. The content is in it because a topic made anew counts offsets from 0. */
export function idOfMessage({ origin: { topic, partition, offset }, headers, value }: RawMessage): string {
  const digest = createHash('sha256').update(JSON.stringify([topic, partition, offset, headers, value]));
  return `M-${digest.digest('hex').slice(0, 20)}`;
}

function incomingIn({ origin, headers, value }: RawMessage, { variables }: Settings): Incoming[] {
  const bytes = Buffer.from(value ?? '', 'base64');
  const texts = Object.entries(headers).map(
    ([name, header]) => [name, Buffer.from(header, 'base64').toString()] as const,
  );
  const event = binaryCloudEvent(Object.fromEntries(texts), 'ce_', bytes);
  const { inputs, skipped = 0 } = event ? { inputs: [{ event }] } : readPayload(bytes, MOST_MESSAGE_EVENTS);
  if (inputs.length + skipped === 0) throw new Refusal('malformed', 'empty-message', 'The message holds no event.');

  const incoming = readIncoming(inputs, variables.BALLAST_FIX_ACCOUNTS);
  const allowed = variables.BALLAST_KAFKA_INPUT.get(origin.topic);
  const barred = allowed && incoming.find(({ submission }) => !allowed.includes(submission.type));
  if (!barred) return incoming;
  const message = `Topic ${shown(origin.topic)} may carry only ${allowed.join(', ')}, not ${barred.submission.type}.`;
  throw new Refusal('forbidden', 'type-not-allowed', message);
}

/** Even a defect that one message trips must not block its partition, so it becomes that message's rejection. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  logger.error({ part: 'inbox', err: error }, 'A message met a defect');
  return new Refusal('invalid', 'internal', `Ballast met a defect of its own on this message: ${messageOf(error)}`);
}

/** A message's events, or why it has none. */
export function readMessage(message: RawMessage, settings: Settings): Incoming[] | Refusal {
  try {
    return incomingIn(message, settings);
  } catch (error) {
    return asRefusal(error);
  }
}
