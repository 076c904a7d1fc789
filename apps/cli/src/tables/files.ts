import { getOrAdd, printable } from '#basics';
import type { ImportReceipt } from '#service';
import { grouped, sections, table } from './format.js';

const MOST_CORRECTIONS_SHOWN = 50;

const indented = (title: string, lines: readonly string[]): string =>
  [title, ...lines.map((line) => `  ${line}`)].map(printable).join('\n');

function fileText({ file, sheet, layout, columns, notes, leftOut }: ImportReceipt['files'][number]): string {
  const found = Object.entries(columns).map(([field, header]) => `${field}=${header}`);
  const byReason = new Map<string, string[]>();
  for (const { row, item, reason } of leftOut) getOrAdd(byReason, reason, () => []).push(`  row ${row}: ${item}`);
  return indented(`${file}${sheet === undefined ? '' : `, sheet ${sheet}`}: read as ${layout}`, [
    ...(found.length > 0 ? [`Columns: ${found.join(', ')}.`] : []),
    ...notes,
    ...[...byReason].flatMap(([reason, items]) => [`Left out (${items.length}). ${reason}:`, ...items]),
  ]);
}

/** How each file was read, and what it does to the book. */
export function importText({ files, recorded, corrections, breaks, notes }: ImportReceipt): string {
  const changes = corrections.slice(0, MOST_CORRECTIONS_SHOWN).map(({ place, message }) => `${place}: ${message}`);
  if (changes.length < corrections.length) changes.push(`--json lists all ${corrections.length}.`);
  const differences = breaks.map(({ portfolio, date, instrument = '(cash)', book, stated, difference }) => [
    ...[portfolio, date, instrument],
    ...[book, stated, difference].map((figure) => grouped(figure)),
  ]);
  const counts = Object.entries(recorded).map(([type, count]) => [type, grouped(String(count))]);
  return sections(
    ...files.map(fileText),
    notes.length > 0 && indented('Notes', notes),
    changes.length > 0 && indented('Corrections', changes),
    breaks.length > 0 &&
      `Breaks against the book\n${table(['Portfolio', 'Date', 'Instrument', 'Book', 'Stated', 'Difference'], differences, 3)}`,
    counts.length > 0 && table(['Event', 'Count'], counts),
  );
}
