import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { getOrAdd } from '#basics';
import { Settings } from '../settings.js';

/**
 * The portfolios that this instance works on. Each hashes to a partition of the input topics, and belongs to whoever
 * consumes that. Two instances may briefly both think that they own one: the log's lock makes that harmless.
 */
@Injectable()
export class Share {
  /** It rises with each new assignment. */
  generation = 0;
  private own: ReadonlySet<number>;
  private count = 1;
  private readonly hashes = new Map<string, number>();

  constructor({ variables }: Settings) {
    this.own = new Set(variables.BALLAST_KAFKA ? [] : [0]);
  }

  assign(own: ReadonlySet<number>, count: number): void {
    [this.own, this.count] = [own, count];
    this.generation++;
  }

  owns(portfolio: string): boolean {
    const hash = getOrAdd(this.hashes, portfolio, () => createHash('sha256').update(portfolio).digest().readUInt32BE());
    return this.own.has(hash % this.count);
  }
}
