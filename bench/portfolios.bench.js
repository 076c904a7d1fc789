import { readSubmission } from '#portfolio';
import { Book, riskReport } from '#risk';
import { bond, fund, range, tick } from './support/book.js';
import { fold, ledgerOf } from './support/folded.js';
import { medianMs } from './support/measure.js';
import { agree, duration, measured } from './support/report.js';

const [PORTFOLIOS, HELD, BONDS, TICKS] = [1_000, 100, 10_000, 30];
const names = range(PORTFOLIOS).map((index) => `fund-${index}`);
const funds = names.flatMap((name, index) =>
  fund(
    name,
    range(HELD).map((each) => (7 * index + 97 * each) % BONDS),
  ),
);
const ledger = ledgerOf([tick(0), ...range(BONDS).map(bond), ...funds]);
const books = names.map((name) => new Book(ledger, name));

let reports;
const ms = await medianMs(
  (run) => {
    const change = fold(ledger, readSubmission(tick(run + 1)));
    reports = books.map((book) => (book.notice(change), riskReport(book.valuation())));
  },
  { runs: TICKS, warmUps: 3 },
);
agree('the surplus', reports.at(-1).surplus, riskReport(new Book(ledger, names.at(-1)).valuation()).surplus);
measured(
  'One tick to the risk reports of 1,000 portfolios, each of 100 bonds and 600 liability flows',
  `${duration(ms)}, in ${Math.round(process.memoryUsage.rss() / 1e6)} MB`,
);
