import { type Amount, combined, type Condition, LIMITS, type Standing } from '#risk';
import { type Loosening, type Move, type Plan, type Problem, type Requirement, usedBy } from './problem.js';

const MOST_ROUNDS_OF_CUTS = 300;

// A row that would move a plan by less than this share of assets, at its limit's weight, is not worth adding.
const NEGLIGIBLE_CUT = 1e-7;

const YIELD_GIVEN_UP = 'yieldGivenUp';

/** A book and what may be done to it. */
export interface Choices {
  book: Standing;
  moves: readonly Move[];
  /** What one unit of each move does to the book. */
  changes: readonly Standing[];
  /** The yield that one unit of each move gives up, where that counts as cost. */
  yields: Float64Array | undefined;
}

/** One side of a condition, once a bound for each unit of assets is multiplied out. A standing may use this much currency. */
interface Side {
  condition: Condition;
  use: Amount;
  allowed: number;
}

function sideOf(condition: Condition, amount: Amount, sign: number): Side {
  const { shape, bound, center = 0, isPerAssets } = condition;
  const ceiling = (shape === 'floor' ? -bound : bound) + sign * center;
  return {
    condition,
    use: (of) => sign * amount(of) - (isPerAssets ? ceiling * of.assets.value : 0),
    allowed: isPerAssets ? 0 : ceiling,
  };
}

const signsOf = ({ shape }: Condition): number[] => ({ band: [1, -1], cap: [1], floor: [-1] })[shape];

/**
 * Conditions as a linear problem. A linear condition is its rows. A convex one gains a row, its tangent, wherever a
 * plan is found to break it. No tangent shuts out a plan that meets its condition, so the optimum is a true bound.
 */
export class Formulation {
  private readonly rows: Requirement[];
  private readonly convex: Condition[];
  private readonly loosenings: Loosening[] = [];
  private readonly margins = new Map<Condition | undefined, number>();

  constructor(
    private readonly choices: Choices,
    readonly conditions: readonly Condition[],
  ) {
    this.convex = conditions.filter(({ tangentAt }) => tangentAt);
    this.rows = this.rowsOf(
      conditions
        .filter(({ limit, tangentAt }) => !tangentAt && !LIMITS[limit].isTicketRule)
        .flatMap((condition) => signsOf(condition).map((sign) => sideOf(condition, condition.amount, sign))),
    );
    if (!choices.yields) return;
    // Yield that is gained offsets yield that is given up, but never pays for trading.
    this.rows.push({ setting: YIELD_GIVEN_UP, effects: choices.yields, room: 0, roomPerUnit: 1 });
    this.loosenings.push({ setting: YIELD_GIVEN_UP, price: 1, most: Infinity });
  }

  get problem(): Problem {
    const { book, moves } = this.choices;
    const requirements = this.rows.map((row) => ({ ...row, room: row.room - (this.margins.get(row.condition) ?? 0) }));
    return { assetValue: book.assets.value, settledCost: 0, moves, requirements, loosenings: this.loosenings };
  }

  /** Keeps plans this much further inside a condition, in its own unit. */
  addMargin(condition: Condition, margin: number): void {
    this.margins.set(condition, (this.margins.get(condition) ?? 0) + margin * this.roomPerUnit(condition));
  }

  /** Adds the worst violated row of each convex condition, and says whether there was any. */
  cutOff(plan: Plan): boolean {
    if (this.convex.length === 0) return false;
    const { book, changes } = this.choices;
    const made = changes.flatMap((change, move) =>
      plan.sizes[move]! > 0 ? [[change, plan.sizes[move]!] as const] : [],
    );
    const standing = combined([[book, 1], ...made]);
    // A plan may have been let past a setting's rows, and then only what is worse still is news.
    const known = new Map<string, number>();
    for (const row of this.rows) {
      known.set(row.setting, Math.max(known.get(row.setting) ?? -Infinity, usedBy(row, plan) - row.room));
    }
    const cuts = this.convex.flatMap((condition) => {
      const sign = signsOf(condition)[0]!;
      const { use, allowed } = sideOf(condition, condition.amount, sign);
      const tolerated = Math.max(known.get(condition.setting) ?? -Infinity, -(this.margins.get(condition) ?? 0));
      const isNews =
        use(standing) - allowed > tolerated + (NEGLIGIBLE_CUT * book.assets.value) / LIMITS[condition.limit].weight;
      const isFirst = !known.has(condition.setting) && use(standing) > allowed;
      return isNews || isFirst ? sideOf(condition, condition.tangentAt!(standing), sign) : [];
    });
    this.rows.push(...this.rowsOf(cuts));
    return cuts.length > 0;
  }

  /** Solves and cuts in turn. The plan that it gives is of the problem as it then stands. */
  refined<T extends Plan>(solve: (problem: Problem) => T | undefined, mostRounds = MOST_ROUNDS_OF_CUTS): T | undefined {
    for (let round = 1; ; round++) {
      const plan = solve(this.problem);
      if (!plan || round === mostRounds || !this.cutOff(plan)) return plan;
    }
  }

  /** Adds the rows that a solve calls for. With no convex condition, it does not solve. */
  refine(solve: (problem: Problem) => Plan | undefined): void {
    if (this.convex.length > 0) this.refined(solve);
  }

  private roomPerUnit({ isPerAssets }: Condition): number {
    return isPerAssets ? this.choices.book.assets.value : 1;
  }

  private rowsOf(sides: readonly Side[]): Requirement[] {
    const { book, changes } = this.choices;
    const effects = sides.map(() => new Float64Array(changes.length));
    // A wide universe outgrows the processor's cache, so each move is visited once for all the rows.
    changes.forEach((change, move) => sides.forEach(({ use }, row) => (effects[row]![move] = use(change))));
    return sides.map(({ condition, use, allowed }, row) => ({
      setting: condition.setting,
      condition,
      effects: effects[row]!,
      room: allowed - use(book),
      roomPerUnit: this.roomPerUnit(condition),
    }));
  }
}
