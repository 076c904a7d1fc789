import { compareText, didYouMean, Refusal, shown } from '#basics';
import {
  addTenor,
  type Day,
  dayOf,
  interpolated,
  NO_SHIFT,
  parallelShift,
  parseDay,
  type Shift,
  yearsBetween,
} from '#market';
import { MOST_SHIFT_BP, type Portfolio, type ShiftTerms } from '#portfolio';
import { BASEL_SHAPES, baselShift } from './basel.js';
import { periodChange, yearEnds } from './history.js';
import type { Scenario, Setting } from './scenario.js';
import { solvency2Shift, type Solvency2Rules } from './solvency2.js';

const PARALLEL_NAMES = [50, 100, 200, 300].flatMap((sizeBp) => [`parallel+${sizeBp}`, `parallel-${sizeBp}`]);

/** `history-2022`, or `history:2022-01-03..2022-06-30`. */
const HISTORY_NAME = /^history(?:-(\d{4})|:(.{10})\.\.(.{10}))$/;

export function shiftOf(setting: Setting, { parallelBp = 0, points, period }: ShiftTerms): Shift {
  const { today } = setting.market;
  const twist = points
    ? interpolated(
        points.map(({ tenor }) => yearsBetween(today, addTenor(today, tenor))),
        points.map(({ shiftBp }) => shiftBp / 10_000),
      )
    : NO_SHIFT;
  const past = period ? periodChange(setting, period.from, period.to).shift : NO_SHIFT;
  return (years) => parallelBp / 10_000 + twist(years) + past(years);
}

/** The scenarios of a stress report that names none. */
export function standardScenarioNames(setting: Setting): string[] {
  const ends = yearEnds(setting);
  return [
    ...PARALLEL_NAMES,
    ...BASEL_SHAPES.keys(),
    'solvency2-up',
    'solvency2-down',
    ...[...ends.keys()].filter((year) => ends.has(year - 1)).map((year) => `history-${year}`),
    ...[...(setting.portfolio.scenarios?.keys() ?? [])].sort(compareText),
  ];
}

function pastShift(setting: Setting, name: string): Shift | undefined {
  const [, year, first = '', last = ''] = HISTORY_NAME.exec(name) ?? [];
  const ends = year ? yearEnds(setting) : undefined;
  const [from, to] = ends ? [ends.get(Number(year) - 1), ends.get(Number(year))] : [parseDay(first), parseDay(last)];
  if (from !== undefined && to !== undefined) return periodChange(setting, from, to).shift;
  if (!year) return undefined;
  const message = `${name} needs curves from the last week of ${Number(year) - 1} and of ${year}, up to the valuation date.`;
  throw new Refusal('invalid', 'too-little-history', message);
}

/** A scenario that repeats a period of history can be known only once that period is over. */
export function scenarioKnownFrom({ scenarios }: Portfolio, name: string): Day {
  const [, year, , last = ''] = HISTORY_NAME.exec(name) ?? [];
  return year ? dayOf(Number(year), 12, 31) : (parseDay(last) ?? scenarios?.get(name)?.period?.to ?? -Infinity);
}

/** A built-in scenario or one of the portfolio's own. `rules` are Solvency II's, by default those in force. */
export function namedScenario(setting: Setting, name: string, rules?: Solvency2Rules): Scenario {
  const { scenarios, terms } = setting.portfolio;
  const sizeBp = Number(/^parallel([+-]\d+(?:\.\d+)?)$/.exec(name)?.[1]);
  if (Math.abs(sizeBp) <= MOST_SHIFT_BP) return { name, kind: 'parallel', shift: parallelShift(sizeBp) };
  const shape = BASEL_SHAPES.get(name);
  if (shape) return { name, kind: 'basel', shift: baselShift(terms.currency, shape) };
  if (name === 'solvency2-up' || name === 'solvency2-down') {
    return { name, kind: 'solvency2', shift: solvency2Shift(setting, name === 'solvency2-up' ? 'up' : 'down', rules) };
  }
  const own = scenarios?.get(name);
  if (own) return { name, kind: 'user', shift: shiftOf(setting, own) };
  const past = pastShift(setting, name);
  if (past) return { name, kind: 'history', shift: past };
  const hint = Number.isNaN(sizeBp)
    ? `${didYouMean(name, standardScenarioNames(setting))} A scenario.set event defines one.`
    : ` A parallel shift is at most ${MOST_SHIFT_BP} bp.`;
  throw new Refusal('invalid', 'unknown-scenario', `There is no scenario ${shown(name)}.${hint}`);
}
