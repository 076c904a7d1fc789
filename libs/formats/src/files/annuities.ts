import { counted, Decimal, decimalText, type Fault, getOrAdd } from '#basics';
import { addMonths, civil, type Day } from '#market';
import type { Annuitant, Entries, LiabilityEntry, MortalityTable } from './entries.js';
import type { FileOptions } from './options.js';

const { floor } = Math;

const LEAST_CLOSING_AGE = 100;
const MOST_MODEL_POINTS = 50_000;
const PART_OF_PERIOD = { start: 0, mid: 0.5, end: 1 };

/** The lives who remain at each birthday from an age on, out of one; or what the table lacks. */
function survivors(
  { rates }: MortalityTable,
  age: number,
  year: number,
  tableYear: number | undefined,
): number[] | string {
  const lastYear = Math.max(...rates.keys());
  const lives = [1];
  for (let step = 0; lives.at(-1)! > 0; step++) {
    const wanted = rates.has(0) || rates.size === 1 ? lastYear : (tableYear ?? Math.min(year + step, lastYear));
    const byAge = rates.get(wanted);
    if (!byAge) return `The mortality table has no year ${wanted}. Choose one with --table-year.`;
    const isClosed = step > 0 && age + step > LEAST_CLOSING_AGE && age + step > Math.max(...byAge.keys());
    const rate = byAge.get(age + step) ?? (isClosed ? 1 : undefined);
    if (rate === undefined) return `The mortality table has no rate at age ${age + step}.`;
    lives.push(lives.at(-1)! * (1 - rate));
  }
  return lives;
}

/** Adds one life's expected payments, by half months from the valuation date. Deaths fall evenly within each year of age. */
function addPayments(
  flows: Map<number, number>,
  life: Annuitant,
  ageMonths: number,
  lives: number[],
  part: number,
): void {
  const aliveAfter = (months: number) => {
    const years = ((ageMonths % 12) + months) / 12;
    const [atBirthday = 0, atNext = 0] = [lives[floor(years)], lives[floor(years) + 1]];
    return atBirthday + (years % 1) * (atNext - atBirthday);
  };
  const [period, deferral] = [12 / life.paymentsAYear, Math.max(0, Math.round(12 * life.startAge) - ageMonths)];
  for (let start = deferral; aliveAfter(start + part * period) > 0; start += period) {
    const months = start + part * period;
    const payment =
      (life.annualAmount / life.paymentsAYear) * (1 + life.escalationPct / 100) ** floor((start - deferral) / 12);
    flows.set(months, (flows.get(months) ?? 0) + (payment * aliveAfter(months)) / aliveAfter(0));
  }
}

function blockOf(
  lives: readonly Annuitant[],
  date: Day,
  tables: readonly MortalityTable[],
  options: FileOptions,
  faults: Fault[],
): LiabilityEntry {
  const { place, portfolio, block, currency } = lives[0]!;
  const points = new Map<string, Annuitant>();
  for (const life of lives) {
    const key = [life.sex, life.ageMonthsOn(date), life.paymentsAYear, life.startAge, life.escalationPct].join();
    getOrAdd(points, key, () => ({ ...life, annualAmount: 0 })).annualAmount += life.annualAmount;
    if (life.currency !== currency)
      faults.push({ path: life.place, message: 'An earlier annuitant of this block has another currency.' });
  }
  const flows = new Map<number, number>();
  if (points.size > MOST_MODEL_POINTS) {
    faults.push({
      path: place,
      message: `A block holds at most ${counted(MOST_MODEL_POINTS, 'different kind')} of life. Split it.`,
    });
    points.clear();
  }
  for (const life of points.values()) {
    const [table, other] = tables.filter(({ sex }) => sex === undefined || life.sex === undefined || sex === life.sex);
    const ageMonths = life.ageMonthsOn(date);
    const remaining =
      !table || other
        ? `${table ? 'Several mortality tables fit' : 'No mortality table fits'} this ${life.sex ?? 'annuitant, who has no sex'}. Import one table for each sex with the list.`
        : survivors(table, floor(ageMonths / 12), civil(date + 1).year, options.tableYear);
    if (typeof remaining === 'string') faults.push({ path: life.place, message: remaining });
    else addPayments(flows, life, ageMonths, remaining, PART_OF_PERIOD[options.timing ?? 'end']);
  }
  if (![...flows.values()].every(Number.isFinite)) {
    faults.push({ path: place, message: 'The payments grow past any bound. Check the amounts and the escalation.' });
    flows.clear();
  }
  // A flow on the valuation date itself would count as already paid.
  const dayAfter = (months: number) => Math.max(date + 1, addMonths(date, floor(months)) + 30 * (months % 1));
  const cashflows = [...flows]
    .sort(([a], [b]) => a - b)
    .map(([months, amount]) => ({ date: dayAfter(months), amount: decimalText(new Decimal(amount), 2) }))
    .filter(({ amount }) => amount !== '0');
  return { place, portfolio, block, date, currency, cashflows };
}

/** Turns the annuitants of an import into expected flows, on the mortality tables that came with them. */
export function projectAnnuities(entries: Entries, options: FileOptions, faults: Fault[]): void {
  const blocks = new Map<string, Annuitant[]>();
  for (const life of entries.annuitants)
    getOrAdd(blocks, JSON.stringify([life.portfolio, life.block, life.date]), () => []).push(life);
  for (const lives of blocks.values()) {
    const {
      place,
      portfolio,
      date = entries.statements.findLast((each) => each.portfolio === portfolio)?.date,
    } = lives[0]!;
    if (date === undefined)
      faults.push({ path: place, message: 'Ages and payments count from a valuation date. Give --date YYYY-MM-DD.' });
    else entries.liabilities.push(blockOf(lives, date, entries.mortality, options, faults));
  }
}
