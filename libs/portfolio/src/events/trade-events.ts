import type { z } from 'zod';
import { across, decimalField, idField, nonZeroDecimalField, priceOrZeroField, record, Refusal, shown } from '#basics';
import { dayField, dayText } from '#market';
import type { Change } from '../change.js';
import type { Edit } from '../edit.js';
import type { Ledger, Portfolio, ProposalRecord, Trade } from '../ledger.js';
import { instrumentFor, instrumentIn, portfolioIn, refuseUnlessWhole, resolved } from '../lookups.js';
import { eventKind, type Stamp } from './event-kind.js';
import { markUsed } from './instrument-events.js';

const tradeSchema = record({
  portfolio: idField,
  tradeId: idField,
  instrument: idField,
  quantity: nonZeroDecimalField,
  price: priceOrZeroField.optional(),
  tradeDate: dayField,
  settleDate: dayField.optional(),
  fees: decimalField.prefault('0'),
  upfront: decimalField.optional().describe("Paid for a swap's value, as when it is unwound. Negative is received"),
  proposal: idField.optional(),
})
  .check(
    across(({ tradeDate, settleDate = tradeDate }, fault) => {
      if (settleDate < tradeDate)
        fault(['settleDate'], `A trade cannot settle before its date, ${dayText(tradeDate)}.`);
    }),
  )
  .transform((data) => Object.assign(data, { settleDate: data.settleDate ?? data.tradeDate }));
type TradeData = z.output<typeof tradeSchema>;

/** A fill may name its proposal, or one of that proposal's orders. */
function proposalNamed(ledger: Ledger, { portfolio, proposal }: TradeData): ProposalRecord | undefined {
  if (proposal === undefined) return undefined;
  const named = ledger.proposals.get(proposal) ?? ledger.proposals.get(proposal.replace(/-\d+$/, ''));
  return named?.portfolio === portfolio ? named : undefined;
}

function refuseBadTerms(ledger: Ledger, portfolio: Portfolio, trade: TradeData): void {
  const known = instrumentFor(ledger, portfolio, trade.instrument, 'data.instrument');
  const { pricing, lastDay } = resolved(known);
  if ((pricing === undefined) !== (trade.price === undefined)) {
    const fix = pricing
      ? 'needs its clean price per 100'
      : 'has no price. Book what is paid for it as upfront, and costs as fees';
    throw Refusal.at('data.price', 'invalid-field', `A trade in a ${known.terms.kind} ${fix}.`);
  }
  if (pricing && trade.upfront !== undefined) {
    throw Refusal.at(
      'data.upfront',
      'invalid-field',
      `A trade in a ${known.terms.kind} is paid for by its price. Leave upfront out.`,
    );
  }
  refuseUnlessWhole(known, trade.quantity, 'data.quantity');
  const proposed = proposalNamed(ledger, trade)?.trades ?? [];
  if (trade.upfront === undefined && proposed.some((line) => line.instrument === trade.instrument && line.upfront)) {
    const message = `This unwinds ${shown(trade.instrument)}. Give what was paid for it as upfront, or 0 if that is in the fees.`;
    throw Refusal.at('data.upfront', 'invalid-field', message);
  }
  if (trade.settleDate >= lastDay) {
    const message = `${shown(trade.instrument)} ends on ${dayText(lastDay)}, so a trade must settle before that. Check the dates.`;
    throw Refusal.at('data.settleDate', 'instrument-ended', message);
  }
}

function refuseUnlessStanding({ trades, cancelled, terms }: Portfolio, tradeId: string): void {
  if (trades.has(tradeId)) return;
  const position = cancelled.get(tradeId);
  if (position !== undefined) {
    const message = `Trade ${shown(tradeId)} was cancelled at position ${position}. Send trade.booked to book it again.`;
    throw Refusal.at('data.tradeId', 'trade-cancelled', message);
  }
  const message = `Portfolio ${shown(terms.portfolio)} has no trade ${shown(tradeId)}. Check the id, or book the trade first.`;
  throw Refusal.at('data.tradeId', 'unknown-trade', message);
}

function replaceTrade(
  ledger: Ledger,
  portfolio: string,
  tradeId: string,
  after: Trade | undefined,
  edit: Edit,
): Change {
  const { trades } = portfolioIn(ledger, portfolio);
  const before = trades.get(tradeId);
  if (before?.proposal !== undefined) edit.delete(ledger.proposals.get(before.proposal)!.fills, tradeId);
  if (after?.proposal !== undefined) edit.set(ledger.proposals.get(after.proposal)!.fills, tradeId, after);
  if (after) edit.set(trades, tradeId, after);
  else edit.delete(trades, tradeId);
  return { kind: 'trade', portfolio, before, after };
}

function recordTrade(ledger: Ledger, data: TradeData, stamp: Stamp, edit: Edit): Change {
  const { portfolio, tradeId, quantity, price, fees, upfront, tradeDate, settleDate } = data;
  // A million trades then share their instruments' ids, and do not each keep a copy.
  const { instrument } = instrumentIn(ledger, data.instrument).terms;
  const standing = portfolioIn(ledger, portfolio).trades.get(tradeId);
  // A back office that corrects a fill's fees has not undone the fill. A trade is real even if its label is wrong.
  const inherited = standing?.instrument === instrument ? standing.proposal : undefined;
  const proposal = data.proposal === undefined ? inherited : proposalNamed(ledger, data)?.id;
  const unknownProposal = proposal === undefined ? data.proposal : undefined;
  markUsed(ledger, instrument, edit);
  const { position } = standing ?? stamp;
  const trade = {
    tradeId,
    instrument,
    quantity,
    price,
    fees,
    upfront,
    tradeDate,
    settleDate,
    position,
    proposal,
    unknownProposal,
  };
  return replaceTrade(ledger, portfolio, tradeId, trade, edit);
}

export const tradeBooked = eventKind({
  schema: tradeSchema,
  decide(ledger, trade) {
    const portfolio = portfolioIn(ledger, trade.portfolio, 'data.portfolio');
    const standing = portfolio.trades.get(trade.tradeId);
    if (standing) {
      const message = `Trade ${shown(trade.tradeId)} was booked at position ${standing.position}. Send trade.corrected to change it.`;
      throw Refusal.at('data.tradeId', 'trade-exists', message);
    }
    refuseBadTerms(ledger, portfolio, trade);
  },
  evolve: recordTrade,
});

export const tradeCorrected = eventKind({
  schema: tradeSchema,
  decide(ledger, trade) {
    const portfolio = portfolioIn(ledger, trade.portfolio, 'data.portfolio');
    refuseUnlessStanding(portfolio, trade.tradeId);
    refuseBadTerms(ledger, portfolio, trade);
  },
  evolve: recordTrade,
});

export const tradeCancelled = eventKind({
  schema: record({ portfolio: idField, tradeId: idField }),
  decide(ledger, { portfolio, tradeId }) {
    refuseUnlessStanding(portfolioIn(ledger, portfolio, 'data.portfolio'), tradeId);
  },
  evolve(ledger, { portfolio, tradeId }, { position }, edit) {
    edit.set(portfolioIn(ledger, portfolio).cancelled, tradeId, position);
    return replaceTrade(ledger, portfolio, tradeId, undefined, edit);
  },
});
