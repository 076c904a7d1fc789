import { counted } from '#basics';
import { dayText, parseDay } from '#market';
import { numbers, ratePct } from '../../tables/number-columns.js';
import { textOf, unsettled, unsupported } from '../../tables/sheet.js';
import { type CurveTerms, rateAdder, readTenor } from './curve-rows.js';
import type { Layout } from './layout.js';

const CURVE_ID = /^([A-Z]{2,3})_(\d{1,2})_(\d{1,2})_(\d{4})_\w*LLP/i;

/** EIOPA heads each curve with a country, and the first two letters of a currency's code are its country's. */
function countriesOf(currency: string): string[] {
  return currency === 'EUR' ? ['EUR'] : currency === 'GBP' ? ['GB', 'UK'] : [currency, currency.slice(0, 2)];
}

const CURRENCIES =
  'EUR BGN HRK CZK DKK HUF ISK NOK PLN RON RUB SEK CHF GBP AUD BRL CAD CLP CNY COP HKD INR JPY MYR MXN NZD SGD ZAR KRW TWD THB TRY USD'.split(
    ' ',
  );

/** Each sheet is a curve of its own, so that a shocked curve never corrects the basic one. */
function suffixOf(sheet = ''): string {
  const shock = /shock_(up|down)/i.exec(sheet)?.[1];
  return (/with_VA/i.test(sheet) ? '-VA' : '') + (shock ? `-${shock.toUpperCase()}` : '');
}

export const eiopa: Layout = {
  name: 'eiopa',
  kind: 'curve',
  fits: ({ headers }) => headers.some((header) => CURVE_ID.test(header)),
  read(table, { currency, curve }, entries) {
    const ids = table.headers.map((header) => CURVE_ID.exec(header.toUpperCase()));
    const columnFor = (code: string) => ids.findIndex((id) => countriesOf(code).includes(id?.[1] ?? ''));
    const offered = CURRENCIES.filter((code) => columnFor(code) >= 0);
    if (currency === undefined || !offered.includes(currency)) {
      throw unsettled(`Choose one of EIOPA's curves with --currency: ${offered.join(', ')}.`);
    }
    const column = columnFor(currency);
    const [, , day, month, year] = ids[column]!;
    const date = parseDay(`${year!}-${month!.padStart(2, '0')}-${day!.padStart(2, '0')}`);
    if (date === undefined) throw unsupported("The curve's id holds no real date.");
    const name = curve ?? `EIOPA-${currency}${suffixOf(table.sheet.name)}`;
    const terms: CurveTerms = { curve: name, currency, kind: 'zero', compounding: 'annual' };
    const [add, rateIn] = [rateAdder(table, entries), ratePct(table, column, 'decimal')];
    const termColumn = ids.findIndex(Boolean) - 1;
    for (const row of table.rows) {
      const tenor = readTenor(textOf(row.cells[termColumn]), 'y');
      if (tenor) add(row, terms, date, tenor, rateIn(row, 'needed'));
    }
    table.columns.forEach((other) => table.use(other));
    table.reading.note(`The curve is ${table.headers[column]!}, of ${dayText(date)}.`);
  },
};

/** The calibration vectors give no curve without the ultimate forward rate and alpha, which are in the other workbook. */
export const eiopaVectors: Layout = {
  name: 'eiopa-smith-wilson',
  kind: 'curve',
  fits: (table) =>
    table.headers.some((header) => /^EUR$/i.test(header)) && table.titles.some((title) => /smith-wilson/i.test(title)),
  read(table) {
    for (const column of table.columns) {
      const valueIn = numbers(table, column);
      const vector = table.sheet.rows.slice(table.headerIndex + 1).flatMap((row) => valueIn(row) ?? []);
      const item = `${table.headers[column]!}: ${counted(vector.length, 'value')}, from ${vector[0]?.toString() ?? 'none'}`;
      table.reading.leaveOut(table.headerRow, item, 'A Smith-Wilson vector is not a curve');
    }
    table.reading.note(
      'This records nothing. Import the Term_Structures workbook for the curves that these vectors give.',
    );
  },
};
