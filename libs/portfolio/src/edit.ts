import { countWhile } from '#basics';
import type { Dated } from './ledger.js';

/**
 * The only way to change a ledger. An undoable edit lets each event of a batch be decided on the state that the ones
 * before it leave, with no copy of the ledger and no trace if the batch is refused.
 */
export class Edit {
  private constructor(private readonly undoSteps?: (() => void)[]) {}

  static readonly permanent = new Edit();

  static undoable(): Edit {
    return new Edit([]);
  }

  /** A point that `undo` can return to. */
  mark(): number {
    return this.undoSteps?.length ?? 0;
  }

  undo(toMark = 0): void {
    for (const step of this.undoSteps?.splice(toMark).reverse() ?? []) step();
  }

  assign<T extends object, K extends keyof T>(target: T, key: K, value: T[K]): void {
    const old = target[key];
    this.undoSteps?.push(() => (target[key] = old));
    target[key] = value;
  }

  set<K, V>(map: Map<K, V>, key: K, value: V): void {
    this.remember(map, key);
    map.set(key, value);
  }

  delete<K, V>(map: Map<K, V>, key: K): void {
    this.remember(map, key);
    map.delete(key);
  }

  getOrSet<K, V>(map: Map<K, V>, key: K, initial: V): V {
    if (!map.has(key)) this.set(map, key, initial);
    return map.get(key)!;
  }

  push<T>(list: T[], item: T): void {
    this.undoSteps?.push(() => list.pop());
    list.push(item);
  }

  /** Keeps a list in order of date, then position. */
  insertDated<T extends Dated>(list: T[], item: T): void {
    const { date, position } = item;
    const index = countWhile(list, (other) => other.date < date || (other.date === date && other.position < position));
    this.undoSteps?.push(() => list.splice(index, 1));
    list.splice(index, 0, item);
  }

  removeAt(list: unknown[], index: number): void {
    const [removed] = list.splice(index, 1);
    this.undoSteps?.push(() => list.splice(index, 0, removed));
  }

  private remember<K, V>(map: Map<K, V>, key: K): void {
    if (!this.undoSteps) return;
    const old = map.get(key);
    this.undoSteps.push(() => (old === undefined ? map.delete(key) : map.set(key, old)));
  }
}
