import type { Tenor } from '#market';
import { unsupported } from '../../tables/sheet.js';
import { observationDates, readTenor, readWideCurve } from './curve-rows.js';
import type { Layout } from './layout.js';
import { treasuryCurve } from './us-treasury.js';

/** FRED's and H.15's names for the daily constant-maturity Treasury yields. */
function tenorOf(series: string): Tenor | undefined {
  const fred = /^DGS(\d+)(MO)?$/i.exec(series);
  if (fred) return readTenor(fred[1]!, fred[2] ? 'm' : 'y');
  const release = /^(?:H15\/H15\/)?RIFLGFC([MY])(\d\d)_N\.B$/i.exec(series);
  return release ? readTenor(`${release[2]!}${release[1]!}`) : undefined;
}

const OTHER_SERIES = /^(DFII\d+|[WT]?GS\d+(MO?|YR)?|DTB\d\w*|DFF|T\d+Y\w+|RIF\w+_N\.\w+)$/i;

export const federalReserve: Layout = {
  name: 'federal-reserve',
  kind: 'curve',
  fits: (table) => table.has('date') && table.headers.some((name) => tenorOf(name) ?? OTHER_SERIES.test(name)),
  read(table, options, entries) {
    const dateColumn = table.column('date');
    const columns = table.columns.flatMap((column) => {
      const [series, terms] = [table.headers[column]!, treasuryCurve(options)];
      const tenor = tenorOf(series);
      if (tenor) return [{ column, tenor, terms }];
      if (column !== dateColumn)
        table.reading.leaveOut(table.headerRow, series, 'It is not a daily nominal Treasury yield');
      return [];
    });
    if (columns.length === 0) {
      throw unsupported(
        'No series here is a daily nominal Treasury yield, such as DGS10. Real yields, averages, spreads and bill discounts make no curve.',
      );
    }
    readWideCurve(table, entries, columns, observationDates(table, dateColumn), 'percent');
  },
};
