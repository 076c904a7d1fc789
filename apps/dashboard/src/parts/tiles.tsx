import type { ComponentChildren } from 'preact';
import type { LimitReading, RiskReport, Summary } from '../api/shapes.js';
import { boundText, limitValue } from '../format.js';
import { LimitBadge } from './badges.js';
import { Gauge } from './gauge.js';

interface TileProps {
  label: string;
  value: ComponentChildren;
  unit?: string;
  badge?: ComponentChildren;
  isAlarming?: boolean | undefined;
  children?: ComponentChildren;
}

export function Tile({ label, value, unit, badge, isAlarming, children }: TileProps) {
  return (
    <div class={`tile ${isAlarming ? 'alarming' : ''}`} role="group" aria-label={label}>
      <div class="tile-head">
        <span>{label}</span>
        {badge}
      </div>
      <p class="tile-value">
        <strong>{value}</strong> {unit && <small>{unit}</small>}
      </p>
      {children}
    </div>
  );
}

/** A book with the readings of its limits. */
export interface Standing extends Pick<Summary, 'limits' | 'protect'> {
  risk: RiskReport;
}

/** Whose gap a limit bounds, where it is not the surplus's. */
export const PROTECTED = { surplus: undefined, fundingRatio: 'the funding ratio', assetI: 'Asset I' };

const GAPS = {
  durationGap: { label: 'Duration gap', limit: 'durationGap', unit: 'years' },
  convexityGap: { label: 'Convexity gap', limit: 'minConvexityGap', unit: 'years²' },
} as const;
type Gap = keyof typeof GAPS;

/** The gap that the limit bounds, if there is a limit, since that is not always the report's. */
function gapOf({ risk, limits }: Standing, gap: Gap): { text: string; reading: LimitReading | undefined } {
  const reading = limits.find(({ limit }) => limit === GAPS[gap].limit);
  return { text: limitValue(GAPS[gap].unit, reading ? reading.value : risk[gap]), reading };
}

export function Was({ children }: { children: string }) {
  return <span class="was">{children} → </span>;
}

export function GapTile({ gap, standing, before }: { gap: Gap; standing: Standing; before?: Standing }) {
  const { text, reading } = gapOf(standing, gap);
  const whose = reading && PROTECTED[standing.protect];
  return (
    <Tile
      label={`${GAPS[gap].label}${whose ? ` of ${whose}` : ''}`}
      value={
        <>
          {before && <Was>{gapOf(before, gap).text}</Was>}
          {text}
        </>
      }
      unit={GAPS[gap].unit}
      badge={reading && <LimitBadge reading={reading} />}
      isAlarming={reading?.isBreached}
    >
      {reading && <Gauge reading={reading} />}
      {reading ? (
        <p class="muted">
          Limit {boundText(reading, reading.bound)}
          <span class="aim"> · target {boundText(reading, reading.target)}</span>
        </p>
      ) : (
        !before && <p class="muted">No limit</p>
      )}
    </Tile>
  );
}
