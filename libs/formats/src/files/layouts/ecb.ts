import { ratePct } from '../../tables/number-columns.js';
import { textOf, unsupported } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { FileOptions } from '../options.js';
import { type CurveTerms, observationDates, rateAdder, readTenor, readWideCurve } from './curve-rows.js';
import type { Layout } from './layout.js';

const SERIES = /YC\.B\.U2\.EUR\.4F\.G_N_([AC])\.SV_C_YM\.(\w+)/i;
const NOT_SPOT = 'It is not a spot rate';

/** The series key says which issuers the curve covers, what kind of rate it is, and the tenor. */
function spotSeries(text: string, options: FileOptions) {
  const [, issuers = '', code = ''] = SERIES.exec(text) ?? [];
  const tenor = /^SR_/i.test(code) ? readTenor(code.slice(3)) : undefined;
  const curve = options.curve ?? (issuers.toUpperCase() === 'A' ? 'ECB-AAA' : 'ECB-ALL');
  const terms: CurveTerms = { curve, currency: 'EUR', kind: 'zero', compounding: 'continuous' };
  return tenor && { tenor, terms };
}

const keyColumn = ({ headers }: Table) => headers.findIndex((header) => /^(series[ _])?key$/i.test(header));
const noSpotRates = () =>
  unsupported("This holds none of the ECB's spot rates. Download the series whose keys end in SR_ and a tenor.");

/** The data portal's download: a series in each column. */
export const ecbPortal: Layout = {
  name: 'ecb',
  kind: 'curve',
  fits: (table) => table.has('date') && table.headers.some((header) => SERIES.test(header)),
  read(table, options, entries) {
    const columns = table.columns.flatMap((column) => {
      const header = table.headers[column]!;
      const series = spotSeries(header, options);
      if (!series && SERIES.test(header)) table.reading.leaveOut(table.headerRow, SERIES.exec(header)![0], NOT_SPOT);
      return series ? [{ column, ...series }] : [];
    });
    if (columns.length === 0) throw noSpotRates();
    readWideCurve(table, entries, columns, observationDates(table, table.column('date')), 'percent');
  },
};

/** The data service's answer: an observation on each row. */
export const ecbObservations: Layout = {
  name: 'ecb',
  kind: 'curve',
  fits: (table) =>
    table.has('date', 'rate') && SERIES.test(textOf(table.sheet.rows[table.headerIndex + 1]?.cells[keyColumn(table)])),
  read(table, options, entries) {
    const [add, column] = [rateAdder(table, entries), table.use(keyColumn(table))];
    const [dateIn, rateIn] = [
      observationDates(table, table.column('date')),
      ratePct(table, table.column('rate'), 'percent'),
    ];
    const others = new Set<string>();
    let hasSpot = false;
    for (const row of table.rows) {
      const key = textOf(row.cells[column]);
      const series = spotSeries(key, options);
      if (series) add(row, series.terms, dateIn(row), series.tenor, rateIn(row));
      else if (!others.has(key)) {
        others.add(key);
        table.reading.leaveOut(row, key, NOT_SPOT);
      }
      hasSpot ||= series !== undefined;
    }
    if (!hasSpot) throw noSpotRates();
  },
};
