import { bond, curveOn, liabilities, opened, statement } from '../support/events.js';
import { given } from '../support/given.js';
import { aiming, inYears, seeded, TODAY } from './support.js';

const POINTS = Object.entries({ '1Y': 4.6, '5Y': 4, '10Y': 4.2, '30Y': 4.5 }).map(([tenor, ratePct]) => ({
  tenor,
  ratePct,
}));
const KEY_RATES = ['2Y', '5Y', '10Y', '20Y', '30Y'];

export const usualTargets = (size) => ({ durationGap: 0.1, keyRateGap: 0.1, minConvexityGap: 2, minCash: size / 50 });

/** A fund of about `size` that holds short bonds against long liabilities. */
export function generatedFund({
  seed = 1,
  count = 40,
  size = 1e9,
  lot = 1_000,
  swapLot = 100_000,
  targets = usualTargets(size),
}) {
  const random = seeded(seed);
  const bonds = Array.from({ length: count }, (_, index) => {
    const years = 0.5 + (29.5 * (index + random())) / count;
    const held = years < 12 ? Math.round((random() * 4.6 * size) / count) : 0;
    return {
      id: `B${index}`,
      years,
      held,
      couponPct: Math.floor(random() * 48) / 8,
      costBp: 1 + years / 4 + 2 * random(),
    };
  });
  const maxQuantity = Math.round(size * Math.max(0.06, 6 / count));
  const universe = [
    ...bonds.map(({ id, costBp }) => ({ instrument: id, costBp, lot, maxQuantity })),
    ...[10, 30].map((years) => ({ swap: `${years}Y`, costBp: 3 + years / 3, lot: swapLot, maxQuantity: size / 10 })),
  ];
  const flows = Array.from({ length: 35 }, (_, year) => [inYears(year + 1), Math.round(size * 0.07 * 0.965 ** year)]);
  const held = Object.fromEntries(bonds.filter((each) => each.held > 0).map((each) => [each.id, each.held]));
  const scene = given(
    opened(),
    curveOn(TODAY, 4, { points: POINTS }),
    bonds.map(({ id, couponPct, years }) => bond(id, couponPct, inYears(years))),
    statement(TODAY, size / 40, held),
    liabilities(TODAY, Object.fromEntries(flows)),
    aiming(targets, universe, { keyRates: KEY_RATES }),
  );
  return { scene, targets, held, lot, swapLot, maxQuantity };
}
