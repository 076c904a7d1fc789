import { didYouMean, Refusal, shown } from '#basics';
import { parseDay } from '#market';
import type { Ledger, Portfolio } from './ledger.js';
import { namesUnder, settingsIn } from './limit-bounds.js';
import { instrumentFor } from './lookups.js';
import type { Policy } from './policy.js';
import { MOST_SHIFT_BP } from './scenarios.js';

const BASEL_SHAPES = ['parallel-up', 'parallel-down', 'short-up', 'short-down', 'steepener', 'flattener'];
const FIXED_SCENARIOS = [...BASEL_SHAPES.map((shape) => `basel-${shape}`), 'solvency2-up', 'solvency2-down'];

const LABELS = { maxIssuerPct: 'issuer', maxSectorPct: 'sector', maxRatingPct: 'rating' } as const;

function isBuiltInScenario(name: string): boolean {
  const [, sizeBp] = /^parallel[+-](\d+(?:\.\d+)?)$/.exec(name) ?? [];
  const [, from = '', to = ''] = /^history:(.{10})\.\.(.{10})$/.exec(name) ?? [];
  const isPast = /^history-\d{4}$/.test(name) || (parseDay(from) ?? Infinity) < (parseDay(to) ?? -Infinity);
  return Number(sizeBp) <= MOST_SHIFT_BP || isPast || FIXED_SCENARIOS.includes(name);
}

function refuseUnknownScenarios({ scenarios }: Portfolio, names: readonly string[], path: string): void {
  const unknown = names.find((name) => !scenarios?.has(name) && !isBuiltInScenario(name));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, [...(scenarios?.keys() ?? []), ...FIXED_SCENARIOS]);
  throw Refusal.at(
    path,
    'unknown-scenario',
    `There is no scenario ${shown(unknown)}.${hint} A scenario.set event defines one.`,
  );
}

/** A cap may name what no instrument has yet. One that differs only in case or spacing would quietly cap nothing. */
function refuseMisspelt(ledger: Ledger, label: string, names: readonly string[], path: string): void {
  if (names.length === 0) return;
  const plain = (name: string) => name.toLowerCase().replace(/\s/g, '');
  const known = new Set(
    [...ledger.instruments.values()]
      .flatMap(({ terms }) => (terms as Record<string, unknown>)[label] ?? [])
      .map(String),
  );
  const spellings = new Map([...known].map((name) => [plain(name), name]));
  const misspelt = names.find((name) => !known.has(name) && spellings.has(plain(name)));
  if (misspelt === undefined) return;
  const message = `No instrument has the ${label} ${shown(misspelt)}. Did you mean ${shown(spellings.get(plain(misspelt)))}?`;
  throw Refusal.at(path, 'unknown-label', message);
}

/** Refuses limits that name a scenario or an instrument that the ledger does not have. */
export function refuseUnknownNames(ledger: Ledger, portfolio: Portfolio, policy: Policy): void {
  const { limits, targets, assetII, liquidAssets, bookPrices = {} } = policy;
  for (const [side, bounds] of Object.entries({ limits, targets })) {
    const settings = settingsIn(bounds);
    refuseUnknownScenarios(portfolio, namesUnder('maxScenarioLoss', settings), `data.${side}.maxScenarioLoss`);
    for (const limit of Object.keys(LABELS) as (keyof typeof LABELS)[]) {
      refuseMisspelt(ledger, LABELS[limit], namesUnder(limit, settings), `data.${side}.${limit}`);
    }
  }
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
