import { Refusal } from '#basics';
import { isOverlay } from '#instruments';
import { type Draft, isOutOfReach, objectionsNow, propose, type Solver } from '#optimizer';
import { ownSubmission, portfolioIn, proposalIn } from '#portfolio';
import { faceOf, withStaleCurves } from '#risk';
import { copied, type Copy } from './copy.js';
import type { BacktestDay } from './result.js';

export type Trading = Pick<BacktestDay, 'outcome' | 'proposal' | 'cost' | 'turnover' | 'derivativeNotional'> & {
  /** Why nothing was traded. */
  reason?: string;
};

export const NO_TRADING: Trading = { cost: 0, turnover: 0, derivativeNotional: 0 };

function record(copy: Copy, draft: Draft, engine: string): string {
  const id = `P-${copy.ledger.position + 1}`;
  const [before, after] = [draft.before, draft.after].map((report) => withStaleCurves(report, copy.ledger, copy.now));
  copy.record(ownSubmission(id, 'proposal.made', { id, engine, ...draft, before, after }));
  return id;
}

function approveAndFill(copy: Copy, proposal: string, { portfolio, date, trades }: Draft): void {
  const approval = { portfolio, proposal, reason: 'A back-test approves its own proposals.' };
  copy.record(ownSubmission(`${proposal}-approved-${copy.ledger.position + 1}`, 'proposal.approved', approval));
  trades.forEach(({ instrument, quantity, price, upfront, cost }, index) => {
    let tradeId = `${proposal}-${index + 1}`;
    while (portfolioIn(copy.ledger, portfolio).trades.has(tradeId)) tradeId += '+';
    const terms = { instrument, quantity, price, upfront, fees: cost };
    copy.record(copied('trade.booked', { portfolio, tradeId, ...terms, tradeDate: date, proposal }));
  });
}

function amountsOf(copy: Copy, { trades }: Draft): Trading {
  const { market } = copy.valuation();
  const amounts = { ...NO_TRADING };
  for (const { instrument: id, quantity, price, cost } of trades) {
    const instrument = market.instrument(id);
    const face = Math.abs(Number(quantity)) * faceOf(instrument, market.today);
    if (isOverlay(instrument)) amounts.derivativeNotional += face;
    else amounts.turnover += (face * Number(price)) / 100;
    amounts.cost = Number((amounts.cost + cost).toFixed(4));
  }
  return amounts;
}

/** Proposes, approves and fills at the day's close, with the events that the service and a desk would record. */
export function rebalance(
  copy: Copy,
  portfolio: string,
  solver: Solver,
  engine: string,
  wasInfeasible: boolean,
): Trading {
  let draft: Draft;
  try {
    // Like the service, it does not explain the same conflict day after day.
    if (wasInfeasible && isOutOfReach(copy.ledger, copy.valuation(), solver))
      return { ...NO_TRADING, outcome: 'infeasible' };
    draft = propose(copy.ledger, portfolio, solver);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...NO_TRADING, outcome: 'refused', reason: error.message };
  }
  if (draft.status === 'unneeded') return NO_TRADING;
  const proposal = record(copy, draft, engine);
  if (draft.status === 'infeasible')
    return { ...NO_TRADING, outcome: 'infeasible', proposal, reason: draft.explanation?.join(' ') };
  const [objection] = objectionsNow(copy.ledger, proposalIn(copy.ledger, proposal));
  if (objection) return { ...NO_TRADING, outcome: 'refused', proposal, reason: `It cannot be approved: ${objection}.` };
  approveAndFill(copy, proposal, draft);
  return { ...amountsOf(copy, draft), outcome: 'executed', proposal };
}
