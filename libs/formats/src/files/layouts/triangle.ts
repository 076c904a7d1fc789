import { Decimal, decimalText, getOrAdd } from '#basics';
import { dayOf, dayText, FIRST_YEAR, LAST_YEAR } from '#market';
import { amounts, bounded } from '../../tables/number-columns.js';
import { currencyIn } from '../../tables/numbers.js';
import { type Row, unsettled, unsupported } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import { chainLadder, type Triangle } from '../chain-ladder.js';
import type { FileOptions } from '../options.js';
import type { Layout } from './layout.js';
import { inPeriod } from './payment-days.js';

interface Observation {
  row: Row;
  origin: number;
  /** A calendar year, or an age in years or months. */
  development: number;
  paid: number;
}

const AGE = /^(?:(?:dev|year|lag) ?)?(\d{1,4})(?:\.0)?(?: ?(?:m|months?))?$/i;
const ageColumns = ({ columns, headers }: Table) => columns.filter((column) => AGE.test(headers[column]!));

function observationsOf(table: Table, { scale }: FileOptions): Observation[] {
  const originIn = bounded(table, table.column('origin'), FIRST_YEAR, LAST_YEAR, 'whole');
  const cells = table.has('development', 'paid')
    ? [
        [
          bounded(table, table.column('development'), 0, LAST_YEAR, 'whole'),
          amounts(table, table.column('paid'), scale),
        ] as const,
      ]
    : ageColumns(table).map(
        (column) => [() => Number(AGE.exec(table.headers[column]!)![1]), amounts(table, column, scale)] as const,
      );
  return table.rows.flatMap((row) => {
    const origin = originIn(row, 'needed');
    return cells.flatMap(([developmentIn, paidIn]) => {
      const [development, paid] = [developmentIn(row, 'needed'), paidIn(row)?.toNumber()];
      return origin === undefined || development === undefined || paid === undefined
        ? []
        : [{ row, origin, development, paid }];
    });
  });
}

function triangleOf(table: Table, observations: readonly Observation[], isIncremental: boolean): Triangle {
  const first = observations.reduce((least, { development }) => Math.min(least, development), Infinity);
  if (first > 1 && first !== 12 && first < FIRST_YEAR)
    throw unsupported('Development is in calendar years, in years from 0 or 1, or in months from 12.');
  const triangle = new Map<number, number[]>();
  for (const { row, origin, development, paid } of observations.toSorted(
    (a, b) => a.origin - b.origin || a.development - b.development,
  )) {
    const lag = first >= FIRST_YEAR ? development - origin : first === 12 ? development / 12 - 1 : development - first;
    const known = getOrAdd(triangle, origin, () => []);
    if (lag === known.length) known.push(paid + (isIncremental ? (known.at(-1) ?? 0) : 0));
    else
      table.reading.fault(
        row,
        undefined,
        `Origin ${origin} repeats or skips a year of development at ${development}. A file holds one yearly triangle.`,
      );
  }
  return triangle;
}

function refuseDoubts(triangle: Triangle, lastYear: number, isStated: boolean): void {
  const width = Math.max(...[...triangle.values()].map(({ length }) => length));
  const [stale] = [...triangle].find(([origin, { length }]) => length < width && origin + length - 1 < lastYear) ?? [];
  if (stale !== undefined) throw unsupported(`Origin ${stale} stops before ${lastYear}, the latest year. Complete it.`);
  const falls = [...triangle.values()].flatMap((paid) => paid.slice(1).map((amount, lag) => amount < paid[lag]!));
  if (falls.length === 0) throw unsupported('A triangle needs two years of development to give a pattern.');
  if (!isStated && falls.filter(Boolean).length > falls.length / 4) {
    throw unsettled('The claims often fall from year to year. Give --claims incremental or --claims cumulative.');
  }
}

export const claimsTriangle: Layout = {
  name: 'triangle',
  kind: 'triangle',
  fits: (table) => table.has('origin') && (table.has('development', 'paid') || ageColumns(table).length > 1),
  read(table, options, entries) {
    const { reading } = table;
    const { portfolio, block = 'claims', tail = 1, timing = 'mid' } = options;
    const observations = observationsOf(table, options);
    const words = [reading.columns.paid, ...table.titles].join(' ');
    const claims = options.claims ?? (/incremental/i.test(words) ? 'incremental' : undefined);
    if (/incurred|reported/i.test(words) && !/paid/i.test(words))
      throw unsupported('Reported claims do not show when money leaves. Use paid claims.');
    const triangle = triangleOf(table, observations, claims === 'incremental');
    if (reading.faults.length > 0) return;
    const lastYear = Math.max(...[...triangle].map(([origin, { length }]) => origin + length - 1));
    refuseDoubts(triangle, lastYear, claims !== undefined);
    const { pattern, payments } = chainLadder(triangle, tail);
    if (![...pattern, ...payments.values()].every(Number.isFinite))
      throw unsupported('A year of development has no paid claims, so no factor follows from it.');
    if (portfolio === undefined) throw unsettled('The file names no portfolio. Give --portfolio.');

    const date = dayOf(lastYear, 12, 31);
    const cashflows = [...payments]
      .filter(([year]) => year > lastYear)
      .sort(([a], [b]) => a - b)
      .map(([year, amount]) => ({
        date: inPeriod(dayOf(year, 12, 31), 12, timing),
        amount: decimalText(new Decimal(amount), 2),
      }));
    reading.note(
      `Claims are ${claims ?? 'cumulative'} to ${dayText(date)}, in ${options.scale ?? 'the unit that the file states, or else in units (see --scale)'}.`,
    );
    reading.note(
      `The chain ladder, with a tail of ${tail}, pays by year: ${pattern.map((share) => `${(100 * share).toFixed(2)}%`).join(' ')}.`,
    );
    entries.liabilities.push({ place: reading.place, portfolio, block, date, currency: currencyIn(words), cashflows });
  },
};
