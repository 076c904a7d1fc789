import { type Decimal, decimalText, getOrAdd, shown, ZERO } from '#basics';
import type { Day } from '#market';
import { texts } from '../../tables/columns.js';
import { headersOf, keyOf, withoutUnits } from '../../tables/fields.js';
import { amounts, bounded } from '../../tables/number-columns.js';
import { currencyIn, isNumber } from '../../tables/numbers.js';
import { textOf, unsettled } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { Cashflow } from '../entries.js';
import { currencies, type Layout, portfoliosOfRows, tableDate } from './layout.js';
import { paymentDays, type When } from './payment-days.js';

const FLOW_WORDS =
  /cash ?flow|liabilit|benefit|payment|claim|annuit|pension|outgo|outflow|expense|surrender|death|amount|payout|deferred|actives?\b/i;
const DERIVED =
  /\b(pv|npv|present value|discount(ed)?|factor|cumulative|rate|yield|duration|age|year|term|period|month|lives|count|reserve|balance)$|^(pv|npv|present value|discount(ed)?|cumulative)\b|%/i;
const IN_DOUBT = /premium|contribution|income|inflow|asset|\bnet\b|gross|\breal\b|scenario|stress|shock/i;
const TOTAL = /\b(total|sum)\b/i;
function flowColumns(table: Table): number[] {
  const mapped = table.mapped('amount');
  if (mapped.length > 0) return mapped;
  const header = (column: number) => table.headers[column]!;
  const isNumeric = (column: number) => table.rows.some(({ cells }) => isNumber(textOf(cells[column])));
  const isFlow = (name: string) => !DERIVED.test(withoutUnits(name)) && !name.includes('%');
  const numeric = table.columns.filter(
    (column) => table.unusedHeaders.includes(header(column)) && isNumeric(column) && isFlow(header(column)),
  );
  const parts = numeric.filter((column) => !TOTAL.test(header(column)));
  const columns = parts.length > 0 ? parts : numeric;
  const doubtful = columns.length > 1 ? columns.find((column) => IN_DOUBT.test(header(column))) : undefined;
  if (columns.length > 0 && doubtful === undefined) return columns;
  const cause =
    doubtful === undefined
      ? 'No column holds amounts'
      : `${shown(header(doubtful))} may not be a block of its own to pay out`;
  throw unsettled(`${cause}. Name each column of flows with --map amount=HEADER.`);
}

function netted(flows: readonly { when: When; amount: Decimal }[], date: Day): Cashflow[] {
  const byDay = new Map<Day, Decimal>();
  for (const { when, amount } of flows) {
    const day = typeof when === 'number' ? when : when(date);
    byDay.set(day, amount.plus(byDay.get(day) ?? ZERO));
  }
  return [...byDay]
    .filter(([, amount]) => !amount.eq(0))
    .sort(([a], [b]) => a - b)
    .map(([day, amount]) => ({ date: day, amount: decimalText(amount, 12) }));
}

interface Block {
  portfolio: string;
  block: string;
  currency: string | undefined;
  spreadBp: number | undefined;
  flows: { when: When; amount: Decimal }[];
}

export const liabilities: Layout = {
  name: 'liabilities',
  kind: 'liabilities',
  fits: (table) =>
    table.has('when') &&
    table.columns.length > 1 &&
    !table.has('instrument') &&
    (table.has('amount') ||
      table.reading.options.kind === 'liabilities' ||
      [...table.headers, ...table.titles].some((text) => FLOW_WORDS.test(text))),
  read(table, options, entries) {
    const [portfolioIn, whenIn] = [
      portfoliosOfRows(table, options),
      paymentDays(table, table.column('when')!, options),
    ];
    const [blockIn, codeIn] = [texts(table, table.column('block')), currencies(table)];
    const spreadIn = bounded(table, table.column('spreadBp'), -2_000, 10_000);
    const columns = flowColumns(table).map((column, _index, { length }) => {
      const header = table.headers[column]!;
      const name = withoutUnits(header);
      const isNamed = length > 1 || !(table.has('block') || headersOf('amount').includes(keyOf(name)));
      const currency = currencyIn([header, ...table.titles].join(' '));
      return { name: isNamed ? name : undefined, currency, amountIn: amounts(table, column, options.scale) };
    });
    if (new Set(columns.map(({ name }) => name)).size < columns.length)
      throw unsettled('Two columns of flows have one name. Rename one.');
    const blocks = new Map<string, Block>();
    for (const row of table.rows) {
      const [portfolio, when, group] = [portfolioIn(row), whenIn(row, 'needed'), blockIn(row, 'needed')];
      for (const { name, currency, amountIn } of columns) {
        const amount = amountIn(row);
        if (!amount) table.reading.note('Some amounts are blank, and give no flow.');
        if (portfolio === undefined || when === undefined || !amount) continue;
        const block = [group?.toLowerCase(), name].filter(Boolean).join(' ') || 'liabilities';
        const terms = { portfolio, block, currency: codeIn(row) ?? currency, spreadBp: spreadIn(row) };
        const known = getOrAdd(blocks, JSON.stringify([portfolio, block]), () => ({ ...terms, flows: [] }));
        if (known.currency !== terms.currency || known.spreadBp !== terms.spreadBp) {
          table.reading.fault(
            row,
            undefined,
            `Block ${shown(block)} has another currency or spread on an earlier row.`,
          );
        }
        known.flows.push({ when, amount: options.outflows === 'negative' ? amount.neg() : amount });
      }
    }
    const total = [...blocks.values()]
      .flatMap(({ flows }) => flows)
      .reduce((sum, { amount }) => sum.plus(amount), ZERO);
    if (total.lt(0) && !options.outflows) {
      throw unsettled(
        'The flows sum to less than zero. Say which sign is paid out: --outflows negative or --outflows positive.',
      );
    }
    if (options.block !== undefined && blocks.size > 1)
      throw unsettled('The file holds several blocks, so --block cannot name them.');
    const date = tableDate(table, options);
    for (const { flows, block, ...terms } of blocks.values()) {
      const cashflows = flows.every(({ when }) => typeof when === 'number')
        ? netted(flows, 0)
        : (day: Day) => netted(flows, day);
      entries.liabilities.push({
        ...terms,
        place: table.reading.place,
        block: options.block ?? block,
        date,
        cashflows,
      });
    }
  },
};
