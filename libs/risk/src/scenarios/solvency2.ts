import {
  addTenor,
  type Curve,
  type Day,
  dayOf,
  fitCurve,
  interpolated,
  lastLiquidForward,
  type Shift,
  shiftBetween,
  smoothed,
  yearsBetween,
  zeroRate,
} from '#market';
import type { Solvency2Terms } from '#portfolio';
import type { Setting } from './scenario.js';
import { PARAMETERS_2027, SHOCKS_2016 } from './solvency2-parameters.js';

/** Each set of rules is named for the year in which it starts. */
export const SOLVENCY2_RULES = ['2016', '2027'] as const;
export type Solvency2Rules = (typeof SOLVENCY2_RULES)[number];
export type Direction = 'up' | 'down';

const REVIEW_STARTS = dayOf(2027, 1, 30);
const LEAST_RISE_2016 = 0.01;

export function rulesInForce(day: Day): Solvency2Rules {
  return day < REVIEW_STARTS ? '2016' : '2027';
}

export function parameters2027(own?: Solvency2Terms): typeof PARAMETERS_2027 | Required<Solvency2Terms> {
  const { shocks, floors, ufrShiftBp, confirmed } = { ...PARAMETERS_2027, ...own };
  return { shocks, floors, ufrShiftBp, confirmed };
}

/** From an annually compounded spot rate and its maturity to the shocked rate. */
export type Shock = (rate: number, years: number) => number;

function shock2016(direction: Direction): Shock {
  const pctAt = interpolated(SHOCKS_2016.years, SHOCKS_2016[`${direction}Pct`]);
  if (direction === 'up') return (rate, years) => rate + Math.max((rate * pctAt(years)) / 100, LEAST_RISE_2016);
  return (rate, years) => rate - (Math.max(rate, 0) * pctAt(years)) / 100;
}

function shock2027(direction: Direction, own?: Solvency2Terms): Shock {
  const { shocks, floors } = parameters2027(own);
  const column = <Row extends { years: number }>(rows: readonly Row[], pick: (row: Row) => number) =>
    interpolated(
      rows.map(({ years }) => years),
      rows.map(pick),
    );
  const shareAt = column(shocks, (row) => row[`${direction}Pct`] / 100);
  const addOnAt = column(shocks, (row) => row[`${direction}Bp`] / 10_000);
  if (direction === 'up') return (rate, years) => rate * (1 + shareAt(years)) + addOnAt(years);
  const floorAt = column(floors, ({ ratePct }) => ratePct / 100);
  // The floor stops a fall. It does not lift a rate that is already below it.
  return (rate, years) => Math.max(rate * (1 - shareAt(years)) - addOnAt(years), Math.min(rate, floorAt(years)));
}

export function solvency2Shock(rules: Solvency2Rules, direction: Direction, own?: Solvency2Terms): Shock {
  return rules === '2016' ? shock2016(direction) : shock2027(direction, own);
}

function shiftOn(curve: Curve, shock: Shock): Shift {
  return (years) => {
    const zero = zeroRate(curve, years);
    return Math.log1p(shock(Math.expm1(zero), years)) - zero;
  };
}

/** The shock is sized on the liability curve, as the risk-free one. Other curves keep their distance from it. */
export function solvency2Shift(
  setting: Setting,
  direction: Direction,
  rules = rulesInForce(setting.market.today),
): Shift {
  const { market, portfolio } = setting;
  const shock = solvency2Shock(rules, direction, portfolio.solvency2);
  const tabled = shiftOn(market.curve('liabilityCurve'), shock);
  const { extrapolation, ...quotes } = market.publication('liabilityCurve').quotes;
  if (rules === '2016' || extrapolation?.method !== 'solvency2-2027') return tabled;

  const liquid = fitCurve(quotes).shifted(market.supposed.shift);
  const shocked = liquid.shifted(shiftOn(liquid, shock));
  const pillars = quotes.points.map(({ tenor }) => addTenor(quotes.date, tenor));
  const forwardOf = (curve: Curve) => lastLiquidForward(curve, pillars, extrapolation);
  const forward = extrapolation.llfrPct === undefined ? forwardOf(liquid) : extrapolation.llfrPct / 100;
  const ufrShiftPct = ((direction === 'up' ? 1 : -1) * parameters2027(portfolio.solvency2).ufrShiftBp) / 100;
  const moved = { ...extrapolation, ufrPct: extrapolation.ufrPct + ufrShiftPct };
  const tail = shiftBetween(
    smoothed(liquid, extrapolation, forward),
    smoothed(shocked, moved, forward + forwardOf(shocked) - forwardOf(liquid)),
  );
  const firstYears = yearsBetween(quotes.date, addTenor(quotes.date, extrapolation.firstSmoothingPoint));
  return (years) => (years <= firstYears ? tabled(years) : tail(years));
}
