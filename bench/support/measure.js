export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))];
}

export const median = (values) => quantile(values, 0.5);

export async function elapsedMs(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** `work` is given the number of its run, warm-up runs included. */
export async function medianMs(work, { runs, warmUps = 0 }) {
  const times = [];
  for (let run = 0; run < warmUps + runs; run++) times.push(await elapsedMs(() => work(run)));
  return median(times.slice(warmUps));
}
