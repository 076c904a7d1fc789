import { shown } from '#basics';
import { choices, columnOf, groupNames } from '../../tables/columns.js';
import { headerDates } from '../../tables/date-columns.js';
import { isDate } from '../../tables/dates.js';
import { withoutUnits } from '../../tables/fields.js';
import { ratePct, ratesPct } from '../../tables/number-columns.js';
import { currencyIn } from '../../tables/numbers.js';
import { type Row, textOf, unsettled, unsupported } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { Compounding } from '../entries.js';
import type { FileOptions } from '../options.js';
import { type CurveTerms, rateAdder, readTenor, readWideCurve } from './curve-rows.js';
import { currencies, datesOfRows, type Layout } from './layout.js';

const KINDS: [RegExp, 'par' | 'zero'][] = [
  [/\b(zero|spot)/i, 'zero'],
  [/\bpar(\b|_|rate|yield)/i, 'par'],
];
const COMPOUNDINGS: [RegExp, Compounding][] = [
  [/\bcontinuous/i, 'continuous'],
  [/\bsemi[ -]?annual/i, 'semiannual'],
  [/\bannual(ly)?\b/i, 'annual'],
  [/\bquarterly/i, 'quarterly'],
  [/\bmonthly/i, 'monthly'],
];

/** Each row's curve: from the row, the options, or the words of the rate's header and the titles. */
function termsOfRows(table: Table, options: FileOptions, rateHeader = ''): (row: Row) => CurveTerms {
  const words = [rateHeader, ...table.titles].join(' ');
  if (/\b(forward|real|discount factor)/i.test(words) && !options.curveKind) {
    throw unsupported(
      'This seems to hold forward rates, real rates or discount factors. If they are nominal par or zero rates, give --curve-kind.',
    );
  }
  const nameIn = groupNames(table, table.column('curve'));
  const names = new Set(table.rows.flatMap((row) => nameIn(row) ?? []));
  if (names.size === 0 && options.curve === undefined) throw unsettled('The file names no curve. Give --curve.');
  const kindIn = choices(table, table.column('curveKind'), KINDS, 'par or zero');
  const compoundingIn = choices(
    table,
    table.column('compounding'),
    COMPOUNDINGS,
    'continuous, annual, semiannual, quarterly or monthly',
  );
  const codeIn = currencies(table);
  const stated = <Value>(known: [RegExp, Value][], text: string) => known.find(([pattern]) => pattern.test(text))?.[1];
  // "Monthly" in a title tells how often the curve is published, unless the title speaks of compounding.
  const compounding = options.compounding ?? stated(COMPOUNDINGS, /compound/i.test(words) ? words : rateHeader);
  const [kind, currency] = [options.curveKind ?? stated(KINDS, words), options.currency ?? currencyIn(words)];
  return (row) => ({
    curve: (names.size > 1 ? undefined : options.curve) ?? nameIn(row, 'needed') ?? '',
    currency: codeIn(row) ?? currency,
    kind: kindIn(row) ?? kind,
    compounding: compoundingIn(row) ?? compounding,
  });
}

function tenors(table: Table) {
  const column = table.column('tenor')!;
  const unit = /month/i.test(table.headers[column]!) ? 'm' : /day|week/i.test(table.headers[column]!) ? undefined : 'y';
  return columnOf(table, column, (cell, refuse) => {
    if (unit && !/[a-z]/i.test(textOf(cell)))
      table.reading.note(`Bare tenors are in ${unit === 'm' ? 'months' : 'years'}.`);
    return (
      readTenor(textOf(cell), unit) ?? refuse('is not a tenor of whole weeks, months or years, such as 3M or 10Y.')
    );
  });
}

export const longCurve: Layout = {
  name: 'curve',
  kind: 'curve',
  fits: (table) => table.has('tenor', 'rate'),
  read(table, options, entries) {
    const column = table.column('rate')!;
    const [termsIn, dateIn] = [termsOfRows(table, options, table.headers[column]), datesOfRows(table, options)];
    const [add, tenorIn, rateIn] = [rateAdder(table, entries), tenors(table), ratePct(table, column)];
    for (const row of table.rows) add(row, termsIn(row), dateIn(row), tenorIn(row, 'needed'), rateIn(row));
  },
};

function tenorColumns(table: Table) {
  const bareUnit = table.has('date') ? 'y' : undefined;
  return table.columns.flatMap((column) => {
    const tenor = readTenor(withoutUnits(table.headers[column]!).replace(/ ?%$/, ''), bareUnit);
    return tenor ? [{ column, tenor }] : [];
  });
}

export const wideCurve: Layout = {
  name: 'curve',
  kind: 'curve',
  fits: (table) =>
    tenorColumns(table).length >= 2 && (table.has('date') || tenorColumns(table).length === table.columns.length),
  read(table, options, entries) {
    const [termsIn, dateIn, found] = [termsOfRows(table, options), datesOfRows(table, options), tenorColumns(table)];
    const [terms, other] = new Map(table.rows.map(termsIn).map((each) => [JSON.stringify(each), each])).values();
    if (other)
      throw unsupported('With a tenor in each column, a file holds one curve. Split it, or give each rate a row.');
    if (!terms) return;
    if (found.some(({ column }) => !/[a-z]/i.test(table.headers[column]!)))
      table.reading.note('Bare tenors are in years.');
    readWideCurve(
      table,
      entries,
      found.map((each) => ({ ...each, terms })),
      dateIn,
    );
    for (const header of table.unusedHeaders.filter((text) => /^\d/.test(text))) {
      table.reading.fault(
        table.headerRow,
        table.headers.indexOf(header),
        `${shown(header)} is not a tenor of whole weeks, months or years.`,
      );
    }
  },
};

const dateColumns = ({ columns, headers }: Table) => columns.filter((column) => isDate(headers[column]!));

/** A tenor on each row, and a date in each column. */
export const transposedCurve: Layout = {
  name: 'curve',
  kind: 'curve',
  fits: (table) => table.has('tenor') && dateColumns(table).length > 0,
  read(table, options, entries) {
    const columns = dateColumns(table);
    const [add, termsIn, tenorIn] = [rateAdder(table, entries), termsOfRows(table, options), tenors(table)];
    const [days, rates] = [headerDates(table, columns), ratesPct(table, columns)];
    for (const row of table.rows) {
      const [terms, tenor] = [termsIn(row), tenorIn(row, 'needed')];
      rates.forEach((rateIn, index) => add(row, terms, days[index], tenor, rateIn(row)));
    }
  },
};
