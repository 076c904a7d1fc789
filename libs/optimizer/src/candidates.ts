import { Decimal, type DecimalText, decimalText, ZERO } from '#basics';
import { isOverlay } from '#instruments';
import type { UniverseEntry } from '#portfolio';
import type { Exposure, Valuation } from '#risk';

/** Something that may be traded. Its figures are for one unit of quantity, bought on the valuation date. */
export interface Candidate {
  instrument: string;
  /** The data of its instrument.defined, if it is new. */
  definition?: { instrument: string };
  price?: DecimalText;
  exposure: Exposure;
  /** The cash that changes hands, before costs. */
  outlay: number;
  /** Whether the outlay is stated as an amount, since there is no price. */
  paysUpfront?: boolean;
  cost: number;
  /** The part of the outlay that counts as cost when it is bought. */
  premium?: number;
  /** The initial margin that a trade ties up, either way. It is negative for one that closes. */
  margin?: number;
  lot: Decimal;
  /** Absent where nothing caps it. */
  mostBought: Decimal | undefined;
  mostSold: Decimal | undefined;
  /** The side whose bound is the whole position, which may be traded though it is not whole lots. */
  closingSide?: 1 | -1;
}

export function roomBelow(cap: DecimalText | undefined, position: Decimal): Decimal | undefined {
  if (cap === undefined) return undefined;
  return position.lt(cap) ? new Decimal(cap).minus(position) : ZERO;
}

/** Margin follows the size of a position and not its sign, so closing one is a candidate apart from opening one. */
function eitherWay(base: Candidate, { maxQuantity }: UniverseEntry, held: Decimal, margin: number): Candidate[] {
  const closable = held.minus(held.mod(base.lot));
  const closing = { mostBought: held.lt(0) ? closable.neg() : ZERO, mostSold: held.gt(0) ? closable : ZERO };
  return [
    { ...base, margin: -margin, ...closing },
    {
      ...base,
      margin,
      mostBought: roomBelow(maxQuantity, held.plus(closing.mostBought)),
      mostSold: roomBelow(maxQuantity, closing.mostSold.minus(held)),
    },
  ];
}

/** For an entry that names an instrument with a price. */
export function pricedCandidates(
  { market, holdings, keyDays }: Valuation,
  entry: UniverseEntry,
  id: string,
): Candidate[] {
  const [instrument, held] = [market.instrument(id), holdings.quantityOf(id)];
  const { contract, mayBeShort } = instrument;
  // A short bond is flagged as a booking error. Trading on top of it would hide that.
  if (instrument.lastDay <= market.today || (held.lt(0) && !mayBeShort)) return [];
  const unit = market.unit(id);
  const exposure = unit.exposure(keyDays);
  const price = unit.cleanPrice(exposure.value);
  if (price.lte(0) && !(isOverlay(instrument) && price.eq(0) && held.gt(0))) return [];
  const base = {
    instrument: id,
    price: decimalText(price),
    exposure,
    outlay: exposure.value,
    cost: contract ? Number(entry.costPerContract) : (entry.costBp! / 10_000) * exposure.value,
    ...(contract?.hasPremium && { premium: exposure.value }),
    lot: new Decimal(entry.lot),
    mostBought: price.gt(0) ? roomBelow(entry.maxQuantity, held) : ZERO,
    mostSold: held,
  };
  return mayBeShort ? eitherWay(base, entry, held, contract?.initialMargin ?? 0) : [{ ...base, closingSide: -1 }];
}
