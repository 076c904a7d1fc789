import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { Refusal } from '#basics';
import { loadTableWriters, templateOf } from '#formats';
import { dayText } from '#market';
import { facts, read } from './support.js';

const WRITERS = await loadTableWriters();
const OPTIONS = { portfolio: 'p', date: '2024-06-28', currency: 'EUR' };
const SERIES = 'YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_';
const SAMPLES = {
  treasury:
    'Date,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr\n2024-06-28,5.4,5.3,5.1,4.7,4.5,4.3,,4.36\n2024-06-03,5.5,5.3,5.1,4.8,4.6,4.4,4.4,4.41',
  fred: 'observation_date,DGS10,DGS3MO\n2024-06-19,,\n2024-06-20,4.25,5.5',
  h15: 'Unit:,Percent\nTime Period,RIFLGFCY10_N.B\n2024-06-20,4.25',
  ecb: `DATE,Spot (${SERIES}1Y6M)\n2021-06-21,-0.65`,
  ecbLong: `KEY,TIME_PERIOD,OBS_VALUE\n${SERIES}5Y,2021-06-21,-0.55`,
  boe: 'UK nominal spot curve\nyears:,0.5,1\n2024-06-20,5.12,4.75',
  eiopa: 'Id,EUR_31_12_2022_SWP_LLP_20\nUFR,3.45\n1,0.03176\n2,0.03295',
  fedInvest: '912828AA1,MARKET BASED NOTE,0.0275,2029-07-31,,0,99.5,99.25\n912828AB2,TIPS,0.01,2030-01-15,,0,98.5,98.5',
  eurex: '#Contract,ISIN,Coupon,Maturity,ConvFac\nFGBL SI 20221208 PS,DE0001102606,1.7,2032-08-15,0.691015',
  wideCurve: 'Curve,Kind,Date,6M,10Y\nSWAP,par,2024-06-28,3.5,2.75',
  holdings: 'ISIN,Par,Price,Coupon,Maturity\nDE0001102606,1250000.5,99.5,1.7,2032-08-15\nCASH,-2500,,,',
  liabilities: 'Year,Pensions,Refunds\n2025,1500000.25,-2000\n2026,1400000,-1000',
  ...Object.fromEntries(
    ['curve', 'trades', 'prices', 'bonds', 'triangle', 'mortality'].map((kind) => [
      kind,
      templateOf(kind)
        .trim()
        .replace(/^Made-up.*\n/, '')
        .replace('51000', '51000.5'),
    ]),
  ),
};

const gridOf = (text) => text.split('\n').map((line) => line.split(','));
const joined = (grid, mark = ',') =>
  grid.map((row) => row.map((cell) => (cell.includes(mark) ? `"${cell}"` : cell)).join(mark)).join('\n');
const cellwise = (change, mark) => (text) =>
  joined(
    gridOf(text).map((row) => row.map(change)),
    mark,
  );
const dated = (write) => cellwise((cell) => cell.replace(/^(\d{4})-(\d\d)-(\d\d)$/, write));
const month = (number) => 'JanFebMarAprMayJunJulAugSepOctNovDec'.substr(3 * number - 3, 3);
const grouped = (cell) => (/^-?\d{5,}(\.\d+)?$/.test(cell) ? Number(cell).toLocaleString('en-US') : cell);
const typed = (cell) =>
  /^-?[\d.]+$/.test(cell) ? { decimal: cell } : /^\d{4}-\d\d-\d\d$/.test(cell) ? { date: cell } : cell;
const workbookOf = (text) =>
  WRITERS.xlsx.write({ name: 'Data', head: [], rows: gridOf(text).map((row) => row.map(typed)) });

const SAVINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(text, 'utf16le').swap16(),
  'a code page': (text) => Buffer.from(`Société Générale\n${text}`, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: cellwise(String, '\t'),
  'decimal commas': cellwise((cell) => cell.replace(/^(-?\d+)\.(\d+)$/, '$1,$2'), ';'),
  'thousands and currency signs': cellwise((cell) => (grouped(cell) === cell ? cell : `€${grouped(cell)}`)),
  'negatives in brackets': cellwise((cell) => cell.replace(/^-([\d.]+)$/, '($1)')),
  'capitals and padding': (text) => text.replace(/^.*/, (line) => line.toUpperCase()).replaceAll(',', ' , '),
  'titles, footers and empty lines': (text) =>
    `Monthly report\n\n${text.replace(/^/gm, ',').replaceAll('\n', ',,\n\n')}\n\nSource: our own records`,
  ...Object.fromEntries(
    ['.', 'ND', 'N/A', '-'].map((blank) => [`${blank} for blank`, cellwise((cell) => cell || blank)]),
  ),
  'day-first dates': dated('$3/$2/$1'),
  'month-first dates and short years': dated((_all, year, number, day) => `${+number}/${+day}/${year.slice(2)}`),
  'named months': dated((_all, year, number, day) => `${day}-${month(number)}-${year}`),
  'serial dates': dated((all) => String(Date.parse(all) / 86_400_000 + 25_569)),
  XLSX: workbookOf,
};

describe.each(Object.entries(SAMPLES))('%s', (name, text) => {
  test.each(Object.entries(SAVINGS))('reads the same with %s', (way, save) => {
    // These trades fall early in the month, where only an option tells the day from the month.
    const dates = name === 'trades' ? /^\w+-first/.exec(way)?.[0] : undefined;
    expect(Object.values(facts(text, OPTIONS)).flat()).not.toEqual([]);
    expect(facts([save(text)], { ...OPTIONS, dates })).toEqual(facts(text, OPTIONS));
  });
});

test.each([
  ['99-16', '99.5'],
  ['99-16+', '99.515625'],
  ["99'162", '99.5078125'],
  ['99 5/8', '99.625'],
])('a price of %s is %s', (given, price) => {
  expect(facts(`Id,Price\nA,${given}`, OPTIONS).securities[0].quote.price).toBe(price);
});

test.each([
  ['Date,Id,Price\n01/02/2024,A,99', /row 2, column A: .*--dates/, { dates: 'day-first' }],
  ['Id;Par\nA;1.250', /row 2, column B: .*--decimal/, { decimal: 'comma' }],
  ['Id,Coupon,Maturity\nA,0.045,2030-01-15', /--rates/, { rates: 'decimal' }],
  ['CUSIP,ISIN,Price\n3.45E+71,US345397E691,99', /turned into a number.*--map/, { map: 'instrument=ISIN' }],
  ['Id,Par,Price\nA,200.000,99.5', /row 2, column B: .*--decimal/, { decimal: 'point' }],
  ['Year,Amount\n2030,-5', /--outflows/, { outflows: 'negative' }],
  ['Year,Claims,Premiums\n2030,5,4', /--map amount/, { map: 'amount=Claims' }],
  ['Paper,Held\nA,100', /No layout has the headers "Paper", "Held"/, { map: ['instrument=Paper', 'quantity=Held'] }],
])('%j is refused until an option settles it', (text, cause, option) => {
  expect(() => read(text, OPTIONS)).toThrow(cause);
  expect(read(text, { ...OPTIONS, ...option }).reports).toHaveLength(1);
});

test('a code page that is not Western must be named', () => {
  const file = [Buffer.from('Id,Price\n\xc1\xee\xed\xe4,99', 'latin1')];
  expect(() => read(file, OPTIONS)).toThrow(/--encoding/);
  expect(facts(file, { ...OPTIONS, encoding: 'windows-1251' }).securities[0].ids).toEqual(['Бонд']);
});

test('every bad cell is named', () => {
  const faults = ['row 2, column C', 'row 3, column A'].map((place) =>
    expect.objectContaining({ path: `file1, ${place}` }),
  );
  expect(() => read('Date,Id,Price\n2024-06-28,A,abc\n2024-02-30,B,99')).toThrow(expect.objectContaining({ faults }));
});

