/** Keeps the few values that were used last, each until it has lain unused for a while. */
export class RecentlyUsed<Key, Value> {
  private readonly entries = new Map<Key, { value: Value; expiry: NodeJS.Timeout }>();

  constructor(
    private readonly most: number,
    private readonly idleMs: number,
  ) {}

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key);
    if (entry) this.set(key, entry.value);
    return entry?.value;
  }

  set(key: Key, value: Value): void {
    this.drop(key);
    this.entries.set(key, { value, expiry: setTimeout(() => this.drop(key), this.idleMs).unref() });
    // A map keeps the order of insertion, so its first key is the one used longest ago.
    if (this.entries.size > this.most) this.drop(this.entries.keys().next().value!);
  }

  private drop(key: Key): void {
    clearTimeout(this.entries.get(key)?.expiry);
    this.entries.delete(key);
  }
}
