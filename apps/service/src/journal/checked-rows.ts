import { DamagedLog, EMPTY_HEAD, type EventRow, type EventStore, hashOf, type Head, type Log } from '#event-store';

/** Single events by position, each checked against the hash of the one before it. */
export async function checkedRows(store: EventStore, positions: readonly number[]): Promise<Map<number, EventRow>> {
  const wanted = new Set(positions.flatMap((position) => [position - 1, position]));
  const rows = new Map((await store.reading((log) => log.at([...wanted]))).map((row) => [row.position, row]));
  for (const position of positions) {
    const row = rows.get(position);
    if (!row || row.hash !== hashOf((rows.get(position - 1) ?? EMPTY_HEAD).hash, row))
      throw new DamagedLog(position, 'the event was changed or removed');
  }
  return rows;
}

/** The link of the chain from which the events after a position are checked. */
export async function headAt(log: Pick<Log, 'at'>, position: number): Promise<Head & { recordedAt?: string }> {
  const head = position === 0 ? EMPTY_HEAD : (await log.at([position]))[0];
  if (head) return head;
  throw new DamagedLog(position, 'the event was removed');
}
