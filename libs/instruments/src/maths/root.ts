const MOST_STEPS = 200;

/** Where a continuous function is zero between two points, by the Illinois method. NaN if its signs there are alike. */
export function rootBetween(excess: (x: number) => number, from: number, to: number, tolerance = 1e-13): number {
  let [kept, latest] = [from, to];
  let [atKept, atLatest] = [excess(kept), excess(latest)];
  if (atKept === 0) return kept;
  if (!(atKept * atLatest <= 0)) return NaN;
  for (let step = 0; step < MOST_STEPS; step++) {
    if (Math.abs(atLatest) <= tolerance || Math.abs(latest - kept) <= 1e-15 * Math.abs(latest)) return latest;
    const next = latest - (atLatest * (latest - kept)) / (atLatest - atKept);
    const atNext = excess(next);
    if (atNext * atLatest < 0) [kept, atKept] = [latest, atLatest];
    else atKept /= 2;
    [latest, atLatest] = [next, atNext];
  }
  return NaN;
}

/** The root of a falling function, looked for in ever longer steps from a guess, and no further away than `reach`. */
export function rootNear(excess: (x: number) => number, guess: number, firstStep: number, reach: number): number {
  const side = excess(guess) > 0 ? 1 : -1;
  for (let [near, far] = [0, firstStep]; near < reach; [near, far] = [far, 2 * far]) {
    if (side * excess(guess + side * far) <= 0) return rootBetween(excess, guess + side * near, guess + side * far);
  }
  return NaN;
}
