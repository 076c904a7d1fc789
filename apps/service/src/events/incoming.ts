import { Refusal, shown } from '#basics';
import type { EventRow } from '#event-store';
import type { Execution, FixTrade, Input } from '#formats';
import { dayText } from '#market';
import { readEach, readSubmission, type Submission } from '#portfolio';
import type { Batch } from '../journal/batch.js';
import { proposalOfOrder } from '../proposals/orders.js';

type Identity = Pick<EventRow, 'source' | 'id'>;

/** A well-formed input. A FIX execution takes its final form only under the lock, where the log can be consulted. */
export interface Incoming {
  id: string;
  submission: Submission;
  /** The stored events that it may repeat or refer to. */
  identities: Identity[];
  resolve(batch: Batch): Submission;
}

/** What an execution takes from the book: the trade that it amends and its dates, its security's id there, and its proposal. */
interface Links {
  tradeId?: string | undefined;
  instrument?: string | undefined;
  proposal?: string | undefined;
  tradeDate?: string | undefined;
  settleDate?: string | undefined;
}

/** A correction that is silent on a date leaves it as it was. */
function datesOf(trade: FixTrade, amended: Links): { tradeDate: string; settleDate: string } {
  const { settlement, isTradeDateStated } = trade;
  const tradeDate = isTradeDateStated ? trade.tradeDate : (amended.tradeDate ?? trade.tradeDate);
  if (typeof settlement === 'object') return { tradeDate, settleDate: settlement.date };
  const isKept = settlement === undefined && tradeDate === amended.tradeDate;
  return { tradeDate, settleDate: (isKept ? amended.settleDate : undefined) ?? tradeDate };
}

function eventOf({ sender, executionId: id, refersTo, trade }: Execution, portfolio: string, links: Links): Submission {
  const [source, tradeId] = [`fix:${sender}`, links.tradeId ?? `${sender}:${refersTo ?? id}`];
  if (!trade) return readSubmission({ id, source, type: 'trade.cancelled', data: { portfolio, tradeId } });
  const { quantity, price, fees, securityIds } = trade;
  const { instrument = securityIds[0], proposal } = links;
  const data = {
    portfolio,
    tradeId,
    instrument,
    quantity,
    price,
    fees,
    ...datesOf(trade, links),
    ...(proposal && { proposal }),
  };
  return readSubmission({ id, source, type: refersTo === undefined ? 'trade.booked' : 'trade.corrected', data });
}

function refuseOtherCurrencies({ ledger }: Batch, portfolio: string, { currencies }: FixTrade): void {
  const own = ledger.portfolios.get(portfolio)?.terms.currency;
  const other = currencies.find((currency) => own !== undefined && currency !== own);
  if (other === undefined) return;
  throw Refusal.at(
    '15',
    'currency-mismatch',
    `The report is in ${shown(other)}, but portfolio ${shown(portfolio)} is in ${own ?? ''}.`,
  );
}

/** A sender that uses an ExecID again on a later day would otherwise bust the earlier day's trade. */
function refuseBustOfOther({ bustedIds, refersTo }: Execution, { instrument }: Links): void {
  if (instrument === undefined || bustedIds.length === 0 || bustedIds.includes(instrument)) return;
  const message = `The bust names ${shown(bustedIds[0])}, but execution ${shown(refersTo)} was in ${shown(instrument)}.`;
  throw Refusal.at('48', 'security-mismatch', message);
}

function incomingExecution(execution: Execution, accounts: ReadonlyMap<string, string> | undefined): Incoming {
  const { sender, account, refersTo, trade } = execution;
  const portfolio = accounts ? accounts.get(account) : account;
  if (portfolio === undefined) {
    throw Refusal.at(
      '1',
      'unknown-account',
      `Account (1) ${shown(account)} is not in BALLAST_FIX_ACCOUNTS. Add it there.`,
    );
  }
  // Until the amended trade is known, any date that passes the check of form will do.
  const settlement = refersTo === undefined ? undefined : trade?.settlement;
  const provisional = typeof settlement === 'object' ? { tradeDate: settlement.date } : {};
  const submission = eventOf(execution, portfolio, provisional);
  const referred = refersTo === undefined ? [] : [{ source: submission.source, id: refersTo }];
  const linksOf = (row: EventRow | undefined) => (row ? (JSON.parse(row.data) as Links) : undefined);

  function resolve(batch: Batch): Submission {
    if (trade) refuseOtherCurrencies(batch, portfolio!, trade);
    // A second correction refers to the first, not to the fill. A repeat keeps the links that it was stored with.
    const [amended, repeated] = [
      linksOf(referred[0] && batch.recorded(referred[0])),
      linksOf(batch.recorded(submission)),
    ];
    if (amended) refuseBustOfOther(execution, amended);
    const ordered = trade?.clientOrderIds
      .map(proposalOfOrder)
      .find((id) => id !== undefined && batch.ledger.proposals.get(id)?.portfolio === portfolio);
    const standing = refersTo && batch.ledger.portfolios.get(portfolio!)?.trades.get(`${sender}:${refersTo}`);
    const dates: Links =
      amended ??
      (standing ? { tradeDate: dayText(standing.tradeDate), settleDate: dayText(standing.settleDate) } : provisional);
    const names = trade?.securityIds ?? [];
    return eventOf(execution, portfolio!, {
      tradeId: amended?.tradeId,
      tradeDate: dates.tradeDate,
      settleDate: dates.settleDate,
      instrument:
        names.find((id) => id === (repeated ?? amended)?.instrument) ??
        names.find((id) => batch.ledger.instruments.has(id)),
      proposal: repeated ? repeated.proposal : (ordered ?? amended?.proposal),
    });
  }
  return { id: submission.id, submission, identities: [submission, ...referred], resolve };
}

/** Checks the form of a batch, or refuses it with the faults of all its inputs. */
export function readIncoming(inputs: readonly Input[], accounts: ReadonlyMap<string, string> | undefined): Incoming[] {
  const read = (input: Input): Incoming => {
    if ('execution' in input) return incomingExecution(input.execution, accounts);
    const submission = readSubmission(input.event);
    return { id: submission.id, submission, identities: [submission], resolve: () => submission };
  };
  return readEach(inputs, read, (input) => ('event' in input ? input.event : { id: input.execution.executionId }));
}