test("a fund's holdings give bonds and cash, and list the rest", () => {
  const { entries, reports } = read(
    `Some Bond ETF\nFund Holdings as of,"Jun 28, 2024"\nInception Date,"Jul 22, 2002"\n\u00a0
Name,Sector,Asset Class,Market Value,Par Value,CUSIP,Price,Maturity,Coupon (%)
TOTAL CAPITAL SA,Industrial,Fixed Income,"1,000.00","1,000.00",89153VAV1,99.5,"May 15, 2055",4.75
TREASURY (CPI) NOTE,Treasuries,Fixed Income,"1,000.00","1,000.00",912828AB2,99.5,"May 15, 2030",1.25
CASH FUND,Cash and/or Derivatives,Money Market,250.00,250.00,066922477,1.00,-,5.3
Total,,,"2,250.00"`,
    { portfolio: 'p' },
  );
  const [{ date, cash, positions }] = entries.statements;
  expect([dayText(date), cash[0].amount, positions.map(({ security }) => security.ids)]).toEqual([
    '2024-06-28',
    '250',
    [['89153VAV1']],
  ]);
  expect(reports[0].leftOut).toEqual([
    { row: 7, item: '912828AB2 TREASURY (CPI) NOTE', reason: expect.stringMatching(/Inflation/) },
  ]);
});

test('terms count from the valuation date, in the scale of the header', () => {
  const [{ cashflows, date }] = read('Term,Claims (€m)\n1,2.5\n1.5,1', OPTIONS).entries.liabilities;
  expect(cashflows(date).map((flow) => [dayText(flow.date), flow.amount])).toEqual([
    ['2025-06-28', '2500000'],
    ['2025-12-28', '1000000'],
  ]);
});

test('a YAML policy keeps an id that looks like a number', () => {
  expect(facts('limits: {}\nuniverse:\n  - instrument: 912828E10\n', OPTIONS).policies[0].data.universe).toEqual([
    { instrument: '912828E10' },
  ]);
});

test('a file past the bound is refused, and so is a workbook that lies about its size', () => {
  expect(() => read([Buffer.alloc(33 * 2 ** 20, 'a')])).toThrow(/at most 32 MiB/);
  const noise = createHash('shake128', { outputLength: 2 ** 20 }).digest();
  for (const declared of [2 ** 28, 100]) {
    const bomb = Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(noise) }));
    bomb.writeUInt32LE(declared, bomb.indexOf('PK\x01\x02') + 24);
    expect(() => read([bomb])).toThrow(/expands to at most 128 MiB/);
  }
});

test('text that starts like a formula stays text', () => {
  const table = { name: 'T', head: ['Id', 'Price'], rows: [['=1+1', { decimal: '-5' }]] };
  expect(Buffer.from(WRITERS.csv.write(table)).toString()).toBe("\ufeffId,Price\r\n'=1+1,-5\r\n");
  const sheet = Buffer.from(unzipSync(WRITERS.xlsx.write(table))['xl/worksheets/sheet1.xml']).toString();
  expect(sheet).toMatch(/t="inlineStr"[^>]*><is><t[^>]*>=1\+1</);
  for (const { write } of Object.values(WRITERS))
    expect(facts([write(table)], OPTIONS).securities[0].ids).toEqual(['=1+1']);
});

test('a damaged file is read or refused, and nothing else', () => {
  const texts = [...Object.values(SAMPLES), templateOf('policy'), templateOf('annuitants')];
  const pieces = fc.oneof(
    fc.constantFrom(...'",;\n\t-.()%0'.split(''), '1e99', '99999', '', '{', '<'),
    fc.string({ maxLength: 4 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), pieces), { minLength: 1, maxLength: 5 });
  const damage = (bytes, [at, count, piece]) =>
    Buffer.concat([
      bytes.subarray(0, at % (bytes.length + 1)),
      Buffer.from(piece),
      bytes.subarray((at % (bytes.length + 1)) + count),
    ]);
  const SHEET = 'xl/worksheets/sheet1.xml';
  const forms = [
    (text, changes) => changes.reduce(damage, Buffer.from(text)),
    (text, changes) => changes.reduce(damage, Buffer.from(workbookOf(text))),
    (text, changes, parts = unzipSync(workbookOf(text))) =>
      zipSync({ ...parts, [SHEET]: new Uint8Array(changes.reduce(damage, Buffer.from(parts[SHEET]))) }),
  ];
  const property = fc.property(
    fc.constantFrom(...texts),
    fc.constantFrom(forms[0], forms[0], ...forms),
    edits,
    (text, form, changes) => {
      try {
        read([form(text, changes)], OPTIONS);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    },
  );
  fc.assert(property, { seed: 6, numRuns: 1_500 });
});
