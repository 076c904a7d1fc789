import Table from 'cli-table3';
import { printable } from '#basics';

const NO_LINES = Object.fromEntries(
  ['top', 'bottom', 'left', 'right', 'mid']
    .flatMap((side) => [side, `${side}-mid`, `${side}-left`, `${side}-right`])
    .map((name) => [name, '']),
);

/** The first `textColumns` are set to the left, and the figures after them to the right. */
export function table(head: readonly string[], rows: readonly (readonly string[])[], textColumns = 1): string {
  const colAligns = head.map((_name, column) => (column < textColumns ? 'left' : 'right'));
  const colWidths = head.map(() => null);
  const grid = new Table({
    colAligns,
    colWidths,
    chars: { ...NO_LINES, middle: '   ' },
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  for (const row of [head, ...rows]) grid.push(row.map(printable));
  return grid.toString().replace(/ +$/gm, '');
}

export function figure(value: number | null | undefined, places: number): string {
  if (value === null || value === undefined) return 'n/a';
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return value.toLocaleString('en-US', digits).replace(/^-(?=[0.]+$)/, '');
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
