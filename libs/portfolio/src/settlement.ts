import { Decimal, type Exact, exactOf, exactSum, minorDigits, roundToMinorUnit } from '#basics';
import { type Instrument, noMarket, type Terms } from '#instruments';
import type { Trade } from './ledger.js';

const { abs, round } = Math;

// Some ten operations on doubles, each within 2^-53 of its result, with a wide margin.
const MOST_RELATIVE_ERROR = 1e-14;

/** A bond's cost in minor units, unless it is so near a half that only exact arithmetic can say which way it rounds. */
function plainlyRounded({ pricing }: Instrument, trade: Trade, digits: number): number | undefined {
  const [clean, accrued] = [+trade.price! / 100, pricing!.accrued(trade.settleDate, noMarket)];
  const scale = +trade.quantity * 10 ** digits;
  const cost = scale * (clean + accrued);
  const doubt = MOST_RELATIVE_ERROR * abs(scale) * (clean + abs(accrued));
  return abs(cost - round(cost)) + doubt < 0.5 ? round(cost) : undefined;
}

function exactlyRounded({ pricing }: Instrument, trade: Trade, currency: string): Exact {
  const cost = pricing?.settlementAmount(new Decimal(trade.quantity), new Decimal(trade.price!), trade.settleDate);
  return cost ? exactOf(roundToMinorUnit(cost, currency).toString(), minorDigits(currency)) : 0;
}

/** The cash that a trade takes, fees included. Fees may hold a fraction of a minor unit. */
export function minorUnitsPaidFor(trade: Trade, { kind, currency }: Terms, instrument: Instrument): Exact {
  const digits = minorDigits(currency);
  const quick = kind === 'bond' ? plainlyRounded(instrument, trade, digits) : undefined;
  const paid = exactSum(quick ?? exactlyRounded(instrument, trade, currency), exactOf(trade.fees, digits));
  return trade.upfront === undefined ? paid : exactSum(paid, exactOf(trade.upfront, digits));
}
