import type { z } from 'zod';
import { compiled, invariant, Refusal, shown, validated } from '#basics';
import type { Change } from './change.js';
import { markChange } from './changed-at.js';
import { Edit } from './edit.js';
import { curvePublished, curveWithdrawn, fixingPublished } from './events/curve-events.js';
import type { EventKind, Stamp } from './events/event-kind.js';
import {
  factorPublished,
  instrumentCorrected,
  instrumentDefined,
  instrumentRedeemed,
  priceQuoted,
} from './events/instrument-events.js';
import { liabilitiesModelled, liabilitiesSet } from './events/liability-events.js';
import { cashMoved, holdingsStated, policySet, portfolioOpened } from './events/portfolio-events.js';
import { proposalApproved, proposalMade, proposalRejected } from './events/proposal-events.js';
import { scenarioRemoved, scenarioSet, solvency2Set } from './events/scenario-events.js';
import { tradeBooked, tradeCancelled, tradeCorrected } from './events/trade-events.js';
import { volatilityPublished } from './events/volatility-events.js';
import type { Ledger } from './ledger.js';
import { noteOddities } from './oddities.js';

const KINDS = {
  'curve.published': curvePublished,
  'curve.withdrawn': curveWithdrawn,
  'fixing.published': fixingPublished,
  'volatility.published': volatilityPublished,
  'factor.published': factorPublished,
  'instrument.defined': instrumentDefined,
  'instrument.corrected': instrumentCorrected,
  'instrument.redeemed': instrumentRedeemed,
  'price.quoted': priceQuoted,
  'portfolio.opened': portfolioOpened,
  'holdings.stated': holdingsStated,
  'trade.booked': tradeBooked,
  'trade.corrected': tradeCorrected,
  'trade.cancelled': tradeCancelled,
  'cash.moved': cashMoved,
  'liabilities.set': liabilitiesSet,
  'liabilities.modelled': liabilitiesModelled,
  'policy.set': policySet,
  'scenario.set': scenarioSet,
  'scenario.removed': scenarioRemoved,
  'solvency2.set': solvency2Set,
  'proposal.made': proposalMade,
  'proposal.approved': proposalApproved,
  'proposal.rejected': proposalRejected,
};

export type EventType = keyof typeof KINDS;
export const EVENT_KINDS: Readonly<Record<EventType, EventKind>> = KINDS;

/** An event as a user may send it. */
export type EventInput = {
  [Type in EventType]: { id: string; source?: string; type: Type; data: z.input<(typeof KINDS)[Type]['schema']> };
}[Exclude<EventType, `proposal.${string}`>];

export function isEventType(type: string): type is EventType {
  return Object.hasOwn(KINDS, type);
}

/** An event's type with its data parsed: days as numbers, decimals normalized, defaults filled. */
export interface Fact {
  type: EventType;
  data: unknown;
}

export function factOf(type: EventType, data: unknown): Fact {
  return { type, data: validated(compiled(EVENT_KINDS[type].schema), data, { root: 'data' }) };
}

export function currentVersion(type: EventType): number {
  return 1 + (EVENT_KINDS[type].upgrades?.length ?? 0);
}

/** Reads stored data, upgrading it from the schema version that it was written in. */
export function storedFact({ type, version, data }: { type: string; version: number; data: unknown }): Fact {
  if (!isEventType(type) || version > currentVersion(type)) {
    const message = `The log holds ${shown(type)} in version ${version}, which a later Ballast wrote. Upgrade Ballast.`;
    throw new Refusal('invalid', 'newer-format', message);
  }
  if (version === currentVersion(type)) return factOf(type, data);
  const upgrades = EVENT_KINDS[type].upgrades?.slice(version - 1) ?? [];
  return factOf(
    type,
    upgrades.reduce((older, upgrade) => upgrade(older), data),
  );
}

/** Refuses a fact that is against the rules. */
export function decide(ledger: Ledger, { type, data }: Fact, stamp: Stamp): void {
  EVENT_KINDS[type].decide(ledger, data, stamp);
}

/** Moves the ledger on by one event. */
export function evolve(ledger: Ledger, { type, data }: Fact, stamp: Stamp, edit = Edit.permanent): Change {
  invariant(stamp.position === ledger.position + 1, 'events are folded in order, with no gaps');
  edit.assign(ledger, 'position', stamp.position);
  const change = EVENT_KINDS[type].evolve(ledger, data, stamp, edit);
  markChange(ledger, change, edit);
  noteOddities(ledger, change, stamp.recordedAt, edit);
  return change;
}

/** Looks at the ledger as it would be after some facts, and leaves it as it was. */
export function supposing<T>(ledger: Ledger, facts: readonly Fact[], recordedAt: string, look: () => T): T {
  const edit = Edit.undoable();
  try {
    for (const fact of facts) {
      const stamp = { position: ledger.position + 1, id: 'supposed', source: null, recordedAt, actor: 'nobody' };
      decide(ledger, fact, stamp);
      evolve(ledger, fact, stamp, edit);
    }
    return look();
  } finally {
    edit.undo();
  }
}
