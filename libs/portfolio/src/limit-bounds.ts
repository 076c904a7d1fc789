import { z } from 'zod';
import { decimalField, idField, listField, nonNegativeDecimalField, numberField, record } from '#basics';

const MOST_NAMES = 1_000;
export const MOST_LISTED = 20_000;

/** In a table of bounds, it stands for every name that has no entry of its own. */
export const EVERY_OTHER = '*';

/** What has no issuer, sector or rating is capped as one, since it may well be one. */
export const UNLABELLED = '(none)';

export function tableField<Value extends z.ZodType>(value: Value, most = MOST_NAMES) {
  return z.record(idField, value).refine((table) => {
    const { length } = Object.keys(table);
    return length > 0 && length <= most;
  }, `Give from 1 to ${most} entries.`);
}

/** One bound for all, or a bound for each name. A fault is reported for the form that was meant. */
function oneOrEach<Value extends z.ZodType>(value: Value) {
  const table = tableField(value);
  const check = (input: unknown, context: z.core.$RefinementCtx) => {
    const { error } = (typeof input === 'object' && input !== null ? table : value).safeParse(input, {
      reportInput: true,
    });
    for (const issue of error?.issues ?? []) context.issues.push(issue as z.core.$ZodRawIssue);
    return input;
  };
  return z.preprocess(check, z.union([value, table]));
}

const bandField = numberField(0, 1_000, 'It is the widest gap either way, in years.');
const shareField = numberField(0, 100_000, 'It is a percentage of assets: write 5 for 5%.');

export const boundsSchema = record({
  durationGap: bandField.optional(),
  keyRateGap: oneOrEach(bandField).optional(),
  minConvexityGap: numberField(-100_000, 100_000, 'It is in years squared.').optional(),
  minCash: nonNegativeDecimalField.optional(),
  thirdMomentGap: numberField(0, 10_000_000, 'It is the widest D3 gap either way, in years cubed.').optional(),
  maxScenarioLoss: tableField(nonNegativeDecimalField, 100).optional(),
  maxSolvencyCapital: nonNegativeDecimalField.optional(),
  maxExpectedShortfall: nonNegativeDecimalField.optional(),
  minShiuSum: numberField(-1_000, 0, "It is in years, and 0 is Shiu's condition.").optional(),
  minKeyRateConvexity: numberField(-100_000, 0, 'It is in years squared, and 0 is positive semidefinite.').optional(),
  minDedicatedCash: decimalField.optional(),
  maxIssuerPct: oneOrEach(shareField).optional(),
  maxSectorPct: oneOrEach(shareField).optional(),
  maxRatingPct: oneOrEach(shareField).optional(),
  minLiquidPct: numberField(0, 100, 'It is a percentage of assets: write 5 for 5%.').optional(),
  maxDerivativeNotional: nonNegativeDecimalField.optional(),
  maxTurnoverPct: shareField.optional(),
  maxRealizedLoss: nonNegativeDecimalField.optional(),
  maxTrades: numberField(0, 1_000_000, 'It counts trades.', z.int()).optional(),
  minTicket: nonNegativeDecimalField.optional(),
  frozen: listField(idField, 1, MOST_LISTED).optional(),
});
export type Bounds = z.output<typeof boundsSchema>;
export type LimitName = keyof Bounds;
export const LIMIT_NAMES = Object.keys(boundsSchema.shape) as LimitName[];

/** Each bound under the name of its setting, such as `durationGap` or `maxSectorPct:Energy`. */
export type Settings = Record<string, number>;

export function settingOf(limit: LimitName, name?: string): string {
  return name === undefined || name === EVERY_OTHER ? limit : `${limit}:${name}`;
}

export function limitOf(setting: string): LimitName {
  return setting.split(':', 1)[0] as LimitName;
}

/** The names that have a bound of their own under a limit. */
export function namesUnder(limit: LimitName, settings: Settings): string[] {
  return Object.keys(settings).flatMap((each) => (each.startsWith(`${limit}:`) ? each.slice(limit.length + 1) : []));
}

export function settingsIn(bounds: Bounds = {}): Settings {
  const settings: Settings = {};
  for (const limit of Object.keys(bounds) as LimitName[]) {
    const bound = bounds[limit];
    if (Array.isArray(bound)) for (const name of bound) settings[`${limit}:${name}`] = 0;
    else if (typeof bound === 'object') {
      for (const [name, own] of Object.entries(bound)) settings[settingOf(limit, name)] = Number(own);
    } else if (bound !== undefined) settings[limit] = Number(bound);
  }
  return settings;
}

/** Whether a setting holds at or above its bound, so that loosening lowers it. */
export function isFloor(setting: string): boolean {
  return setting.startsWith('min');
}
