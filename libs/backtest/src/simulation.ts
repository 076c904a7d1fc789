import { counted, getOrAdd, Refusal } from '#basics';
import { dayText } from '#market';
import type { Solver } from '#optimizer';
import type { Policy } from '#portfolio';
import { type Breach, breachesOf, riskReport, surplusOf, type Warning } from '#risk';
import { copied, type CopiedEvent, Copy } from './copy.js';
import { NO_TRADING, rebalance } from './rebalance.js';
import type { Backtest, BacktestDay } from './result.js';
import type { News } from './script.js';
import { policyFor, type Strategy, STRATEGY_LABELS } from './strategies.js';

const breachName = ({ limit, tenor, name }: Breach): string => [limit, tenor ?? name ?? []].flat().join(':');

/** One strategy, run a day at a time on its own copy. */
export class Simulation {
  readonly days: BacktestDay[] = [];
  opening: Backtest['opening'] | undefined;
  private readonly copy: Copy;
  private fullPolicy: Policy | undefined;
  /** The first warning of each code, and the days on which one was given. */
  private readonly noticed = new Map<string, { message: string; dates: Set<string> }>();

  constructor(
    readonly strategy: Strategy,
    private readonly portfolio: string,
    private readonly solver: Solver,
    private readonly engine: string,
    onEvent?: (event: CopiedEvent) => void,
  ) {
    this.copy = new Copy(portfolio, onEvent);
  }

  step(news: News): void {
    try {
      this.days.push(this.close(news));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const where = `${STRATEGY_LABELS[this.strategy]}, on ${dayText(news.day)}`;
      throw new Refusal(error.kind, error.code, `${where}: ${error.message}`);
    }
  }

  warnings(): Warning[] {
    return [...this.noticed].map(([code, { message, dates }]) => ({
      code,
      message: `On ${counted(dates.size, 'day')}, first on ${[...dates][0]!}: ${message}`,
    }));
  }

  private close(news: News): BacktestDay {
    const { copy, strategy } = this;
    const external = this.learn(news);
    const before = copy.valuation();
    const { assets, liabilities } = before.sheet;
    this.opening ??= { assets: assets.value, liabilities: liabilities.value, surplus: surplusOf(before.sheet) };
    const last = this.days.at(-1);
    const isDue = strategy !== 'none' && breachesOf(before).length > 0;
    const { reason, ...trading } = isDue
      ? rebalance(copy, this.portfolio, this.solver, this.engine, last?.outcome === 'infeasible')
      : NO_TRADING;

    // Every strategy is judged by the same limits, whichever it trades on.
    const after = copy.valuation();
    const report = riskReport({ ...after, portfolio: { ...after.portfolio, policy: this.fullPolicy } });
    const { date, surplus, durationGap, convexityGap, breaches, warnings } = report;
    const isStuck = trading.outcome === 'infeasible' || trading.outcome === 'refused';
    const stuck = isStuck ? [{ code: `proposal-${trading.outcome!}`, message: reason ?? '' }] : [];
    for (const { code, message } of [...warnings, ...stuck]) {
      getOrAdd(this.noticed, code, () => ({ message, dates: new Set<string>() })).dates.add(date);
    }
    const change = last ? surplus - last.surplus - external : null;
    return {
      date,
      surplus,
      change,
      external,
      ...trading,
      durationGap,
      convexityGap,
      breaches: breaches.map(breachName),
    };
  }

  /** It gives the effect of the external events on the surplus, at the day's own prices. */
  private learn({ day, market, external, policy }: News): number {
    const { copy } = this;
    copy.begin(day);
    for (const submission of market) copy.repeat(submission);
    const without = external.length > 0 ? surplusOf(copy.valuation().sheet) : undefined;
    for (const submission of external) copy.repeat(submission);
    if (policy) {
      copy.record(copied('policy.set', policyFor(this.strategy, policy)));
      this.fullPolicy = JSON.parse(JSON.stringify(policy)) as Policy;
    }
    return without === undefined ? 0 : surplusOf(copy.valuation().sheet) - without;
  }
}
