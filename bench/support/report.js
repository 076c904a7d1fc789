const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export const duration = (ms) =>
  ms < 1 ? `${figure(ms * 1000)} µs` : ms < 1000 ? `${figure(ms)} ms` : `${figure(ms / 1000)} s`;

function verdict(isMet) {
  if (!isMet) process.exitCode = 1;
  return isMet ? 'met' : 'MISSED';
}

/** A figure with no baseline. */
export function measured(work, result) {
  console.log(`${work}\n    ${result}`);
}

/** A figure that must stay within a bound. */
export function bounded(work, result, isMet) {
  measured(work, `${result}: ${verdict(isMet)}`);
}

/** `must` is `{ timesFaster }`, `{ timesAsLong }` or `{ shareOfRate }`. */
export function compared(work, { ms, baseline, baselineMs, must }) {
  const speedUp = baselineMs / ms;
  const [ratio, isMet] =
    'timesFaster' in must
      ? [`${figure(speedUp)} times faster, of ${figure(must.timesFaster)} needed`, speedUp >= must.timesFaster]
      : 'timesAsLong' in must
        ? [`${figure(1 / speedUp)} times as long, of ${must.timesAsLong} allowed`, 1 / speedUp <= must.timesAsLong]
        : [`${figure(speedUp)} of its rate, of ${figure(must.shareOfRate)} needed`, speedUp >= must.shareOfRate];
  bounded(work, `${duration(ms)} against ${duration(baselineMs)} for ${baseline}; ${ratio}`, isMet);
}

/** A time means nothing unless both sides gave the same answer. */
export function agree(what, ours, theirs, tolerance = 0) {
  if (ours === theirs || Math.abs(ours - theirs) <= tolerance) return;
  throw new Error(`The two sides disagree on ${what}: ${ours} against ${theirs}, with ${tolerance} allowed.`);
}
