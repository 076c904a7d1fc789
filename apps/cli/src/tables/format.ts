import stringWidth from 'string-width';
import { printable } from '#basics';

/** The first `textColumns` are set to the left, and the figures after them to the right. */
export function table(head: readonly string[], rows: readonly (readonly string[])[], textColumns = 1): string {
  const cells = [head, ...rows].map((row) => row.map(printable).map((text) => ({ text, width: stringWidth(text) })));
  const widths = head.map((_name, column) => cells.reduce((most, row) => Math.max(most, row[column]?.width ?? 0), 0));
  const lines = cells.map((row) =>
    row.map(({ text, width }, column) => {
      const padding = ' '.repeat((widths[column] ?? width) - width);
      return column < textColumns ? text + padding : padding + text;
    }),
  );
  return lines.map((line) => line.join('   ').trimEnd()).join('\n');
}

/** Groups an exact decimal's digits without passing it through a double. */
export function grouped(decimal: string, leastPlaces = 0): string {
  const [whole = '', fraction = ''] = decimal.split('.');
  const places = fraction.padEnd(leastPlaces, '0');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (places && `.${places}`);
}

export function sections(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
