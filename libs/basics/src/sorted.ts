/** How many leading items pass a test that holds up to some point in the list, and never after it. */
export function countWhile<T>(items: ArrayLike<T>, holds: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last of those leading items. */
export function lastWhile<T>(items: readonly T[], holds: (item: T) => boolean): T | undefined {
  const count = countWhile(items, holds);
  return count === 0 ? undefined : items[count - 1];
}
