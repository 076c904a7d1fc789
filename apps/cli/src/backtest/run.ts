import { access, constants } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Progress } from '#backtest';
import { isRecord } from '#basics';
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
  });
  try {
    if (files.chart !== undefined)
      await writeBytes(/\.svg$/i.test(files.chart) ? backtestSvg(result) : backtestPage(result), files.chart);
  } finally {
    await context.show(result, backtestText);
  }
}
