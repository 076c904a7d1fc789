import type { Tenor } from '#market';
import { readNumber } from '../../tables/numbers.js';
import { textOf, unsupported } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { FileOptions } from '../options.js';
import { type CurveTerms, observationDates, readTenor, readWideCurve } from './curve-rows.js';
import type { Layout } from './layout.js';

export function treasuryCurve({ curve = 'UST' }: FileOptions): CurveTerms {
  return { curve, currency: 'USD', kind: 'par', compounding: 'semiannual' };
}

/** Downloads say "10 Yr", and the data feed says "BC_10YEAR". */
function tenorOf(header: string): Tenor | undefined {
  const text = /^(?:([\d.,]+ (?:mo|month|yr))|bc_([\d_]+(?:month|year)))$/i.exec(header);
  return text ? readTenor((text[1] ?? text[2]!).replace('_', '.')) : undefined;
}

function tenorColumns({ columns, headers }: Table) {
  return columns.flatMap((column) => {
    const tenor = tenorOf(headers[column]!);
    return tenor ? [{ column, tenor }] : [];
  });
}

const PAR_TENORS = ['3M', '6M', '1Y', '2Y', '3Y', '5Y', '7Y', '10Y'];
const REAL_TENORS = /^5Y 7Y 10Y( 20Y)?( 30Y)?$/;
const LEAST_TEN_YEAR_PCT = 0.25;

export const usTreasury: Layout = {
  name: 'us-treasury',
  kind: 'curve',
  fits(table) {
    const tenors: string[] = tenorColumns(table).map(({ tenor }) => tenor);
    return (
      table.has('date') && (PAR_TENORS.every((tenor) => tenors.includes(tenor)) || REAL_TENORS.test(tenors.join(' ')))
    );
  },
  read(table, options, entries) {
    const columns = tenorColumns(table).map((found) => ({ ...found, terms: treasuryCurve(options) }));
    if (!columns.some(({ tenor }) => tenor === '3M')) {
      throw unsupported(
        "These are the tenors of the Treasury's real yield curve, which cannot discount nominal flows. Use its par yield curve.",
      );
    }
    // Someone may have divided the rates by 100 and kept the headers.
    const { column } = columns.find(({ tenor }) => tenor === '10Y')!;
    const isPercent = table.rows.some(({ cells }) =>
      readNumber(textOf(cells[column]).replace(',', '.'), 'point')?.gt(LEAST_TEN_YEAR_PCT),
    );
    const dateIn = observationDates(table, table.column('date'), 'month-first');
    readWideCurve(table, entries, columns, dateIn, isPercent ? 'percent' : undefined);
  },
};
