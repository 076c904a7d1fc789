import { didYouMean, nearest, Refusal, shown } from '#basics';
import { parseDay } from '#market';
import type { Ledger, Portfolio } from './ledger.js';
import { EVERY_OTHER, namesUnder, settingsIn, UNLABELLED } from './limit-bounds.js';
import { instrumentFor } from './lookups.js';
import type { Policy } from './policy.js';
import { MOST_SHIFT_BP } from './scenarios.js';

const BASEL_SHAPES = ['parallel-up', 'parallel-down', 'short-up', 'short-down', 'steepener', 'flattener'];
const FIXED_SCENARIOS = [...BASEL_SHAPES.map((shape) => `basel-${shape}`), 'solvency2-up', 'solvency2-down'];

const LABELS = { maxIssuerPct: 'issuer', maxSectorPct: 'sector', maxRatingPct: 'rating' } as const;
const NOT_LABELS = [EVERY_OTHER, UNLABELLED];

/** How many days a `history:FROM..TO` spans. It is NaN for any other name. */
function daysSpanned(name: string): number {
  const [, from = '', to = ''] = /^history:(.{10})\.\.(.{10})$/.exec(name) ?? [];
  return (parseDay(to) ?? NaN) - (parseDay(from) ?? NaN);
}

function isBuiltInScenario(name: string): boolean {
  const [, sizeBp] = /^parallel[+-](\d+(?:\.\d+)?)$/.exec(name) ?? [];
  const isPast = /^history-\d{4}$/.test(name) || daysSpanned(name) > 0;
  return Number(sizeBp) <= MOST_SHIFT_BP || isPast || FIXED_SCENARIOS.includes(name);
}

function refuseUnknownScenarios({ scenarios }: Portfolio, names: readonly string[], path: string): void {
  const unknown = names.find((name) => !scenarios?.has(name) && !isBuiltInScenario(name));
  if (unknown === undefined) return;
  if (daysSpanned(unknown) <= 0) {
    throw Refusal.at(path, 'invalid-field', `${shown(unknown)} must end after it starts. Give the earlier date first.`);
  }
  const hint = didYouMean(unknown, [...(scenarios?.keys() ?? []), ...FIXED_SCENARIOS]);
  throw Refusal.at(
    path,
    'unknown-scenario',
    `There is no scenario ${shown(unknown)}.${hint} A scenario.set event defines one.`,
  );
}

/** A label that no instrument has would quietly apply to nothing. */
function refuseUnknownLabels(ledger: Ledger, label: string, names: readonly string[], path: string): void {
  if (names.length === 0) return;
  const known = new Set(
    [...ledger.instruments.values()]
      .flatMap(({ terms }) => (terms as Record<string, unknown>)[label] ?? [])
      .map(String),
  );
  const unknown = names.find((name) => !known.has(name));
  if (unknown === undefined) return;
  const plain = (name: string) => name.toLowerCase().replace(/\s/g, '');
  const closest = [...known].find((name) => plain(name) === plain(unknown)) ?? nearest(unknown, known)?.name;
  const hint = closest === undefined ? '' : ` Did you mean ${shown(closest)}?`;
  const message = `No instrument has the ${label} ${shown(unknown)}.${hint} A policy can name it once such an instrument is defined.`;
  throw Refusal.at(path, 'unknown-label', message);
}

/** Refuses limits that name a scenario, a label or an instrument that the ledger does not have. */
export function refuseUnknownNames(ledger: Ledger, portfolio: Portfolio, policy: Policy): void {
  const { limits, targets, assetII, liquidAssets, bookPrices = {} } = policy;
  for (const [side, bounds] of Object.entries({ limits, targets })) {
    const settings = settingsIn(bounds);
    refuseUnknownScenarios(portfolio, namesUnder('maxScenarioLoss', settings), `data.${side}.maxScenarioLoss`);
    for (const limit of Object.keys(LABELS) as (keyof typeof LABELS)[]) {
      const names = namesUnder(limit, settings).filter((name) => !NOT_LABELS.includes(name));
      refuseUnknownLabels(ledger, LABELS[limit], names, `data.${side}.${limit}`);
    }
  }
  refuseUnknownLabels(ledger, 'sector', liquidAssets?.sectors ?? [], 'data.liquidAssets.sectors');
  refuseUnknownLabels(ledger, 'rating', liquidAssets?.ratings ?? [], 'data.liquidAssets.ratings');
  const lists = {
    'limits.frozen': limits.frozen,
    'targets.frozen': targets?.frozen,
    'liquidAssets.instruments': liquidAssets?.instruments,
    bookPrices: Object.keys(bookPrices),
    assetII,
  };
  for (const [path, ids = []] of Object.entries(lists))
    for (const id of ids) instrumentFor(ledger, portfolio, id, `data.${path}`);
}
