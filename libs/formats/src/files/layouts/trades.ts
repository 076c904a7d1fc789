import { createHash } from 'node:crypto';
import { decimalText } from '#basics';
import { dayText } from '#market';
import { choices, texts } from '../../tables/columns.js';
import { dates } from '../../tables/date-columns.js';
import { amounts, numbers } from '../../tables/number-columns.js';
import { unsettled } from '../../tables/sheet.js';
import { type Layout, portfoliosOfRows } from './layout.js';
import { SecurityRows } from './security-rows.js';

const SIDES: [RegExp, number][] = [
  [/^(b|buy|bought|purchase|kauf)$/i, 1],
  [/^(s|sell|sold|sale|verkauf)$/i, -1],
];
const STATUSES: [RegExp, boolean][] = [
  [/^(cancel+ed|cancel|cxl|void|deleted|busted)$/i, true],
  [/^(new|booked|done|filled|executed|confirmed|matched|settled|unsettled|amended|corrected|active|live)$/i, false],
];

export const trades: Layout = {
  name: 'trades',
  kind: 'trades',
  fits: (table) =>
    table.has('instrument', 'quantity') &&
    (table.reading.options.kind === 'trades' ||
      (['tradeDate', 'tradeId', 'side', 'settleDate'] as const).some((field) => table.has(field))),
  read(table, options, entries) {
    const { reading } = table;
    const dateColumn = table.column('tradeDate') ?? table.column('date');
    if (dateColumn === undefined) {
      throw unsettled(
        'These look like trades, but have no trade date. Give --map tradeDate=HEADER, or --kind holdings.',
      );
    }
    if (table.has('marketValue') && !table.has('side') && !table.has('tradeId') && !options.kind) {
      throw unsettled('These could be trades or holdings. Give --kind trades or --kind holdings.');
    }
    const [portfolioIn, securities] = [portfoliosOfRows(table, options), new SecurityRows(table)];
    const [tradedIn, settledIn] = [dates(table, dateColumn, 'past'), dates(table, table.column('settleDate'), 'past')];
    const [quantityIn, feesIn] = [amounts(table, table.column('quantity')), numbers(table, table.column('fees'))];
    const [idIn, proposalIn] = [texts(table, table.column('tradeId')), texts(table, table.column('proposal'))];
    const upfrontIn = numbers(table, table.column('upfront'));
    const sideColumn = table.column('side') ?? sideByContent();
    const sideIn = choices(table, sideColumn, SIDES, 'buy or sell');
    const isCancelledIn = choices(
      table,
      table.column('status'),
      STATUSES,
      'the status of a booked or a cancelled trade',
    );
    const repeats = new Map<string, number>();
    if (sideColumn === undefined) reading.note('No column gives the side, so a negative quantity is a sale.');

    /** A column of buys and sells under any header must not be missed, or every sale would be a purchase. */
    function sideByContent(): number | undefined {
      return table.columns.find((column) => {
        if (column === table.column('rating')) return false;
        const words = table.rows.map(({ cells }) => cells[column]);
        return words.some((word) => typeof word === 'string' && SIDES[1]![0].test(word));
      });
    }

    function idFromContent(content: string): string {
      reading.note('The trades have no ids, so each is known by its content, and an edited row is a new trade.');
      const count = (repeats.get(content) ?? 0) + 1;
      repeats.set(content, count);
      return `${createHash('sha256').update(content).digest('hex').slice(0, 16)}-${count}`;
    }

    for (const row of table.rows) {
      const security = securities.read(row);
      if (!security) continue;
      const [portfolio, traded, settled] = [portfolioIn(row), tradedIn(row, 'needed'), settledIn(row)];
      const [size, side, price, fees] = [
        quantityIn(row, 'needed'),
        sideIn(row, 'needed'),
        securities.priceIn(row),
        feesIn(row),
      ];
      if (portfolio === undefined || traded === undefined || !size) continue;
      if (side === 1 && size.lt(0)) reading.fault(row, sideColumn, 'This is a purchase, but its quantity is negative.');
      securities.checkUnit(row, table.column('quantity')!);
      const upfront = upfrontIn(row);
      const data = {
        quantity: decimalText(side ? size.abs().times(side) : size),
        price: price && decimalText(price, 12),
        tradeDate: dayText(traded),
        settleDate: settled === undefined ? undefined : dayText(settled),
        fees: fees && decimalText(fees),
        upfront: upfront && decimalText(upfront),
        proposal: proposalIn(row),
      };
      const tradeId =
        idIn(row, 'needed') ??
        idFromContent([portfolio, security.ids[0], data.quantity, data.price, data.tradeDate].join());
      entries.trades.push({
        place: security.place,
        portfolio,
        tradeId,
        isCancelled: isCancelledIn(row) ?? false,
        security,
        data,
      });
    }
  },
};
