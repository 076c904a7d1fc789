import type { ComponentChildren } from 'preact';
import type { LimitReading, Proposal, Summary } from '../api/shapes.js';

/** Each tone has a sign of its own, so that colour carries nothing alone. */
export const SIGNS = { good: '✓', bad: '▲', warn: '!', info: '●', past: '↺', plain: '○' };
export type Tone = keyof typeof SIGNS;

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <span class={`badge ${tone}`} data-sign={SIGNS[tone]}>
      {children}
    </span>
  );
}

export const STATES: Record<Summary['state'], [Tone, string]> = {
  breach: ['bad', 'In breach'],
  unknown: ['warn', 'Cannot be valued'],
  'no-limits': ['plain', 'No limits'],
  within: ['good', 'Within limits'],
};

const STATUSES: Record<Proposal['status'], [Tone, string]> = {
  proposed: ['info', 'Awaiting decision'],
  approved: ['warn', 'Approved, filling'],
  executed: ['good', 'Executed'],
  infeasible: ['bad', 'Infeasible'],
  rejected: ['plain', 'Rejected'],
  superseded: ['plain', 'Superseded'],
  expired: ['plain', 'Expired'],
  unneeded: ['plain', 'Not needed'],
};

export function StateBadge({ state }: Pick<Summary, 'state'>) {
  return <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>;
}

export function StatusBadge({ status }: Pick<Proposal, 'status'>) {
  return <Badge tone={STATUSES[status][0]}>{STATUSES[status][1]}</Badge>;
}

export function LimitBadge({ reading: { isBreached, bound, reason } }: { reading: LimitReading }) {
  if (bound === null) return <Badge tone="plain">No limit</Badge>;
  return isBreached ? <Badge tone="bad">{reason ? 'Unknown' : 'Breach'}</Badge> : <Badge tone="good">Holds</Badge>;
}
