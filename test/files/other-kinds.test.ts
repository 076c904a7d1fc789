import { templateOf } from '#formats';
import {
  DecideProposalCommand,
  OrdersQuery,
  ordersTable,
  PortfolioReportQuery,
  ProposeCommand,
  reportTable,
} from '#service';
import { ballast } from '../support/ballast.js';
import { books, read } from './support.js';

const openBook = books();
const [portfolio, date] = ['fund', '2024-06-28'];
const FUND = ['curve', 'holdings', 'liabilities'].map(templateOf);
const defined = (instrument, kind, terms) => ['instrument.defined', { instrument, kind, currency: 'USD', ...terms }];
const [start, maturity] = ['2019-06-28', '2029-06-28'];
const KINDS = [
  defined('12345ABC7', 'bond', { couponPct: 5, maturity, calls: [{ date: '2026-06-28', price: '100' }], volBp: 90 }),
  defined('FRN', 'floatingRateNote', { start: date, maturity, floating: '3M' }),
  defined('LOAN', 'loan', { start, maturity, couponPct: 5, amortization: 'linear' }),
  defined('DEPO', 'termDeposit', { start: date, maturity: '2024-12-28', ratePct: 5 }),
  defined('ACME', 'equity', { duration: 4 }),
  defined('SWAP', 'swap', { start: date, maturity, fixedPct: 4 }),
  defined('FVU4', 'bondFuture', {
    faceValue: '100000',
    delivery: '2024-09-30',
    factorRule: 'cme-month',
    basket: [{ instrument: 'NOTE-2029' }],
  }),
];
const HEAD = 'Id,Name,Asset class,Quantity,Price,Market value,Coupon (%),Maturity';
const CUSTODIAN = `${HEAD}
12345abc7,Acme 5% callable,Bond,1000000,99,990000,5,2026-06-28
FRN,Bank floater,Bond,2000000,100,2000000,5.6,2029-06-28
LOAN,Mill,Loan,1000000,100,500000,5,2029-06-28
DEPO,Deposit,Cash,300000,100,300000,5,2024-12-28
ACME,Acme Inc,Equity,1000,50,50000,,
SWAP,Receiver,Swap,5000000,98.5,-75000,4,2029-06-28
FVU4,Five-year note,Future,-10,106.5,120,,2024-09-30
NEW,Unknown callable,Bond,1000000,99,990000,5,2030-01-15
CASH,,Cash,1000,,1000,,`;

async function openFund(events = KINDS) {
  const book = await openBook();
  await book.take(FUND, { portfolio });
  if (events.length > 0) await book.take([], { events });
  return book;
}
const reportOf = (book, name) => book.queries.execute(new PortfolioReportQuery(name, portfolio));

test.each([
  ['the book', KINDS, []],
  ['the same import', [], KINDS],
])('holdings keep every kind that %s defines, and change no terms', async (_where, known, events) => {
  const book = await openFund(known);
  const receipt = await book.take(CUSTODIAN, { portfolio, date, events });
  expect(receipt.recorded).toEqual({ 'holdings.stated': 1, 'price.quoted': 6 });
  expect(receipt.files[0].leftOut).toMatchObject([{ item: 'NEW Unknown callable' }]);
  expect(receipt.notes.join('\n')).toMatch(/keeps its maturity of "2029-06-28"[^]*"SWAP" is valued on its curve/);
  const { positions, cash } = await reportOf(book, 'positions');
  expect(cash).toBe('1000');
  expect(Object.fromEntries(positions.map(({ instrument, quantity }) => [instrument, +quantity]))).toEqual({
    ...{ '12345ABC7': 1e6, FRN: 2e6, LOAN: 1e6, DEPO: 3e5, ACME: 1000, SWAP: 5e6, FVU4: -10 },
  });
  expect((await book.take(CUSTODIAN, { portfolio, date })).accepted).toBe(0);
  const { breaks } = await book.take(CUSTODIAN.replace('-10,', '-12,'), { portfolio, date });
  expect(breaks).toMatchObject([{ instrument: 'FVU4', difference: '-2' }]);
});

test('a price list quotes a callable bond, but not in another currency', async () => {
  const book = await openFund();
  const list = (currency) => `ISIN,Price,Call date,Currency\nUS12345ABC70,98,2026-06-28,${currency}`;
  expect((await book.take(list('USD'), { date })).recorded).toEqual({ 'price.quoted': 1 });
  await expect(book.take(list('EUR'), { date })).rejects.toMatchObject({ code: 'currency-mismatch' });
});

test.each([
  ['Id,Current face\nLOAN,500000', /original face/],
  ['Id,Quantity,Price,Market value\nLOAN,500000,100,490000', /original face/],
  ['Id,Notional\nFVU4,1000000', /contracts/],
  ['Id,Quantity,Price,Market value\nACME,5000,5,5000', /shares/],
])('a quantity in the wrong unit is refused: %j', async (file, unit) => {
  await expect((await openFund()).take(file, { portfolio, date })).rejects.toThrow(unit);
});

