import type { z } from 'zod';
import { Refusal, validated } from '#basics';
import * as instruments from '#instruments';
import { dayField, dayText } from '#market';

export type BondQuestion = z.input<typeof instruments.bondQuestionSchema>;
export type BondAnswer = instruments.BondAnswer;
export type InstrumentData = z.input<typeof instruments.termsSchema>;

export interface Cashflow {
  date: string;
  kind: string;
  /** For 1 of face. */
  amount: number;
}

/** A bond's price from its yield or its yield from its price, with the durations and convexity at that yield. */
export function calculateBond(question: BondQuestion): BondAnswer {
  return instruments.calculateBond(validated(instruments.bondQuestionSchema, question));
}

/** What a buyer who settles on a date receives, from the data of an `instrument.defined` event. Its flows must be fixed. */
export function fixedFlows(data: InstrumentData, settleDate: string): Cashflow[] {
  const instrument = instruments.resolveInstrument(validated(instruments.termsSchema, data));
  if (instrument.isFloating || instrument.model) {
    throw Refusal.at('kind', 'wrong-kind', 'Its flows are not fixed. Book it in a log, and read the view "cashflows".');
  }
  const settlement = validated(dayField, settleDate, { root: 'settleDate' });
  return instruments
    .flowsForBuyer(instrument, settlement, instruments.noMarket)
    .map(({ day, kind, amount }) => ({ date: dayText(day), kind, amount }));
}
