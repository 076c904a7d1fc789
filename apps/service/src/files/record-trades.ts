import { shown } from '#basics';
import type { TradeEntry } from '#formats';
import { dayText } from '#market';
import { portfolioIn } from '#portfolio';
import { recordSecurity } from './record-securities.js';
import type { Recorder } from './recorder.js';

export function recordTrade(
  recorder: Recorder,
  { place, portfolio, tradeId, isCancelled, security, data }: TradeEntry,
): void {
  const { terms, trades, cancelled } = portfolioIn(recorder.ledger, portfolio);
  const [old, what] = [trades.get(tradeId), `Trade ${shown(tradeId)} of ${shown(portfolio)}`];
  if (!recorder.claim(place, what, [isCancelled, security.ids, data])) {
    recorder.notes.add(`${place}: ${what} is listed twice, and counts once.`);
    recorder.duplicates++;
    return;
  }
  if (!old && (isCancelled || cancelled.has(tradeId))) {
    // An old blotter must not bring a cancelled trade back.
    if (!isCancelled || !cancelled.has(tradeId))
      recorder.notes.add(`${place}: ${what} is cancelled, and is not booked.`);
    recorder.duplicates++;
    return;
  }
  if (isCancelled) {
    recorder.record(place, 'trade.cancelled', { portfolio, tradeId }, `${what} is cancelled.`);
    return;
  }
  const stated = { instrument: recordSecurity(recorder, security, terms.currency), ...data };
  if (!old) {
    recorder.record(place, 'trade.booked', { portfolio, tradeId, ...stated });
    return;
  }

  const { instrument, quantity, price, fees, upfront, proposal } = old;
  const settleDate = old.settleDate === old.tradeDate && !data.settleDate ? undefined : dayText(old.settleDate);
  const held: Record<string, string | undefined> = {
    instrument,
    quantity,
    price,
    fees,
    upfront,
    proposal,
    tradeDate: dayText(old.tradeDate),
    settleDate,
  };
  const changed = Object.entries<string | undefined>(stated).filter(
    ([field, value]) => value !== undefined && value !== held[field],
  );
  if (changed.length === 0) {
    recorder.duplicates++;
    return;
  }
  const changes = changed.map(([field, value]) => `${field} was ${held[field] ?? 'not given'}, and is ${value!}`);
  recorder.record(
    place,
    'trade.corrected',
    { portfolio, tradeId, ...held, ...Object.fromEntries(changed) },
    `${what}: ${changes.join('; ')}.`,
  );
}