test("a custodian's pools and variable rates are not taken for fixed bonds", () => {
  const names = [
    'FNMA POOL FS1234,Agency',
    'GNMA II MA7000,Agency',
    'FN FS1234,Mortgage',
    'BANK VAR RT,Corporate',
    'BANK SOFR+90,Corporate',
    'POWER CO FIRST MORTGAGE,Corporate',
    'VAR ENERGI,Corporate',
  ];
  const rows = names.map((name, index) => `B${index},${name},1000,5,2035-01-23`);
  const { entries, reports } = read(['Id,Name,Type,Par,Coupon,Maturity', ...rows].join('\n'), { portfolio, date });
  expect(reports[0].leftOut.map(({ row }) => row)).toEqual([2, 3, 4, 5, 6]);
  expect(entries.statements[0].positions.map(({ security }) => security.ids[0])).toEqual(['B5', 'B6']);
});

test('original face is chosen over current face', async () => {
  const book = await openFund();
  await book.take('Id,Current face,Original face\nLOAN,500000,1000000', { portfolio, date });
  expect((await book.data('holdings.stated')).at(-1).positions).toEqual([{ instrument: 'LOAN', quantity: '1000000' }]);
});

test("a swap's upfront is booked, and outlasts a correction that is silent on it", async () => {
  const book = await openFund();
  await book.take('Trade id,Id,Qty,Trade date,Upfront\nT,SWAP,1000000,2024-07-01,-1500', { portfolio });
  await book.take('Trade id,Id,Qty,Trade date,Fees\nT,SWAP,1000000,2024-07-01,25', { portfolio });
  expect(await book.data('trade.corrected')).toMatchObject([{ upfront: '-1500', fees: '25' }]);
});

test("new flows keep a block's margins, and future business stays so", async () => {
  const basis = { spreadBp: 40, marginBp: 15, marginPct: 5, futureBusiness: true };
  const book = await openFund([['liabilities.set', { portfolio, block: 'new', date, cashflows: [], ...basis }]]);
  const take = () => book.take('Date,New\n2030-06-30,1000', { portfolio, date, kind: 'liabilities' });
  await take();
  expect((await book.data('liabilities.set')).at(-1)).toMatchObject({ ...basis, cashflows: [{ amount: '1000' }] });
  expect((await take()).accepted).toBe(0);
});

test('flows that replace a deferred annuity say that its model is gone', async () => {
  const surrenders = { leastPct: 4, mostPct: 20, midpointBp: 300, widthBp: 120 };
  const terms = { kind: 'deferredAnnuity', accountValue: '1000', guaranteedPct: 3, maturity, surrenders };
  const book = await openFund([['liabilities.modelled', { portfolio, block: 'deferred', date, ...terms }]]);
  const { notes } = await book.take('Date,Deferred\n2030-06-30,1000', { portfolio, date });
  expect(notes).toContainEqual(expect.stringMatching(/no longer respond to rates/));
});

test('a position with no maturity has an empty cell', async () => {
  const book = await openFund();
  await book.take('Id,Shares,Price\nACME,1000,50', { portfolio, date });
  expect(reportTable(await reportOf(book, 'positions')).rows[0].slice(4, 7)).toEqual(['ACME', 'equity', null]);
});

test('orders leave out what was filled ahead of the approval, and each keeps its own cost', async () => {
  const book = await openFund([]);
  const { id, trades, instruments } = await book.commands.execute(new ProposeCommand(portfolio, 'highs', 'test'));
  const [{ instrument, quantity, price }, ...rest] = trades;
  const terms = instruments
    .filter((each) => each.instrument === instrument)
    .map((each) => ['instrument.defined', each]);
  const fill = { portfolio, tradeId: 'early', instrument, quantity, price, tradeDate: date, proposal: id };
  await book.take([], { events: [...terms, ['trade.booked', fill]] });
  await book.commands.execute(new DecideProposalCommand(id, 'approved', 'test'));
  const { head, rows } = ordersTable(await book.queries.execute(new OrdersQuery(id)));
  expect(rest.length).toBeGreaterThan(0);
  expect(rows.map((row) => [row[head.indexOf('Instrument')], row[head.indexOf('Cost')]])).toEqual(
    rest.map((trade) => [trade.instrument, trade.cost]),
  );
});

test('a holding that cannot be priced is named by the risk command, and is never written to a file', async () => {
  const book = await openFund();
  await book.take('Id,Shares\nACME,10', { portfolio, date });
  const report = await reportOf(book, 'risk');
  expect(() => reportTable(report)).toThrow(/cannot be priced: "ACME"/);
  const shown = await ballast(['risk', portfolio], { env: { BALLAST_DB: book.path } });
  expect(shown).toMatchObject({ status: 1, stdout: expect.stringMatching(/ACME/) });
});
