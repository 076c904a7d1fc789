import { Decimal, type DecimalText, decimalText, validated, ZERO } from '#basics';
import { parRatePct, resolveInstrument, swapTermsSchema } from '#instruments';
import { addTenor, dayText, nominalYears, type Tenor } from '#market';
import { differingTerm, instrumentIn, type Ledger, type UniverseEntry } from '#portfolio';
import { cleanPrice, type Exposure, type Valuation } from '#risk';

const PAR_RATE_PLACES = 8;

/** Something that may be traded. Its figures are for one unit of quantity, bought on the valuation date. */
export interface Candidate {
  instrument: string;
  /** The data of its instrument.defined, if it is new. */
  definition?: { instrument: string };
  price?: DecimalText;
  exposure: Exposure;
  /** The cash that changes hands, before costs. */
  outlay: number;
  cost: number;
  lot: Decimal;
  /** Absent where nothing caps it. */
  mostBought: Decimal | undefined;
  mostSold: Decimal | undefined;
  /** Whether `mostSold` is the whole position, which may be sold though it is not whole lots. */
  mayClose: boolean;
}

function roomBelow(cap: DecimalText | undefined, position: Decimal): Decimal | undefined {
  if (cap === undefined) return undefined;
  return position.lt(cap) ? new Decimal(cap).minus(position) : ZERO;
}

function listedCandidate({ market, holdings, keyDays }: Valuation, entry: UniverseEntry, id: string): Candidate[] {
  const [instrument, held] = [market.instrument(id), holdings.quantityOf(id)];
  // A short bond is flagged as a booking error. Trading on top of it would hide that.
  if (instrument.lastDay <= market.today || held.lt(0)) return [];
  const exposure = market.unitExposure(instrument, market.mark(id).spread, keyDays);
  const price = cleanPrice(instrument, exposure.value, market);
  if (price.lte(0)) return [];
  return [
    {
      instrument: id,
      price: decimalText(price),
      exposure,
      outlay: exposure.value,
      cost: (entry.costBp / 10_000) * exposure.value,
      lot: new Decimal(entry.lot),
      mostBought: roomBelow(entry.maxQuantity, held),
      mostSold: held,
      mayClose: true,
    },
  ];
}

/** Of all live swaps that came from one universe entry. */
export function netNotional(ledger: Ledger, { holdings, market }: Valuation, tenor: Tenor): Decimal {
  let net = ZERO;
  for (const [id, { quantity }] of holdings.byInstrument) {
    const { terms } = instrumentIn(ledger, id);
    if (terms.kind !== 'swap' || terms.offeredAs === undefined || terms.maturity <= market.today) continue;
    if (nominalYears(terms.offeredAs) === nominalYears(tenor)) net = net.plus(quantity);
  }
  return net;
}

function parSwap(ledger: Ledger, { market, heading }: Valuation, tenor: Tenor) {
  const { currency, date } = heading;
  const maturity = dayText(addTenor(market.today, tenor));
  const unpriced = { instrument: tenor, kind: 'swap', currency, start: date, maturity, fixedPct: 0, offeredAs: tenor };
  const rate = parRatePct(validated(swapTermsSchema, unpriced), market.curve('swapCurve'));
  const fixedPct = Number(rate.toFixed(PAR_RATE_PLACES));
  for (let attempt = 1; ; attempt++) {
    const instrument = `swap-${currency}-${tenor}-${date}-${fixedPct}${attempt > 1 ? `-${attempt}` : ''}`;
    const data = { ...unpriced, instrument, fixedPct };
    const terms = validated(swapTermsSchema, data);
    if (differingTerm(ledger, terms) === undefined) return { data, terms };
  }
}

function swapCandidate(ledger: Ledger, valuation: Valuation, entry: UniverseEntry, tenor: Tenor): Candidate {
  const { data, terms } = parSwap(ledger, valuation, tenor);
  const net = netNotional(ledger, valuation, tenor);
  // A net notional that is already past the cap on one side may come back as far as the cap on the other.
  return {
    instrument: terms.instrument,
    ...(!ledger.instruments.has(terms.instrument) && { definition: data }),
    exposure: valuation.market.unitExposure(resolveInstrument(terms), 0, valuation.keyDays),
    outlay: 0,
    cost: entry.costBp / 10_000,
    lot: new Decimal(entry.lot),
    mostBought: roomBelow(entry.maxQuantity, net),
    mostSold: roomBelow(entry.maxQuantity, net.neg()),
    mayClose: false,
  };
}

export function candidatesFor(ledger: Ledger, valuation: Valuation, universe: readonly UniverseEntry[]): Candidate[] {
  return universe.flatMap((entry) =>
    entry.swap === undefined
      ? listedCandidate(valuation, entry, entry.instrument!)
      : swapCandidate(ledger, valuation, entry, entry.swap),
  );
}
