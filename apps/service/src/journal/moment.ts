import { z } from 'zod';
import { across, parsedField, record, Refusal } from '#basics';
import type { Log } from '#event-store';
import { type Day, dayField } from '#market';

/** A count given as text, as in a query string or an argument. */
export function countField(least: number, most = Number.MAX_SAFE_INTEGER) {
  const parse = (text: string) => (/^\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined);
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  return parsedField(parse, `is not a whole number ${range}.`, { pattern: '^[0-9]+$' });
}

const isoInstant = z.iso.datetime({ offset: true });

function parseInstant(text: string): string | undefined {
  // An unescaped plus in a query string arrives as a space.
  const instant = text.replace(/ (?=\d\d:\d\d$)/, '+').replace(/(T\d\d:\d\d)(?=[Z+-])/, '$1:00');
  if (!isoInstant.safeParse(instant).success) return undefined;
  return new Date(Math.min(Date.parse(instant), Date.parse('9999-12-31'))).toISOString();
}

export const knowledgeFields = {
  position: countField(0).optional().describe('What was known once the event at this position was recorded'),
  knownAt: parsedField(parseInstant, 'is not a time with its zone, such as "2024-06-28T16:30:00Z".', {
    format: 'date-time',
  })
    .optional()
    .describe('What was known at this time'),
};

/** How much of the log is known. With neither field, all of it. */
export interface Knowledge {
  position?: number | undefined;
  knownAt?: string | undefined;
}

export const isPresent = ({ position, knownAt }: Knowledge): boolean => position === undefined && knownAt === undefined;

/** The last position that is known. */
export async function positionOf(log: Omit<Log, 'append'>, { position, knownAt }: Knowledge): Promise<number> {
  if (knownAt !== undefined) return log.positionKnownAt(knownAt);
  const last = (await log.head()).position;
  if (position === undefined || position <= last) return position ?? last;
  throw Refusal.at(
    'position',
    'position-ahead',
    `The log ends at position ${last}, so nothing is known at ${position}.`,
  );
}

export const oneKnowledge = across<Knowledge>(({ position, knownAt }, fault) => {
  if (position !== undefined && knownAt !== undefined) fault(['knownAt'], 'Give position or knownAt, not both.');
});

export const knowledgeSchema = record(knowledgeFields).check(oneKnowledge);

export const datesInOrder = across<{ from?: Day | undefined; to?: Day | undefined }>(
  ({ from = -Infinity, to = Infinity }, fault) => {
    if (to < from) fault(['to'], 'The range ends before it starts.');
  },
);

export const momentFields = {
  asOf: dayField.optional().describe('A business date. Everything dated later is left out'),
  ...knowledgeFields,
};
export const momentSchema = record(momentFields).check(oneKnowledge);
export type Moment = z.output<typeof momentSchema>;
