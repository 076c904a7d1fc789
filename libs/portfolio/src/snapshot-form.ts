import { type Ledger, LEDGER_VERSION, type Trade } from './ledger.js';

const TRADES_A_PART = 10_000;

/** The trades are JSON, which is read quicker than a structured clone and shares its repeated short strings. */
type Part = Ledger | { portfolio: string; trades: string };

type Row = [string, string, string, string | null, string, string | null, number, number, number, ...(string | null)[]];

function rowOf(trade: Trade): Row {
  const { tradeId, instrument, quantity, price = null, fees, upfront = null, tradeDate, settleDate, position } = trade;
  const row: Row = [tradeId, instrument, quantity, price, fees, upfront, tradeDate, settleDate, position];
  return (trade.proposal ?? trade.unknownProposal)
    ? [...row, trade.proposal ?? null, trade.unknownProposal ?? null]
    : row;
}

function tradeOf(ledger: Ledger, row: Row): Trade {
  return {
    tradeId: row[0],
    instrument: ledger.instruments.get(row[1])!.terms.instrument,
    quantity: row[2],
    price: row[3] ?? undefined,
    fees: row[4],
    upfront: row[5] ?? undefined,
    tradeDate: row[6],
    settleDate: row[7],
    position: row[8],
    proposal: row[9] ?? undefined,
    unknownProposal: row[10] ?? undefined,
  };
}

/** How a ledger is saved: all but its trades, then those a few at a time, so that saving never holds the service up for long. */
export const LEDGER_FORM = {
  version: LEDGER_VERSION,

  *split(ledger: Ledger): Generator<Part> {
    const portfolios = [...ledger.portfolios];
    // A trade is never changed, only replaced, so these lists stay true while the ledger moves on.
    const lists = portfolios.map(([portfolio, { trades }]) => ({ portfolio, trades: [...trades.values()] }));
    yield { ...ledger, portfolios: new Map(portfolios.map(([id, each]) => [id, { ...each, trades: new Map() }])) };
    for (const { portfolio, trades } of lists) {
      for (let start = 0; start < trades.length; start += TRADES_A_PART) {
        yield { portfolio, trades: JSON.stringify(trades.slice(start, start + TRADES_A_PART).map(rowOf)) };
      }
    }
  },

  join(ledger: Ledger, part: unknown): void {
    const { portfolio, trades: rows } = part as Exclude<Part, Ledger>;
    const { trades } = ledger.portfolios.get(portfolio)!;
    for (const row of JSON.parse(rows) as Row[]) trades.set(row[0], tradeOf(ledger, row));
  },
};
