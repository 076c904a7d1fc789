import { writeFileSync } from 'node:fs';
import { templateOf } from '#formats';
import { Caller } from '#service';
import { ballast, ballastJson, services } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';
import { books } from './support.js';

const [openBook, start, pathOf] = [books(), services(), scratchPaths()];
const FUND = ['curve', 'holdings', 'liabilities'].map(templateOf);
const portfolio = 'fund';

async function openFund() {
  const book = await openBook();
  await book.take(FUND, { portfolio });
  return book;
}

test('importing again changes nothing, and neither does a dry run', async () => {
  const book = await openBook();
  const all = [
    ...FUND,
    ...['trades', 'prices', 'bonds', 'triangle', 'mortality', 'annuitants', 'policy'].map(templateOf),
  ];
  const rehearsed = await book.take(all, { portfolio, isDryRun: true });
  expect(await book.data('curve.published')).toEqual([]);
  expect(await book.take(all, { portfolio })).toEqual(rehearsed);
  expect(await book.take(all, { portfolio })).toMatchObject({ accepted: 0, corrections: [] });
});

test('an overlapping download adds what is new, and a changed rate corrects, even back again', async () => {
  const book = await openBook();
  const first = 'DATE,DGS2,DGS10\n2024-06-27,4.7,4.3';
  await book.take(first);
  expect(await book.take(`${first}\n2024-06-28,4.7,4.4`)).toMatchObject({ accepted: 1, duplicates: 1 });
  expect((await book.take('DATE,DGS10\n2024-06-27,4.35')).corrections[0].message).toMatch(/10Y was 4.3, and is 4.35/);
  expect((await book.data('curve.published')).at(-1)).toMatchObject({
    corrects: expect.any(String),
    points: [
      { tenor: '2Y', ratePct: 4.7 },
      { tenor: '10Y', ratePct: 4.35 },
    ],
  });
  expect((await book.take(first)).corrections).toHaveLength(1);
});

test('two imports at once record a fact once', async () => {
  const book = await openBook();
  const receipts = await Promise.all([book.take(FUND[0]), book.take(FUND[0])]);
  expect(receipts.map(({ accepted }) => accepted).sort()).toEqual([0, 1]);
});

test('a changed trade is corrected, and a cancelled one stays cancelled', async () => {
  const book = await openFund();
  const blotter = (row) =>
    book.take(`Trade id,Id,Side,Qty,Price,Trade date,Status\nT,NOTE-2029,S,${row}`, { portfolio });
  await blotter('1000,99,2024-07-01,new');
  await blotter('2000,99,2024-07-01,new');
  expect(await book.data('trade.corrected')).toMatchObject([{ quantity: '-2000' }]);
  expect((await blotter('2000,99,2024-07-01,cancelled')).recorded).toEqual({ 'trade.cancelled': 1 });
  expect((await blotter('2000,99,2024-07-01,new')).accepted).toBe(0);
});

test('holdings report their breaks against the book', async () => {
  const book = await openFund();
  const { breaks } = await book.take('Id,Face\nNOTE-2029,5900000\nBOND-2044,4000000\nCash,500100', {
    portfolio,
    date: '2024-06-28',
  });
  expect(breaks.map(({ instrument, book, difference }) => [instrument, book, difference])).toEqual([
    ['NOTE-2029', '6000000', '-100000'],
    [undefined, '500000', '100'],
  ]);
});

test('rows that the book refuses are all named, and nothing is stored', async () => {
  const book = await openFund();
  const prices = 'Id,Price\nNOTE-2029,98\nX,99\nNOTE-2029,97';
  await expect(book.take(prices, { date: '2024-07-01' })).rejects.toMatchObject({
    faults: [{ path: 'file1, row 3' }, { path: 'file1, row 4' }],
  });
  expect(await book.data('price.quoted')).toHaveLength(2);
});

test('roles and portfolio limits hold', async () => {
  const book = await openFund();
  const caller = new Caller('desk', 'writer', [portfolio]);
  const forbidden = { kind: 'forbidden' };
  expect((await book.take(templateOf('trades'), { portfolio, caller })).accepted).toBe(2);
  await expect(book.take(templateOf('trades'), { portfolio: 'other', caller })).rejects.toMatchObject(forbidden);
  await expect(book.take(templateOf('bonds'), { caller })).rejects.toMatchObject(forbidden);
  await expect(book.take(templateOf('policy'), { portfolio, caller })).rejects.toMatchObject(forbidden);
});

test('a newcomer goes from three files to risk, a proposal and its orders', async () => {
  const env = { BALLAST_DB: pathOf('new.db') };
  const files = FUND.map((text) => [pathOf('table.csv'), text]);
  for (const file of files) writeFileSync(...file);
  const imported = await ballast(['import', ...files.map(([path]) => path), '--portfolio', portfolio], { env });
  expect(imported).toMatchObject({ status: 0, stdout: expect.stringMatching(/read as holdings[^]*starting policy/) });
  expect((await ballast(['risk', portfolio, '--format', 'csv'], { env })).stdout).toMatch(/USD,cash,,500000,/);
  const { id, status, trades } = await ballastJson(['propose', portfolio], { env });
  expect(status).toBe('proposed');
  expect((await ballast(['orders', id], { env })).stdout.trim().split('\n')).toHaveLength(trades.length + 1);
});

test('files go in and out over HTTP', async () => {
  const service = await start(pathOf('http.db'));
  const body = new FormData();
  for (const text of FUND) body.append('file', new Blob([text]), 'table.csv');
  const uploaded = await fetch(`${service.url}/v1/files?portfolio=fund`, { method: 'POST', body });
  expect(await uploaded.json()).toMatchObject({ recorded: { 'holdings.stated': 1, 'liabilities.set': 2 } });
  expect(await service.call('POST', '/v1/files?name=p.csv&date=2024-07-01', 'Id,Price\nA,x')).toMatchObject({
    status: 422,
    body: { code: 'invalid-file', errors: [{ path: 'p.csv, row 2, column B' }] },
  });
  expect(await service.get('/v1/portfolios/fund/files/positions.csv')).toMatch(
    /NOTE-2029,bond,2029-06-30,6000000,99.5,/,
  );
  expect(await service.get('/v1/portfolios/fund/files/cashflows.csv')).toMatch(/2025-06-30,127500,2230000,-2102500/);
  const { id } = await service.post('/v1/portfolios/fund/proposals');
  expect(await service.get(`/v1/proposals/${id}/files/orders.xlsx`)).toMatch(/^PK/);
  expect(Object.keys((await service.get('/docs-json')).paths)).toContain('/v1/files');
});
