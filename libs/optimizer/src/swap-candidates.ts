import { Decimal, validated, ZERO } from '#basics';
import { parRatePct, resolveInstrument, swapTermsSchema } from '#instruments';
import { addTenor, dayText } from '#market';
import { differingTerm, instrumentIn, type Ledger, offerKey, type UniverseEntry } from '#portfolio';
import { Unit, type Valuation } from '#risk';
import { type Candidate, roomBelow } from './candidates.js';

const PAR_RATE_PLACES = 8;

/** The key of the universe entry that a swap came from, if it came from one. */
export function offerBehind(ledger: Ledger, id: string): string | undefined {
  const { terms } = instrumentIn(ledger, id);
  return terms.kind === 'swap' ? offerKey({ swap: terms.offeredAs, forward: terms.offeredForward }) : undefined;
}

/** Of all live swaps that came from one universe entry. */
export function netNotional(ledger: Ledger, { holdings, market }: Valuation, offer: string): Decimal {
  let net = ZERO;
  for (const [id, { quantity }] of holdings.byInstrument) {
    if (offerBehind(ledger, id) === offer && market.instrument(id).lastDay > market.today) net = net.plus(quantity);
  }
  return net;
}

function parSwap(ledger: Ledger, { market, heading }: Valuation, { swap, forward }: UniverseEntry) {
  const { currency, date } = heading;
  const first = forward ? addTenor(market.today, forward) : market.today;
  const [start, maturity] = [dayText(first), dayText(addTenor(first, swap!))];
  const name = forward ? `${forward}x${swap!}` : swap!;
  const offered = { offeredAs: swap, ...(forward && { offeredForward: forward }) };
  const unpriced = { instrument: name, kind: 'swap', currency, start, maturity, fixedPct: 0, ...offered };
  const rate = parRatePct(validated(swapTermsSchema, unpriced), market.curve('swapCurve'));
  const fixedPct = Number(rate.toFixed(PAR_RATE_PLACES));
  for (let attempt = 1; ; attempt++) {
    const instrument = `swap-${currency}-${name}-${date}-${fixedPct}${attempt > 1 ? `-${attempt}` : ''}`;
    const data = { ...unpriced, instrument, fixedPct };
    const terms = validated(swapTermsSchema, data);
    if (differingTerm(ledger, terms) === undefined) return { data, terms };
  }
}

/** New par swaps and the unwinding of old ones, which share the cap of the entry that they came from. */
export class SwapCandidates {
  private readonly rooms = new Map<string | undefined, Pick<Candidate, 'mostBought' | 'mostSold'>>();
  private readonly unwinds = new Map<UniverseEntry, Candidate[]>();

  constructor(
    private readonly ledger: Ledger,
    private readonly valuation: Valuation,
    entries: readonly UniverseEntry[],
  ) {
    for (const entry of entries.filter(({ swap }) => swap)) {
      const net = netNotional(ledger, valuation, offerKey(entry)!);
      // A net notional that is already past the cap on one side may come back as far as the cap on the other.
      const [mostBought, mostSold] = [roomBelow(entry.maxQuantity, net), roomBelow(entry.maxQuantity, net.neg())];
      this.rooms.set(offerKey(entry), { mostBought, mostSold });
    }
    for (const entry of entries)
      if (entry.instrument !== undefined) this.unwinds.set(entry, this.unwinding(entry, entry.instrument));
  }

  of(entry: UniverseEntry): Candidate[] {
    const unwinding = this.unwinds.get(entry);
    if (unwinding) return unwinding;
    const { ledger, valuation } = this;
    const { data, terms } = parSwap(ledger, valuation, entry);
    const exposure = new Unit(valuation.market.view, resolveInstrument(terms)).exposure(valuation.keyDays);
    const definition = !ledger.instruments.has(terms.instrument) && { definition: data };
    const [cost, lot, room] = [entry.costBp! / 10_000, new Decimal(entry.lot), this.rooms.get(offerKey(entry))!];
    return [{ instrument: terms.instrument, ...definition, exposure, outlay: 0, cost, lot, ...room }];
  }

  /** A swap that is held may be ended in whole or in part, for what it is worth. */
  private unwinding(entry: UniverseEntry, id: string): Candidate[] {
    const { market, holdings, keyDays } = this.valuation;
    const held = holdings.quantityOf(id);
    if (held.eq(0) || market.instrument(id).lastDay <= market.today) return [];
    const side = held.gt(0) ? 'mostSold' : 'mostBought';
    const room = this.rooms.get(offerBehind(this.ledger, id));
    const most = room?.[side]?.lt(held.abs()) ? room[side] : held.abs();
    if (room) room[side] = room[side]?.minus(most);
    const exposure = market.unit(id).exposure(keyDays);
    return [
      {
        instrument: id,
        exposure,
        outlay: exposure.value,
        paysUpfront: true,
        cost: entry.costBp! / 10_000,
        lot: new Decimal(entry.lot),
        mostBought: ZERO,
        mostSold: ZERO,
        [side]: most,
        ...(most.eq(held.abs()) && { closingSide: held.gt(0) ? -1 : 1 }),
      },
    ];
  }
}
