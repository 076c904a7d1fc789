import { shown } from '#basics';
import { unsupported } from '../../tables/sheet.js';
import { type CurveTerms, observationDates, readTenor, readWideCurve } from './curve-rows.js';
import type { Layout } from './layout.js';

export const bankOfEngland: Layout = {
  name: 'bank-of-england',
  kind: 'curve',
  fits: (table) =>
    /^years:$/i.test(table.headers.find(Boolean) ?? '') && table.titles.some((title) => /\bUK\b.*curve/i.test(title)),
  read(table, options, entries) {
    const title = table.titles.find((text) => /\bUK\b.*curve/i.test(text))!;
    if (/real|inflation/i.test(title))
      throw unsupported(`${shown(title)} cannot discount nominal flows. Use the nominal or the OIS workbook.`);
    if (!/spot/i.test(title))
      throw unsupported(`${shown(title)} holds no spot rates. Choose a spot sheet with --sheet.`);
    const name = /\bOIS\b/i.test(title) ? 'BOE-OIS' : /liability/i.test(title) ? 'BOE-BLC' : 'BOE-GILT';
    const terms: CurveTerms = {
      curve: options.curve ?? name,
      currency: 'GBP',
      kind: 'zero',
      compounding: 'continuous',
    };
    const [dateColumn, ...others] = table.columns;
    const columns = others.flatMap((column) => {
      const tenor = readTenor(table.headers[column]!, 'y');
      if (!tenor)
        table.reading.fault(table.headerRow, column, `${shown(table.headers[column])} is not a term of whole months.`);
      return tenor ? [{ column, tenor, terms }] : [];
    });
    readWideCurve(table, entries, columns, observationDates(table, dateColumn), 'percent');
  },
};
