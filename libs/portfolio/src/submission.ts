import { z } from 'zod';
import {
  canonicalJson,
  compiled,
  describeFault,
  type Fault,
  idField,
  isRecord,
  MOST_FAULTS,
  MOST_ID_LENGTH,
  nearest,
  Refusal,
  shown,
  textField,
  validated,
  withDecimalsAsText,
} from '#basics';
import {
  currentVersion,
  EVENT_KINDS,
  type EventType,
  type Fact,
  factOf,
  isEventType,
  storedFact,
} from './aggregate.js';

/** The source of the events that Ballast records itself. */
export const OWN_SOURCE = 'ballast';

const MOST_ATTRIBUTE_CHARACTERS = 8_192;

export const INPUT_TYPES = (Object.keys(EVENT_KINDS) as EventType[]).filter((type) => !EVENT_KINDS[type].isOwn);

export const envelopeFields = { id: idField, source: textField(MOST_ID_LENGTH).nullish() };
const envelopeSchema = z.looseObject({ ...envelopeFields, type: z.string(), data: z.looseObject({}) });

/** An event that is well formed, ready to be decided and stored. */
export interface Submission {
  id: string;
  source: string | null;
  type: EventType;
  version: number;
  /** As it is stored: as given, with decimals as strings. */
  data: object;
  /** A CloudEvent's other attributes. */
  attributes: Record<string, unknown> | undefined;
  fact: Fact;
}

function submissionOf(id: string, source: string | null, type: EventType, given: unknown): Submission {
  const fact = factOf(type, given);
  const data = withDecimalsAsText(given, fact.data) as object;
  return { id, source, type, version: currentVersion(type), data, attributes: undefined, fact };
}

export function ownSubmission(id: string, type: EventType, data: object): Submission {
  return submissionOf(id, OWN_SOURCE, type, data);
}

export function readSubmission(input: unknown): Submission {
  const { id, source, type, data, ...attributes } = validated(compiled(envelopeSchema), input);
  if (!isEventType(type)) {
    const message = `${shown(type)} is not an event type. The nearest is "${nearest(type, INPUT_TYPES)?.name ?? ''}".`;
    throw Refusal.at('type', 'unknown-type', message);
  }
  if (EVENT_KINDS[type].isOwn) {
    throw Refusal.at('type', 'reserved', `Only Ballast records ${type}. Use the routes or commands for proposals.`);
  }
  if (source === OWN_SOURCE) throw Refusal.at('source', 'reserved', `"${OWN_SOURCE}" is reserved. Use another source.`);

  const submission = submissionOf(id, source === '' ? null : (source ?? null), type, data);
  if (Object.keys(attributes).length === 0) return submission;
  if (canonicalJson(attributes).length <= MOST_ATTRIBUTE_CHARACTERS) return { ...submission, attributes };
  const message = `The attributes beside id, source, type and data exceed ${MOST_ATTRIBUTE_CHARACTERS} characters.`;
  throw Refusal.at('', 'attributes-too-large', message);
}

/** The same refusal, with each fault tied to its event. */
export function refusalOfEvent(refusal: Refusal, index: number, id: string | undefined): Refusal {
  const own = refusal.faults.length > 0 ? refusal.faults : [{ path: '', message: refusal.message }];
  const faults = own.map((fault): Fault => ({ ...fault, index, ...(id === undefined ? {} : { id }) }));
  return new Refusal(refusal.kind, refusal.code, describeFault(faults[0]!), faults);
}

/** Ties any refusal to the event that caused it. */
export function forEachEvent<Event extends { id: string }>(
  events: readonly Event[],
  step: (event: Event) => unknown,
): void {
  events.forEach((event, index) => {
    try {
      step(event);
    } catch (error) {
      throw error instanceof Refusal ? refusalOfEvent(error, index, event.id) : error;
    }
  });
}

/** Reads each input of a batch, or refuses it with the faults of all of them, up to a bound. */
export function readEach<Input, Read>(
  inputs: readonly Input[],
  read: (input: Input) => Read,
  eventOf: (input: Input) => unknown,
): Read[] {
  const results: Read[] = [];
  const refusals: Refusal[] = [];
  for (const [index, input] of inputs.entries()) {
    try {
      results.push(read(input));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const event = eventOf(input);
      const id = isRecord(event) && typeof event.id === 'string' ? event.id.slice(0, MOST_ID_LENGTH) : undefined;
      if (refusals.push(refusalOfEvent(error, index, id)) === MOST_FAULTS) break;
    }
  }
  const [first] = refusals;
  if (!first) return results;
  throw new Refusal(
    first.kind,
    first.code,
    first.message,
    refusals.flatMap(({ faults }) => faults).slice(0, MOST_FAULTS),
  );
}

/** Whether two events say the same: in any key order, with decimals by value and defaults filled. */
export function isSameFact(fact: Fact, other: Fact): boolean {
  return canonicalJson(fact) === canonicalJson(other);
}

export function repeats({ fact }: Submission, earlier: { type: string; version: number; data: unknown }): boolean {
  return fact.type === earlier.type && isSameFact(fact, storedFact(earlier));
}

export function conflictOver(id: string, where: string): Refusal {
  const message = `The id ${shown(id)} was used ${where}, with other content. Give each event an id of its own.`;
  return new Refusal('conflict', 'event-conflict', message, [{ path: 'id', message }]);
}
