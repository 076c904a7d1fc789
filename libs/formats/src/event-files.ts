import { counted, isRecord, Refusal } from '#basics';
import { decodeText } from './decode-text.js';
import { parseJson } from './json.js';

/** Events as they were read, before any check of their fields. */
export interface ReadEvents {
  events: unknown[];
  /** For JSON Lines, the line of each event, counted from 1. */
  lines?: number[];
}

function refuseIfTooMany(count: number, most: number): void {
  if (count <= most) return;
  throw new Refusal('too-large', 'too-many-events', `A batch holds at most ${counted(most, 'event')}. Split this one.`);
}

function* filledLines(text: string): Generator<{ line: number; content: string }> {
  let line = 1;
  for (const [, whole = '', end] of text.matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
    // `trim` also drops the byte-order mark that joining two files leaves.
    const content = whole.trim();
    if (content !== '') yield { line, content };
    if (end !== '') line++;
  }
}

function fromLines(text: string, mostEvents: number): ReadEvents {
  const [events, lines]: [unknown[], number[]] = [[], []];
  for (const { line, content } of filledLines(text)) {
    refuseIfTooMany(lines.push(line), mostEvents);
    try {
      events.push(parseJson(content));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const fault = { index: events.length, path: '', message: error.message };
      throw new Refusal(error.kind, error.code, `Line ${line}: ${error.message}`, [fault]);
    }
  }
  return { events, lines };
}

function fromDocument(text: string, mostEvents: number): ReadEvents {
  const value = parseJson(text);
  const isPage = isRecord(value) && Array.isArray(value.events) && !('type' in value);
  const list = isPage ? value.events : value;
  const events: unknown[] = Array.isArray(list) ? list : [list];
  refuseIfTooMany(events.length, mostEvents);
  return { events };
}

/** Whether the first line is a whole object with more after it, or a broken one that another object follows. */
function looksLikeLines(text: string): boolean {
  const [first, second] = filledLines(text);
  if (!first) return true;
  if (!second || !first.content.startsWith('{')) return false;
  return first.content.endsWith('}') || (second.content.startsWith('{') && !/[[,:]$/.test(first.content));
}

/** Reads one event, a JSON array of them, a page of `GET /v1/events`, or JSON Lines. */
export function readEvents(bytes: Uint8Array, layout: 'json' | 'lines' | 'either', mostEvents: number): ReadEvents {
  const text = decodeText(bytes);
  const isLines = layout === 'either' ? looksLikeLines(text) : layout === 'lines';
  return isLines ? fromLines(text, mostEvents) : fromDocument(text, mostEvents);
}
