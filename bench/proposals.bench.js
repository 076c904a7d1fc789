// A verified whole-lot proposal, against the whole integer problem given to HiGHS with its own defaults.
import { createRequire } from 'node:module';
import { loadSolver, lpFileOf, propose } from '#optimizer';
import { FUND } from './support/fund.js';
import { generatedInsurer } from './support/insurer.js';
import { elapsedMs, median } from './support/measure.js';
import { agree, bounded, compared, duration, measured } from './support/report.js';

const SIZES = [350, 5_000];
const [SEEDS, WARM_UP_SEED] = [[1, 2, 3, 4, 5], 0];
const RUNS = 3;
const GAP = 1e-3;
const MOST_BASELINE_SECONDS = 10;

const solver = await loadSolver('highs');
const highs = await createRequire(import.meta.url)('highs')();

/** Each run has a fresh copy of the ledger, as the service's worker has, so no flow or spread is remembered. */
async function timedProposal(ledger) {
  let draft;
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const copy = structuredClone(ledger);
    times.push(await elapsedMs(() => (draft = propose(copy, FUND.portfolio, solver))));
  }
  agree('the status', draft.status, 'proposed');
  return { ...draft, ms: median(times) };
}

/** Only the solve is timed. Valuing the candidates, building the model and checking the trades are left out. */
async function timedWholeProblem(ledger) {
  const data = lpFileOf(ledger, FUND.portfolio, solver, 'both', { heading: [], isRelaxed: false });
  const model = highs.createModel({ format: 'lp', data });
  try {
    model.options.set({ output_flag: false, mip_rel_gap: GAP, time_limit: MOST_BASELINE_SECONDS });
    const ms = await elapsedMs(() => model.run());
    const isStopped = model.getModelStatus() === highs.constants.modelStatus.timeLimit;
    return { ms, isStopped, cost: model.getObjectiveValue(), bound: model.info.get('mip_dual_bound') };
  } finally {
    model.dispose();
  }
}

async function race(seed, candidates) {
  const ledger = generatedInsurer(seed, candidates);
  const [ours, whole] = [await timedProposal(ledger), await timedWholeProblem(ledger)];
  // A search that was stopped may have no good plan yet, but it has its bound.
  agree('the cost', ours.cost, whole.isStopped ? whole.bound : whole.cost, GAP * ours.cost);
  return { ours, whole, speedUp: whole.ms / ours.ms };
}

const percent = (share) => `${(100 * share).toPrecision(2)}%`;

await race(WARM_UP_SEED, SIZES[0]);
for (const candidates of SIZES) {
  const races = [];
  for (const seed of SEEDS) races.push(await race(seed, candidates));
  const total = (side) => races.reduce((sum, each) => sum + each[side].ms, 0);
  const stopped = races.filter(({ whole }) => whole.isStopped).length;
  compared(`Proposals for ${SEEDS.length} books of ${candidates.toLocaleString('en-US')} candidates, in all`, {
    ms: total('ours'),
    baseline: `the whole problems, of which ${stopped} met the limit of ${MOST_BASELINE_SECONDS} s and were stopped`,
    baselineMs: total('whole'),
    must: { timesFaster: 5 },
  });
  const [{ ours, whole, speedUp }] = races.toSorted((a, b) => a.speedUp - b.speedUp);
  measured(
    'The book with the least gain',
    `${duration(ours.ms)} against ${duration(whole.ms)}; ${speedUp.toPrecision(2)} times faster`,
  );
  const excess = Math.max(...races.map((each) => each.ours.cost / each.ours.lowerBound - 1));
  bounded('The cost furthest above its lower bound', `${percent(excess)}, of ${percent(GAP)} allowed`, excess <= GAP);
}
