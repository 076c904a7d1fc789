import { access, constants } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Progress } from '#backtest';
import { describeFault, isRecord, Refusal } from '#basics';
import { decodeText, loadPolicyReader } from '#formats';
import type { Context } from '../context.js';
import { inFile, unwritable, UsageError } from '../failure.js';
import { withProgress } from '../progress.js';
import { readInput } from '../read-input.js';
import { writeBytes } from '../write-file.js';
import { backtestPage } from './page.js';
import { backtestSvg } from './svg.js';
import { backtestText, progressText } from './text.js';

/** A bare policy, or the `policy.set` event that carries one. */
async function policyIn(file: string): Promise<object> {
  try {
    const policy = (await loadPolicyReader())(decodeText(await readInput(file)));
    return policy.type === 'policy.set' && isRecord(policy.data) ? policy.data : policy;
  } catch (error) {
    throw inFile(file, error);
  }
}

/** The policy is checked as the data of an event, but its author knows only the file. */
function inPolicyFile(file: string, error: unknown): unknown {
  if (!(error instanceof Refusal) || !error.faults[0]?.path.startsWith('data.')) return error;
  const faults = error.faults.map(({ path, message }) => ({ path: path.replace(/^data\./, ''), message }));
  return new Refusal(error.kind, error.code, `${file}: ${describeFault(faults[0]!)}`, faults);
}

/** A slip in the name should not come to light only after the run. */
async function checkChartFile(file: string): Promise<void> {
  if (!/\.(svg|html?)$/i.test(file)) throw new UsageError('--chart: Give a name that ends in .svg or .html.');
  await access(dirname(file), constants.W_OK).catch((error: unknown) => {
    throw unwritable(file, error);
  });
}

export async function runBacktest(
  context: Context,
  portfolio: string,
  files: { policy?: string; chart?: string },
): Promise<void> {
  const { BacktestQuery, backtestRequestSchema } = context.service;
  const request = context.options(backtestRequestSchema, {}, ['policy', 'chart']);
  if (files.chart !== undefined) await checkChartFile(files.chart);
  const policy = files.policy === undefined ? undefined : await policyIn(files.policy);
  const result = await withProgress((show) => {
    const onProgress = (progress: Progress) => show(progress.done, progress.total, progressText(progress));
    return context.ask(new BacktestQuery(portfolio, request, policy, onProgress));
  }).catch((error: unknown) => {
    throw files.policy === undefined ? error : inPolicyFile(files.policy, error);
  });
  try {
    if (files.chart !== undefined)
      await writeBytes(/\.svg$/i.test(files.chart) ? backtestSvg(result) : backtestPage(result), files.chart);
  } finally {
    await context.show(result, backtestText);
  }
}
