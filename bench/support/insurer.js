import { emptyLedger } from '#portfolio';
import { curveOn, FUND, inMonths, OPENING, record, seeded } from './fund.js';

const SIZE = 1e9;
const HELD_BONDS = 100;
const SWAP_YEARS = [10, 20, 30, 50];
const KEY_RATES = ['1Y', '2Y', '3Y', '5Y', '7Y', '10Y', '20Y', '30Y', '50Y'];

/** The ledger of an insurer that holds short bonds against long liabilities, and may trade this many bonds and swaps. */
export function generatedInsurer(seed, candidates) {
  const [random, ledger] = [seeded(seed), emptyLedger()];
  record(ledger, 'curve.published', curveOn(OPENING));
  record(ledger, 'portfolio.opened', FUND);

  const bonds = Array.from({ length: candidates - SWAP_YEARS.length }, (_bond, index) => {
    // As in a government market, half of the issues mature within eight years.
    const months = 3 + Math.floor(357 * random() ** 2);
    const [instrument, couponPct] = [`B${index}`, Math.floor(8 + 40 * random()) / 8];
    const terms = { kind: 'bond', currency: FUND.currency, couponPct, maturity: inMonths(months) };
    record(ledger, 'instrument.defined', { instrument, ...terms });
    const price = priceAtYield(couponPct, months / 12, 4.2 + 0.3 * random());
    record(ledger, 'price.quoted', { instrument, date: OPENING, price: price.toFixed(4) });
    return { instrument, months, costBp: 1.5 + months / 48 + random() };
  });
  const positions = bonds
    .filter(({ months }) => months < 240)
    .slice(0, HELD_BONDS)
    .map(({ instrument }) => ({
      instrument,
      quantity: 1_000 * Math.ceil((2.3 * random() * SIZE) / HELD_BONDS / 1_000),
    }));
  const { portfolio } = FUND;
  record(ledger, 'holdings.stated', { portfolio, date: OPENING, cash: SIZE / 40, positions });

  const runOff = 0.996 + 0.001 * random();
  const cashflows = Array.from({ length: 600 }, (_flow, month) => ({
    date: inMonths(month + 1),
    amount: Math.round(0.007 * SIZE * runOff ** month),
  }));
  record(ledger, 'liabilities.set', { portfolio, block: 'annuities', date: OPENING, cashflows });
  record(ledger, 'policy.set', {
    portfolio,
    keyRates: KEY_RATES,
    limits: { durationGap: 0.2, keyRateGap: 0.2, minConvexityGap: 0, minCash: SIZE / 200 },
    targets: { durationGap: 0.1, keyRateGap: 0.1, minConvexityGap: 2, minCash: SIZE / 50 },
    universe: [
      ...bonds.map(({ instrument, costBp }) => ({ instrument, costBp, lot: 1_000, maxQuantity: 0.06 * SIZE })),
      ...SWAP_YEARS.map((years) => ({ swap: `${years}Y`, costBp: 2 + 0.4 * years, lot: 1e5, maxQuantity: SIZE / 4 })),
    ],
  });
  return ledger;
}

function priceAtYield(couponPct, years, yieldPct) {
  const discount = (1 + yieldPct / 200) ** (-2 * years);
  return 100 * (discount + (couponPct / yieldPct) * (1 - discount));
}
