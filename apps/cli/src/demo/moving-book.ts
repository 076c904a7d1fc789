import { setTimeout as sleep } from 'node:timers/promises';
import { Decimal, decimalText, messageOf } from '#basics';
import type { Proposal } from '#optimizer';
import type { Overview } from '#service';
import { note } from '../output.js';
import type { Client } from './client.js';
import { type BookShape, type GeneratedInsurer, type InputEvent, LIFE } from './generated-insurer.js';

// With the days of the story, these make the 250 daily changes that value at risk looks back on.
const STRETCHES = 4;
const DAYS_A_STRETCH = 50;

const BEAT_MS = 1_000;
const BEATS_A_TICK = 3;
// A new date expires what is undecided, so a day lasts long enough to read a proposal.
const BEATS_A_DAY = 180;
const FILLS_A_BEAT = 2;

const PENSION: BookShape = {
  portfolio: 'generated-pension',
  size: 0.6,
  quarterlyMillions: 7.2,
  runOffQuarters: 110,
  bandYears: 0.2,
};
const ANNUITIES: BookShape = {
  portfolio: 'generated-annuities',
  size: 1.7,
  quarterlyMillions: 8.9,
  runOffQuarters: 75,
  bandYears: 0.1,
};
const RUN_OFF: BookShape = {
  portfolio: 'generated-run-off',
  size: 0.25,
  quarterlyMillions: 10.5,
  runOffQuarters: 55,
  bandYears: 0.4,
};
const OTHERS = [PENSION, ANNUITIES, RUN_OFF];

/** Rates that tick, days that pass, and a desk that fills whatever is approved. */
export class MovingBook {
  constructor(
    private readonly client: Client,
    private readonly insurer: GeneratedInsurer,
  ) {}

  /** Opens more books, hedges all of them through most of a year, and leaves one in breach for a person to decide. */
  async prepare(): Promise<void> {
    const { client, insurer } = this;
    await client.send(OTHERS.flatMap((book) => insurer.book(book)));
    await this.cureBreaches();
    for (let stretch = 0; stretch < STRETCHES; stretch++) {
      await client.send(Array.from({ length: DAYS_A_STRETCH }, () => insurer.nextClose()));
      await this.cureBreaches();
    }
    await client.send([
      insurer.liabilities({ ...PENSION, runOffQuarters: PENSION.runOffQuarters + 4 }),
      ...[LIFE, ...OTHERS].map((book) => insurer.policy(book, { auto: true, autoApprove: book === ANNUITIES })),
    ]);
  }

  async run(signal: AbortSignal): Promise<void> {
    for (let beat = 1; !signal.aborted; beat++) {
      // Someone at the dashboard may have changed the book under the desk's feet, which is no reason to stop.
      await this.step(beat).catch((error: unknown) => note(`The simulated desk passed: ${messageOf(error)}`));
      await sleep(BEAT_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  private async step(beat: number): Promise<void> {
    const { client, insurer } = this;
    if (beat % BEATS_A_TICK === 0) await client.send(beat % BEATS_A_DAY === 0 ? insurer.nextClose() : insurer.tick());
    for (const { proposal } of (await client.call<Overview>('overview')).portfolios) {
      if (proposal?.status !== 'approved') continue;
      const fills = this.fillsOf(await client.call<Proposal>(`proposals/${proposal.id}`));
      if (fills.length > 0) await client.send(fills.slice(0, FILLS_A_BEAT));
    }
  }

  private async cureBreaches(): Promise<void> {
    const { client } = this;
    for (const { portfolio, state } of (await client.call<Overview>('overview')).portfolios) {
      if (state !== 'breach') continue;
      const proposal = await client.propose(portfolio);
      if (proposal.status === 'proposed') await client.send(this.fillsOf(await client.approve(proposal)));
    }
  }

  private fillsOf({ id, portfolio, trades }: Proposal): InputEvent[] {
    return trades.flatMap(({ instrument, quantity, filled = '0', price, upfront, cost }) => {
      const left = new Decimal(quantity).minus(filled);
      if (left.times(quantity).lte(0)) return [];
      const fill = { instrument, quantity: decimalText(left), price, upfront, fees: cost };
      return this.insurer.trade({ ...fill, portfolio, proposal: id });
    });
  }
}
