import type { LimitReading } from '../api/shapes.js';

/** The stretch that a gauge shows, and the part of it that the limit allows. */
function scaleOf({ shape, center = 0 }: LimitReading, value: number, bound: number) {
  if (shape === 'band') {
    const reach = Math.max(1.6 * bound, 1.12 * Math.abs(value - center)) || 1;
    return { from: center - reach, to: center + reach, low: center - bound, high: center + bound };
  }
  const reach = Math.max(Math.abs(bound), 1.25 * Math.abs(value - bound)) || 1;
  const [from, to] = [bound - reach, bound + reach];
  return shape === 'cap' ? { from, to, low: from, high: bound } : { from, to, low: bound, high: to };
}

/** A value on the stretch that its limit allows. The figures beside it say the same in words. */
export function Gauge({ reading }: { reading: LimitReading }) {
  const { value, bound, isBreached } = reading;
  if (value === null || bound === null) return null;
  const { from, to, low, high } = scaleOf(reading, value, bound);
  const share = (length: number) => `${(100 * length) / (to - from)}%`;
  return (
    <div class={`gauge ${isBreached ? 'breached' : ''}`} aria-hidden="true">
      <span class="allowed" style={{ left: share(low - from), width: share(high - low) }} />
      <span class="needle" style={{ left: share(value - from) }} />
    </div>
  );
}
