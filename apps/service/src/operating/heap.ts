import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const [LEAST_GROWTH_PCT, MOST_GROWTH_PCT] = [15, 300];
const CHEAP_GARBAGE_BYTES = 80e6;
const CHECK_MS = 1_000;

/**
 * Left to itself on a large machine, V8 lets garbage grow to three times what is live before it collects. That suits a
 * small heap, and would triple a large one.
 */
export function boundGarbage(): void {
  const adjust = () => {
    const cheapPct = Math.round((100 * CHEAP_GARBAGE_BYTES) / getHeapStatistics().used_heap_size);
    const pct = Math.max(LEAST_GROWTH_PCT, Math.min(cheapPct, MOST_GROWTH_PCT));
    setFlagsFromString(`--heap-growing-percent=${pct}`);
  };
  adjust();
  setInterval(adjust, CHECK_MS).unref();
}
