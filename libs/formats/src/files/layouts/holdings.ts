import { type Decimal, decimalText, getOrAdd } from '#basics';
import type { Day } from '#market';
import { amounts } from '../../tables/number-columns.js';
import { currencyIn } from '../../tables/numbers.js';
import type { Modelled } from '../../tables/reading.js';
import { unsettled } from '../../tables/sheet.js';
import type { StatementEntry } from '../entries.js';
import { datesOfRows, type Layout, portfoliosOfRows } from './layout.js';
import { quoteOf, SecurityRows } from './security-rows.js';

// Wide enough for accrued interest and for a value in another major currency, but not for units of 100 or 1,000.
const MOST_VALUE_RATIO = 2;

// More than accrued interest explains.
const LEAST_PAID_DOWN = 0.05;

function isOutOfScale(
  quantity: Decimal,
  price: Decimal | undefined,
  value: Decimal | undefined,
  modelled: Modelled | undefined,
  date: Day,
): boolean {
  const { unit, faceOn } = modelled ?? { unit: 'face', faceOn: () => 1 };
  // A derivative's market value may be its margin, its notional or nothing.
  if (!faceOn || unit === 'contracts') return false;
  if (!price || !value || value.eq(0) || (price.lt(10) && unit !== 'shares')) return false;
  const [face, perFace] = [faceOn(date), (quantity.toNumber() * price.toNumber()) / 100 / value.toNumber()];
  const ratio = perFace * face;
  const isCurrentFace = face < 1 - LEAST_PAID_DOWN && Math.abs(perFace - 1) < Math.abs(ratio - 1);
  if (isCurrentFace) return true;
  return !(ratio < MOST_VALUE_RATIO && ratio > 1 / MOST_VALUE_RATIO);
}

export const holdings: Layout = {
  name: 'holdings',
  kind: 'holdings',
  fits: (table) => table.has('instrument', 'quantity'),
  read(table, options, entries) {
    const { reading } = table;
    const [portfolioIn, dateIn] = [portfoliosOfRows(table, options), datesOfRows(table, options)];
    const [securities, quantityColumn] = [new SecurityRows(table), table.column('quantity')!];
    const [quantityIn, valueIn] = [amounts(table, quantityColumn), amounts(table, table.column('marketValue'))];
    const currency = options.currency ?? currencyIn(table.headers[quantityColumn]!);
    const statements = new Map<string, StatementEntry>();
    for (const row of table.rows) {
      const [portfolio, date, place] = [portfolioIn(row), dateIn(row), reading.placeOf(row)];
      if (portfolio === undefined || date === undefined) continue;
      const open = () => ({ place: reading.place, portfolio, date, currency, cash: [], positions: [] });
      const statement = getOrAdd(statements, `${date} ${portfolio}`, open);
      if (securities.isCash(row)) {
        const amount = valueIn(row) ?? quantityIn(row, 'needed');
        if (amount) statement.cash.push({ place, amount: decimalText(amount), currency: securities.currencyIn(row) });
        reading.note(`Row ${row.number} is cash.`);
        continue;
      }
      const security = securities.read(row);
      if (!security) continue;
      const [quantity, price] = [quantityIn(row, 'needed'), securities.priceIn(row)];
      if (!quantity) continue;
      const isComparable =
        (security.currency ?? 'USD') !== 'JPY' && reading.columns.currency?.toLowerCase() !== 'market currency';
      const modelled = securities.modelled(row);
      securities.checkUnit(row, quantityColumn);
      if (isComparable && isOutOfScale(quantity, price, valueIn(row), modelled, date)) {
        reading.fault(
          row,
          quantityColumn,
          `The quantity at this price is far from the market value. The quantity must be ${modelled?.unit ?? 'face'}: choose its column with --map quantity=HEADER.`,
        );
      }
      statement.positions.push({
        security: { ...security, quote: quoteOf(date, price) },
        quantity: decimalText(quantity),
      });
    }
    for (const statement of statements.values()) {
      if (options.cash !== undefined && (statement.cash.length > 0 || statements.size > 1)) {
        throw unsettled('--cash is for one statement that lists no cash. Leave it out.');
      }
      if (options.cash !== undefined)
        statement.cash.push({ place: reading.place, amount: options.cash, currency: undefined });
      if (statement.cash.length === 0)
        reading.note('No row is cash, so cash is stated as 0. Give --cash if there is some.');
      if (statement.cash.length + statement.positions.length > 0) entries.statements.push(statement);
      else reading.note('No row is a holding that Ballast can value, so nothing is stated.');
    }
  },
};
