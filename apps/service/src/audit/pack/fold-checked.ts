import { orRefusal, Refusal } from '#basics';
import type { EventRow } from '#event-store';
import { decide, evolve, type Ledger } from '#portfolio';
import { factOfRow } from '../../journal/fold.js';
import { DamagedPack } from './manifest.js';

/** Anyone can make a sound chain, so each event also meets the rules that it met when it was first recorded. */
export function foldChecked(ledger: Ledger, row: EventRow): void {
  const fact = orRefusal(() => {
    const read = factOfRow(row);
    decide(ledger, read, row);
    return read;
  });
  if (!(fact instanceof Refusal)) return void evolve(ledger, fact, row);
  throw fact.code === 'newer-format' ? fact : new DamagedPack(row.position, fact.message.replace(/\.$/, ''));
}
