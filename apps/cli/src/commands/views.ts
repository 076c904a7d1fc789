import type { Command } from 'commander';
import type { ViewName } from '#risk';
import { action } from '../action.js';
import type { Context } from '../context.js';
import { withMomentOptions } from '../options.js';

type Flags = Record<string, string>;

const RULES: Flags = { '--rules <year>': "Solvency II's rules, 2016 or 2027 (default: those in force)" };
const WINDOW: Flags = {
  '--method <name>': 'historical, variance-covariance, cash-flow-mapping or principal-components',
  '--confidence-pct <pct>': 'the confidence (default: 99)',
  '--window <n>': 'how many daily changes of the curve (default: 250)',
  '--components <n>': 'how many principal components (default: 3)',
};

// The views' own definitions are not read here, so that `--help` does not load the service.
const COMMANDS: [view: ViewName, description: string, flags?: Flags][] = [
  [
    'key-rates',
    'show key rates by zero rate and par quote, and the convexity matrix',
    { '--par-curve <role>': 'whose quotes move: curve, liabilityCurve or swapCurve' },
  ],
  ['durations', 'show D1 to D3, surplus duration, basis risk, and Asset I and II'],
  ['maturity-gap', 'show what falls due or reprices in each period'],
  ['liquidity', 'show cumulative net cash and the first shortfall'],
  ['drift', "show the duration gap's drift if nothing is traded", { '--months <n>': 'how far ahead (default: 12)' }],
  [
    'immunization',
    'give a verdict on each immunization condition',
    { '--tolerance-years <years>': 'the widest gap that counts as matched (default: 0.1)' },
  ],
  [
    'stress',
    'revalue a portfolio under each scenario',
    { '--scenarios <names>': 'only these, with commas between', ...RULES },
  ],
  ['solvency2', 'show Solvency II capital for interest-rate risk', RULES],
  [
    'value-at-risk',
    "show the surplus's value at risk and expected shortfall",
    {
      ...WINDOW,
      '--method <name>': `monte-carlo, ${WINDOW['--method <name>']!} (default: all)`,
      '--horizon-days <n>': 'trading days (default: 1)',
      '--paths <n>': "Monte Carlo's paths (default: 5000)",
      '--seed <n>': "Monte Carlo's seed (default: 1)",
    },
  ],
  [
    'var-backtest',
    'count the days whose loss passed the value at risk',
    {
      ...WINDOW,
      '--book <which>': 'present, or the one held on each day (default: present)',
      '--from <date>': 'the first day to test',
    },
  ],
];

/** A view's action. A report that has a path of its own, `plain`, takes that unless there is a what-if. */
export function viewAction(view: ViewName, plain?: (context: Context, portfolio: string) => Promise<void>) {
  return function (this: Command): Promise<void> {
    if (plain && this.getOptionValue('whatIf') === undefined) return action(plain).call(this);
    return action(async (context, portfolio: string) =>
      (await import('../show-view.js')).showView(context, view, portfolio),
    ).call(this);
  };
}

export function reportCommand(program: Command, name: string, description: string): Command {
  return withMomentOptions(program.command(name).description(description).argument('<portfolio>')).option(
    '--what-if <file>',
    'after the trades or the shift in this JSON file, or - for standard input',
  );
}

export function addViewCommands(program: Command): void {
  for (const [view, description, flags = {}] of COMMANDS) {
    const command = reportCommand(program, view, description);
    for (const [flag, help] of Object.entries(flags)) command.option(flag, help);
    command.action(viewAction(view));
  }
}
