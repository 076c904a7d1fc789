import { getOrAdd } from '#basics';
import { dayText } from '#market';
import { securityIds, texts } from '../../tables/columns.js';
import { dates } from '../../tables/date-columns.js';
import { keyOf } from '../../tables/fields.js';
import { numbers, ratePct } from '../../tables/number-columns.js';
import type { Row } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { Layout } from './layout.js';

const columnNamed = ({ headers }: Table, name: RegExp) => headers.findIndex((header) => name.test(keyOf(header)));
const [CONTRACT, FACTOR] = [/^contract$/, /^conv(ersion)?fac(tor)?$/];

const CURRENCY_BY_COUNTRY: Partial<Record<string, string>> = { CH: 'CHF', GB: 'GBP' };

export const eurex: Layout = {
  name: 'eurex',
  kind: 'bonds',
  fits: (table) =>
    table.has('isin', 'coupon', 'maturity') && columnNamed(table, CONTRACT) >= 0 && columnNamed(table, FACTOR) >= 0,
  read(table, _options, entries) {
    const [contractIn, factorIn] = [
      texts(table, columnNamed(table, CONTRACT)),
      numbers(table, columnNamed(table, FACTOR)),
    ];
    const [idIn, couponIn] = [
      securityIds(table, table.column('isin')),
      ratePct(table, table.column('coupon'), 'percent'),
    ];
    const maturityIn = dates(table, table.column('maturity'), 'future', 'day-first');
    const baskets = new Map<string, { row: Row; factors: string[] }>();
    for (const row of table.rows) {
      const [contract, factor] = [contractIn(row, 'needed'), factorIn(row, 'needed')];
      const [id, coupon, maturity] = [idIn(row, 'needed'), couponIn(row, 'needed'), maturityIn(row, 'needed')];
      if (!contract || !factor || !id || !coupon || maturity === undefined) continue;
      const currency = CURRENCY_BY_COUNTRY[id.slice(0, 2)] ?? 'EUR';
      const terms = { couponPct: coupon.toNumber(), maturity: dayText(maturity) };
      entries.securities.push({ place: table.reading.placeOf(row), ids: [id], currency, terms });
      getOrAdd(baskets, contract.toUpperCase(), () => ({ row, factors: [] })).factors.push(
        `${id} ${factor.toString()}`,
      );
    }
    for (const [contract, { row, factors }] of baskets) {
      table.reading.leaveOut(
        row,
        `${contract} (${factors.join(', ')})`,
        'The deliverable bonds are defined, but not the future',
      );
    }
    table.reading.note('The file gives no first coupon dates, so every coupon period is taken as regular.');
  },
};
