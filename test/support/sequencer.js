import { createRequire } from 'node:module';

const { default: Sequencer } = createRequire(import.meta.url)('@jest/test-sequencer');

const LONGEST = /kafka.(instances|sample-books|outages)|optimizer.generated|durability|cli\.test/;

/** With no timings yet, Jest starts the largest files first, and would leave one worker to end on the longest alone. */
export default class LongestFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => LONGEST.test(b.path) - LONGEST.test(a.path));
  }
}
