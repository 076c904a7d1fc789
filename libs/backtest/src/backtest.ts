import { Refusal, shown } from '#basics';
import { type Day, dayText } from '#market';
import type { Solver } from '#optimizer';
import { factOf, type Ledger, type Policy, portfolioIn, supposing } from '#portfolio';
import type { CopiedEvent } from './copy.js';
import { periodOf } from './period.js';
import type { Backtest, StrategyResult } from './result.js';
import { Script } from './script.js';
import { Simulation } from './simulation.js';
import type { Source } from './source.js';
import { statisticsOf } from './statistics.js';
import { policyFor, standInWarnings, STRATEGIES, type Strategy } from './strategies.js';

export interface Plan {
  portfolio: string;
  from: Day;
  to: Day;
  /** The data of a `policy.set`, to be tried in place of the portfolio's own. */
  policy?: object | undefined;
  /** No hedge is always run, since the others are measured against it. */
  strategies?: readonly Strategy[] | undefined;
  solver: Solver;
  engine: string;
  /** It is given each event of one strategy's log, in order. */
  keep?: { strategy: Strategy; onEvent: (event: CopiedEvent) => void } | undefined;
}

export interface Progress {
  date: string;
  done: number;
  total: number;
  /** So far, in all strategies. */
  rebalances: number;
  infeasible: number;
}

function policyUnderTest(ledger: Ledger, { portfolio, policy: given }: Plan): Policy {
  const own = () => portfolioIn(ledger, portfolio).policy;
  const facts = given ? [factOf('policy.set', { ...given, portfolio })] : [];
  const policy = supposing(ledger, facts, '', own);
  if (policy) return policy;
  const message = `Portfolio ${shown(portfolio)} has no policy to test. Set one, or give one in a file.`;
  throw new Refusal('invalid', 'no-policy', message);
}

/** Runs the strategies side by side, and pauses after each day. The same source and plan always give the same result. */
export function* backtest(source: Source, plan: Plan): Generator<Progress, Backtest, undefined> {
  const { ledger } = source;
  const { portfolio: id, solver, engine, keep, strategies: asked = STRATEGIES } = plan;
  const portfolio = portfolioIn(ledger, id);
  const policy = policyUnderTest(ledger, plan);
  const period = periodOf(ledger, portfolio, plan.from, plan.to);
  const [start, end] = [period.days[0]!, period.days.at(-1)!];
  const script = new Script(source, portfolio, policy, start);

  const strategies = STRATEGIES.filter((each) => each === 'none' || each === keep?.strategy || asked.includes(each));
  const runs = strategies.map(
    (each) => new Simulation(each, id, solver, engine, each === keep?.strategy ? keep.onEvent : undefined),
  );
  let [rebalances, infeasible] = [0, 0];
  for (const [index, day] of period.days.entries()) {
    const news = script.through(day);
    for (const run of runs) run.step(news);
    rebalances += runs.filter(({ days }) => days[index]!.outcome === 'executed').length;
    infeasible += runs.filter(({ days }) => days[index]!.outcome === 'infeasible').length;
    yield { date: dayText(day), done: index + 1, total: period.days.length, rebalances, infeasible };
  }

  const unhedged = runs[0]!;
  const opening = unhedged.opening!;
  const resultOf = (run: Simulation): StrategyResult => {
    const { strategy, days } = run;
    const { limits = {}, targets = {} } = strategy === 'none' ? {} : policyFor(strategy, policy);
    const statistics = statisticsOf(days, unhedged.days, opening.surplus);
    return { strategy, limits, targets, ...statistics, warnings: run.warnings(), days };
  };
  return {
    portfolio: id,
    currency: portfolio.terms.currency,
    from: dayText(start),
    to: dayText(end),
    position: ledger.position,
    solver: solver.name,
    engine,
    opening,
    strategies: runs.map(resultOf),
    warnings: [...period.warnings, ...standInWarnings(strategies, policy), ...script.warnings(end)],
  };
}
