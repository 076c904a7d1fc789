// A curve tick to the risk report of 500 callable bonds, against QuantLib's Hull-White tree with bump and reprice.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { dayText, parseDay } from '#market';
import { DEFAULT_KEY_RATES, emptyLedger } from '#portfolio';
import { Book, riskReport } from '#risk';
import { curveOn, FUND, inMonths, OPENING, record, seeded } from './support/fund.js';
import { medianMs } from './support/measure.js';
import { agree, compared, duration, measured } from './support/report.js';

const [BONDS, SAMPLED] = [500, 5];
const TREE_STEPS = [50, 100, 200, 400];
const FACE = 1e6;

// Per 100 of face, and in years. The first is for Ballast, and the second only shows that the tree has the same bonds.
const [CLOSE, ALIKE] = [
  { value: 1e-3, keyRate: 2e-3 },
  { value: 0.1, keyRate: 0.25 },
];

/** Maturities run evenly from 5 to 30 years. Each bond is callable on every coupon date after 1 to 5 years. */
function generatedBonds(random) {
  return Array.from({ length: BONDS }, (_bond, index) => {
    const months = 60 + Math.floor((300 * index) / BONDS);
    const callCount = Math.floor((months - 12 - 42 * random()) / 6);
    const calls = Array.from({ length: callCount }, (_call, call) => ({
      date: inMonths(months - 6 * (callCount - call)),
      price: Math.max(100, 102 - call / 2),
    }));
    return {
      ...{ instrument: `C${index}`, kind: 'bond', currency: FUND.currency, maturity: inMonths(months), calls },
      couponPct: Math.floor(28 + 24 * random()) / 8,
      spreadBp: Math.floor(20 + 130 * random()),
      volBp: Math.floor(60 + 60 * random()),
      meanReversion: 0.03,
    };
  });
}

function bookOf(ledger, portfolio, bonds) {
  record(ledger, 'portfolio.opened', { ...FUND, portfolio });
  const positions = bonds.map(({ instrument }) => ({ instrument, quantity: FACE }));
  record(ledger, 'holdings.stated', { portfolio, date: OPENING, cash: 0, positions });
  return new Book(ledger, portfolio);
}

function largestErrors(results, reference) {
  const largest = (errorsOf) => Math.max(...results.flatMap((each, at) => errorsOf(each, reference[at])).map(Math.abs));
  return {
    value: largest((own, right) => own.value - right.value),
    keyRate: largest((own, right) => own.keyRates.map((years, key) => years - right.keyRates[key])),
  };
}

const shown = ({ value, keyRate }) =>
  `off by at most ${value.toPrecision(2)} per 100 in price and ${keyRate.toPrecision(2)} years in a key rate`;

const [ledger, bonds] = [emptyLedger(), generatedBonds(seeded(1))];
let curve = curveOn(OPENING);
record(ledger, 'curve.published', curve);
for (const terms of bonds) record(ledger, 'instrument.defined', terms);
const book = bookOf(ledger, FUND.portfolio, bonds);

const ms = await medianMs(
  (run) => {
    curve = curveOn(dayText(parseDay(OPENING) + run + 1), 0.01 * run);
    book.notice(record(ledger, 'curve.published', curve));
    riskReport(book.valuation());
  },
  { runs: 7, warmUps: 2 },
);

// The middle bond of each fifth by maturity, so that the sample's time scales to the book's.
const sample = Array.from({ length: SAMPLED }, (_bond, index) => bonds[((index + 0.5) * BONDS) / SAMPLED]);
const ours = sample.map((terms) => {
  const { assets, keyRates } = riskReport(bookOf(ledger, terms.instrument, [terms]).valuation());
  return { value: (100 * assets.value) / FACE, keyRates: keyRates.map((key) => key.assets) };
});
const { reference, halfAsFine, trees } = JSON.parse(
  execFileSync('/usr/bin/python3', [join(import.meta.dirname, 'quantlib/callables.py')], {
    // Debian's build shares each small step of the tree among threads, whose waiting makes it several times slower.
    env: { ...process.env, OMP_NUM_THREADS: '1' },
    input: JSON.stringify({ curve, keyRates: DEFAULT_KEY_RATES, bonds: sample, treeSteps: TREE_STEPS }),
  }),
);

const own = largestErrors(ours, reference);
const tried = trees.map(({ steps, bonds: results }) => ({
  steps,
  errors: largestErrors(results, reference),
  ms: (results.reduce((sum, each) => sum + each.ms, 0) * BONDS) / SAMPLED,
}));
for (const figure of ['value', 'keyRate']) {
  agree(`Ballast's error in ${figure}`, own[figure], 0, CLOSE[figure]);
  agree(`the finest tree's error in ${figure}`, tried.at(-1).errors[figure], 0, ALIKE[figure]);
}

measured(
  `The reference grid for ${SAMPLED} of the bonds, at half its fineness`,
  shown(largestErrors(halfAsFine, reference)),
);
for (const { steps, errors, ms: scaledMs } of tried) {
  measured(`QuantLib's tree of ${steps} steps`, `${shown(errors)}; ${duration(scaledMs)}, scaled to ${BONDS} bonds`);
}
// Where no tree is as accurate, the finest stands in. One that was would be slower still.
const isAsAccurate = (errors, other) => errors.value <= other.value && errors.keyRate <= other.keyRate;
const peer = tried.find(({ errors }) => isAsAccurate(errors, own)) ?? tried.at(-1);
measured('Ballast', shown(own));
compared(`${BONDS} callable bonds, from a curve tick to ${DEFAULT_KEY_RATES.length} key rates`, {
  ms,
  baseline: `the tree of ${peer.steps} steps${isAsAccurate(peer.errors, own) ? '' : ', which is less accurate'}`,
  baselineMs: peer.ms,
  must: { timesFaster: 20 },
});
