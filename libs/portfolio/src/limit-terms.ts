import { z } from 'zod';
import { idField, listField, numberField, priceField, record, shown } from '#basics';
import type { Tenor } from '#market';
import {
  type Bounds,
  isFloor,
  type LimitName,
  limitOf,
  MOST_LISTED,
  namesUnder,
  type Settings,
  settingOf,
  settingsIn,
  tableField,
} from './limit-bounds.js';

const gapField = numberField(-1_000, 1_000, 'It is a gap, in years.');
const namesField = listField(idField, 1, MOST_LISTED).optional();

/** The fields of a policy that say what its limits measure. */
export const limitTermsShape = {
  protect: z.enum(['surplus', 'fundingRatio', 'assetI']).optional().describe('What the gap limits keep steady'),
  assetII: namesField.describe('The instruments that the gap limits leave out, where they protect assetI'),
  deliberateGap: record({ duration: gapField.optional(), keyRates: tableField(gapField).optional() })
    .optional()
    .describe('The centers of the bands, where they are not zero'),
  expectedShortfall: record({
    confidencePct: numberField(50, 99.99, 'It is a percentage: write 99 for 99%.'),
    window: numberField(2, 2_500, 'It counts daily changes of the curve.', z.int()),
  })
    .optional()
    .describe('The one-day historical expected shortfall that maxExpectedShortfall bounds'),
  dedicationYears: numberField(1, 100, 'It counts whole years.', z.int()).optional(),
  liquidAssets: record({ instruments: namesField, sectors: namesField, ratings: namesField })
    .optional()
    .describe('What minLiquidPct counts beside cash'),
  bookPrices: tableField(priceField, MOST_LISTED)
    .optional()
    .describe('The clean price at which each holding is carried'),
  tradingPeriod: z
    .enum(['day', 'month', 'quarter', 'year'])
    .optional()
    .describe('Whose trades the trading limits count'),
  yieldCostYears: numberField(0, 100, 'It is the years of yield given up that count as cost.').optional(),
};
type LimitTerms = z.output<z.ZodObject<typeof limitTermsShape>>;

type Fault = (path: PropertyKey[], message: string) => void;

interface Stated extends LimitTerms {
  limits: Bounds;
  targets?: Bounds | undefined;
}

/** The limits that read each term. A term that none reads would seem to protect, and do nothing. */
const READERS: Partial<Record<keyof LimitTerms, LimitName[]>> = {
  expectedShortfall: ['maxExpectedShortfall'],
  dedicationYears: ['minDedicatedCash'],
  liquidAssets: ['minLiquidPct'],
  bookPrices: ['maxRealizedLoss'],
  tradingPeriod: ['maxTurnoverPct', 'maxRealizedLoss', 'maxTrades', 'minTicket', 'frozen'],
};
const REQUIRED = ['expectedShortfall', 'dedicationYears', 'bookPrices'] as const;

const pathOf = (side: string, setting: string) => [side, limitOf(setting), ...(/:(.*)/.exec(setting)?.slice(1) ?? [])];

function checkTargets(limits: Settings, targets: Settings, fault: Fault): void {
  for (const [setting, target] of Object.entries(targets)) {
    const limit = limits[setting] ?? limits[limitOf(setting)];
    if (limit === undefined || (isFloor(setting) ? target >= limit : target <= limit)) continue;
    fault(
      pathOf('targets', setting),
      `The target ${target} is looser than its limit, ${limit}. Tighten it, or leave it out.`,
    );
  }
}

function checkTerms(policy: Stated, has: (limit: LimitName) => boolean, fault: Fault): void {
  for (const [term, readers] of Object.entries(READERS) as [keyof LimitTerms, LimitName[]][]) {
    if (policy[term] !== undefined && !readers.some(has))
      fault([term], `It has no effect without ${readers.join(' or ')}.`);
  }
  for (const term of REQUIRED) {
    const reader = READERS[term]![0]!;
    if (has(reader) && policy[term] === undefined) fault([term], `${reader} needs it.`);
  }
  if ((policy.protect === 'assetI') !== (policy.assetII !== undefined)) {
    fault(['assetII'], 'Give assetII and "protect": "assetI" together, or neither.');
  }
  const { confidencePct = 0, window = 1 } = policy.expectedShortfall ?? {};
  const leastWindow = Math.ceil(100 / (100 - confidencePct) - 1e-6);
  if (window < leastWindow) {
    fault(
      ['expectedShortfall', 'window'],
      `At ${confidencePct}% it takes ${leastWindow} days to have one in the tail.`,
    );
  }
  if (!has('minShiuSum')) return;
  const path = [policy.limits.minShiuSum === undefined ? 'targets' : 'limits', 'minShiuSum'];
  if (!has('durationGap')) fault(path, "Shiu's condition holds only with matched durations. Give durationGap too.");
  if ((policy.protect ?? 'surplus') !== 'surplus' || (policy.deliberateGap?.duration ?? 0) !== 0) {
    fault(
      path,
      "Shiu's condition needs the whole surplus's duration gap to be zero. Remove protect and deliberateGap.",
    );
  }
}

function checkBands({ deliberateGap }: Stated, bounds: Settings, keys: readonly Tenor[], fault: Fault): void {
  const { duration, keyRates = {} } = deliberateGap ?? {};
  const bandAt = (tenor: string) => bounds[settingOf('keyRateGap', tenor)] ?? bounds.keyRateGap;
  if (duration !== undefined && bounds.durationGap === undefined) {
    fault(['deliberateGap', 'duration'], 'It has no effect without durationGap.');
  }
  for (const tenor of Object.keys(keyRates)) {
    if (keys.includes(tenor as Tenor) && bandAt(tenor) !== undefined) continue;
    fault(['deliberateGap', 'keyRates', tenor], `${shown(tenor)} is not a key rate with a band.`);
  }
  const sum = (of: (tenor: Tenor) => number) => keys.reduce((total, tenor) => total + of(tenor), 0);
  const apart = Math.abs((duration ?? 0) - sum((tenor) => keyRates[tenor] ?? 0));
  const reach = (bounds.durationGap ?? Infinity) + sum((tenor) => bandAt(tenor) ?? Infinity);
  if (apart <= reach + 1e-12) return;
  fault(['deliberateGap'], 'Key-rate gaps sum to the duration gap, and no book can be within all of these bands.');
}

/** Refuses limits that name what does not exist, lack a term that they need, or contradict each other. */
export function checkLimits(policy: Stated, keys: readonly Tenor[], fault: Fault): void {
  const [limits, targets] = [settingsIn(policy.limits), settingsIn(policy.targets)];
  checkTargets(limits, targets, fault);
  checkTerms(policy, (limit) => (policy.limits[limit] ?? policy.targets?.[limit]) !== undefined, fault);
  for (const [side, settings] of Object.entries({ limits, targets })) {
    for (const tenor of namesUnder('keyRateGap', settings).filter((name) => !keys.includes(name as Tenor))) {
      fault([side, 'keyRateGap', tenor], `${shown(tenor)} is not one of the policy's key rates: ${keys.join(' ')}.`);
    }
    if (settings.maxScenarioLoss !== undefined) fault([side, 'maxScenarioLoss', '*'], 'Name each scenario.');
  }
  checkBands(policy, { ...limits, ...targets }, keys, fault);
}
