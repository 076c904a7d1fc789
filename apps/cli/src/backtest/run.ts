import { access, constants } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isRecord, messageOf, Refusal } from '#basics';
import { decodeText, loadPolicyReader } from '#formats';
import type { Context } from '../context.js';
import { UsageError } from '../failure.js';
import { readInput } from '../read-input.js';
import { writeBytes } from '../write-file.js';
import { backtestPage } from './page.js';
import { ProgressLine } from './progress.js';
import { backtestSvg } from './svg.js';
import { backtestText } from './text.js';

/** A bare policy, or the `policy.set` event that carries one. */
async function policyIn(file: string): Promise<object> {
  try {
    const policy = (await loadPolicyReader())(decodeText(await readInput(file)));
    return policy.type === 'policy.set' && isRecord(policy.data) ? policy.data : policy;
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.kind, error.code, `${file}: ${error.message}`) : error;
  }
}

/** A slip in the name should not come to light only after the run. */
async function checkChartFile(file: string): Promise<void> {
  if (!/\.(svg|html?)$/i.test(file)) throw new UsageError('--chart: Give a name that ends in .svg or .html.');
  await access(dirname(file), constants.W_OK).catch((error: unknown) => {
    throw new Refusal('unavailable', 'unwritable-file', `Cannot write ${file}: ${messageOf(error)}`);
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
  const { queries } = await context.open();
  const progress = new ProgressLine();
  const result = await queries
    .execute(new BacktestQuery(portfolio, request, policy, progress.show))
    .finally(() => progress.clear());
  try {
    if (files.chart !== undefined)
      await writeBytes(/\.svg$/i.test(files.chart) ? backtestSvg(result) : backtestPage(result), files.chart);
  } finally {
    await context.show(result, backtestText);
  }
}
