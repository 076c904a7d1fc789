import type { Table } from '../../tables/table.js';
import type { Entries } from '../entries.js';
import type { FileOptions } from '../options.js';
import { datesOfRows, type Layout } from './layout.js';
import { quoteOf, SecurityRows } from './security-rows.js';

function read(table: Table, options: FileOptions, entries: Entries): void {
  const securities = new SecurityRows(table);
  const dateIn = table.has('price') ? datesOfRows(table, options) : undefined;
  for (const row of table.rows) {
    const security = securities.read(row);
    if (!security) continue;
    const price = securities.priceIn(row);
    if (dateIn && (!price || price.eq(0))) table.reading.leaveOut(row, security.ids[0]!, 'It has no price');
    entries.securities.push({ ...security, quote: quoteOf(dateIn?.(row), price) });
  }
}

export const priceList: Layout = {
  name: 'prices',
  kind: 'prices',
  fits: (table) => table.has('instrument', 'price'),
  read,
};

export const bondList: Layout = {
  name: 'bonds',
  kind: 'bonds',
  fits: (table) => table.has('instrument', 'coupon', 'maturity'),
  read,
};
