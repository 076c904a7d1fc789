import { canonicalJson, Refusal, shown } from '#basics';
import type { PolicyEntry, StatementEntry } from '#formats';
import { instrumentIn, portfolioIn } from '#portfolio';
import type { Recorder } from './recorder.js';

const STARTING_KEYS = ['1Y', '2Y', '5Y', '10Y', '20Y', '30Y', '50Y'];
const [STARTING_GAP_YEARS, STARTING_COST_BP, MOST_STARTING_BONDS] = [0.25, 10, 2_000];

export function recordPolicy(recorder: Recorder, { place, portfolio, data }: PolicyEntry): void {
  const { policy } = portfolioIn(recorder.ledger, portfolio);
  const what = `The policy of ${shown(portfolio)}`;
  const given = recorder.submission(place, 'policy.set', data).fact.data as object;
  recorder.claim(place, what, given);
  if (policy && canonicalJson(policy) === canonicalJson(given)) recorder.duplicates++;
  else recorder.record(place, 'policy.set', data, policy && `${what} is replaced.`);
}

/** A swap at each key can close any gap, so a first proposal needs no list of bonds. Nothing in it acts unasked. */
export function recordStartingPolicy(recorder: Recorder, { place, portfolio }: StatementEntry): void {
  const { policy, statements } = portfolioIn(recorder.ledger, portfolio);
  if (policy) return;
  const bonds = statements
    .at(-1)!
    .positions.filter(({ instrument }) => instrumentIn(recorder.ledger, instrument).terms.kind === 'bond');
  const offered = [
    ...bonds.slice(0, MOST_STARTING_BONDS).map(({ instrument }) => ({ instrument })),
    ...STARTING_KEYS.map((swap) => ({ swap })),
  ];
  const limits = { durationGap: STARTING_GAP_YEARS, keyRateGap: STARTING_GAP_YEARS, minCash: '0' };
  const universe = offered.map((entry) => ({ ...entry, costBp: STARTING_COST_BP }));
  try {
    recorder.record(place, 'policy.set', { portfolio, keyRates: STARTING_KEYS, limits, universe });
    recorder.notes.add(
      `${shown(portfolio)} has a starting policy: gaps within ${STARTING_GAP_YEARS} years, trading its own bonds and new swaps ` +
        `at ${STARTING_COST_BP} bp. "ballast template policy" starts your own.`,
    );
  } catch (error) {
    if (!(error instanceof Refusal && error.kind === 'forbidden')) throw error;
    recorder.notes.add(`${shown(portfolio)} has no policy, and only an approver can set one.`);
  }
}
