import { dayText } from '#market';
import { securityIds } from '../../tables/columns.js';
import { dates } from '../../tables/date-columns.js';
import { isDate } from '../../tables/dates.js';
import { prices, ratePct } from '../../tables/number-columns.js';
import { textOf, unsettled } from '../../tables/sheet.js';
import { Table } from '../../tables/table.js';
import { type Layout, tableDate } from './layout.js';
import { quoteOf, whyNotFixed } from './security-rows.js';

const HEADERS = ['CUSIP', 'Security type', 'Rate', 'Maturity date', 'Call date', 'Buy', 'Sell', 'End of day'];
const FIXED = /^market based (bill|note|bond)$/i;

const typeColumn = (texts: readonly string[]) => texts.findIndex((text) => /^(market based \w+|tips)$/i.test(text));

export const fedInvest: Layout = {
  name: 'fedinvest',
  kind: 'prices',
  fits(table) {
    const isPage = table.headers.filter(Boolean).join().toLowerCase() === HEADERS.join().toLowerCase();
    const type = typeColumn(table.headers);
    return (
      isPage ||
      (type === table.columns[0]! + 1 && isDate(table.headers[type + 2] ?? '') && table.headers.length <= type + 7)
    );
  },
  read(found, options, entries) {
    // The download has no header, so it is given the one that the web page shows.
    const { sheet, headerIndex, reading } = found;
    const first = found.columns[0]!;
    const header = { number: 0, cells: [...Array<string>(first).fill(''), ...HEADERS] };
    const rows = sheet.rows.toSpliced(headerIndex, typeColumn(found.headers) < 0 ? 1 : 0, header);
    const table = new Table({ ...sheet, rows }, headerIndex, reading);
    found.columns.forEach((column) => found.use(column));
    const date = tableDate(table, options);
    if (date === undefined)
      throw unsettled("FedInvest's file does not say which day its prices are for. Give --date YYYY-MM-DD.");
    const [idIn, couponIn] = [securityIds(table, first), ratePct(table, first + 2, 'decimal')];
    const [maturityIn, callIn] = [3, 4].map((offset) => dates(table, first + offset, 'future', 'month-first'));
    const priceIn = prices(table, first + 7);
    reading.note('Prices are those at the end of the day.');
    for (const row of table.rows) {
      const [id, type] = [idIn(row, 'needed'), textOf(row.cells[first + 1])];
      if (id === undefined) continue;
      if (!FIXED.test(type) || callIn!(row) !== undefined) {
        reading.leaveOut(
          row,
          id,
          whyNotFixed(FIXED.test(type) ? 'callable' : type) ?? 'It is not a bill, a note or a bond',
        );
        continue;
      }
      const [coupon, maturity, quote] = [
        couponIn(row, 'needed'),
        maturityIn!(row, 'needed'),
        quoteOf(date, priceIn(row)),
      ];
      if (!coupon || maturity === undefined) continue;
      if (maturity < date)
        reading.fault(
          row,
          first + 3,
          `This matured before ${dayText(date)}, so the prices are not of that day. Check --date.`,
        );
      if (!quote) reading.leaveOut(row, id, 'It has no price at the end of the day');
      const terms = { couponPct: coupon.toNumber(), frequency: 2, dayCount: 'ACT/ACT', maturity: dayText(maturity) };
      entries.securities.push({ place: reading.placeOf(row), ids: [id], currency: 'USD', terms, quote });
    }
  },
};
