import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dayText, fitCurve, parseDay } from '#market';
import { bookEvents, describeWithReference, REFERENCE } from '../support/reference.js';
import { books, read } from './support.js';

const openBook = books();
const folder = (name, pattern = /./) =>
  readdirSync(join(REFERENCE, 'data', name))
    .filter((file) => pattern.test(file))
    .map((file) => readFileSync(join(REFERENCE, 'data', name, file)));
const ratesOn = ({ entries }, date) =>
  Object.fromEntries(
    entries.curves
      .filter((entry) => entry.date === parseDay(date))
      .flatMap(({ points }) => points.map(({ tenor, ratePct }) => [tenor, ratePct])),
  );

describeWithReference("publishers' files", () => {
  test.each([
    ['treasury', /daily/, {}, '2025-12-19', { '1M': 3.71, '6W': 3.71, '30Y': 4.82 }],
    ['fred', /DGS/, {}, '2015-12-22', { '1Y': 0.66 }],
    ['fred', /H15/, {}, '1962-01-02', { '1Y': 3.22, '3Y': 3.7, '20Y': 4.07 }],
    ['ecb', /./, {}, '2004-09-06', { '3M': 2.034172, '30Y': expect.any(Number) }],
    ['boe', /./, {}, '2025-10-01', { '1Y': 3.8273220200994054, '18M': 3.8197964292177669 }],
    ['boe', /./, { sheet: 'spot, short' }, '2025-10-01', { '10M': 3.8292505801740386 }],
    ['eiopa', /Term/, { currency: 'EUR' }, '2022-12-31', { '1Y': 3.176, '2Y': 3.295, '150Y': 3.284 }],
    ['eiopa', /Term/, { currency: 'EUR', sheet: 'Spot_NO_VA_shock_UP' }, '2022-12-31', { '1Y': 5.399 }],
  ])('%s %s %j holds its rates', (name, pattern, options, date, rates) => {
    expect(ratesOn(read(folder(name, pattern), options), date)).toMatchObject(rates);
  });

  test('every curve of the archive fits', () => {
    const archive = read(folder('treasury', /1990/));
    const { curves } = archive.entries;
    expect(ratesOn(archive, '1990-01-02')).toMatchObject({ '3M': 7.83, '30Y': 8 });
    const fitted = curves.filter((entry) => fitCurve({ ...entry, frequency: 2 }).discount(entry.date + 365) < 1);
    expect(fitted).toHaveLength(8_756);
  });

  test('forward rates, and a workbook with no currency chosen, are refused', () => {
    expect(() => read(folder('boe'), { sheet: 'fwd curve' })).toThrow(/no spot rates/);
    expect(() => read(folder('eiopa', /Term/))).toThrow(/--currency: EUR, .*GBP.*USD/);
  });

  test('Smith-Wilson vectors and deliverable bonds are read, and what is not recorded is listed', () => {
    const { entries, reports } = read([...folder('eiopa', /Qb/), ...folder('futures')]);
    expect(reports[0].leftOut[0].item).toMatch(/^EUR: .* from 10\.410355730166424/);
    expect(reports[1].leftOut[0].item).toMatch(/^CONF SI 20221208 PS \(CH0127181029 0\.755709,/);
    expect(entries.securities).toHaveLength(146);
    expect(entries.securities[0]).toMatchObject({
      currency: 'CHF',
      terms: { couponPct: 2.25, maturity: '2031-06-22' },
    });
  });

  test('the Treasury and FedInvest files give the reference book', async () => {
    const book = await openBook();
    const receipt = await book.take([...folder('treasury', /2023/), ...folder('fedinvest', /07-17/)], {
      date: '2023-07-17',
    });
    expect(receipt.files[1].leftOut).toHaveLength(50 + 8);
    for (const [type, count] of [
      ['curve.published', 1],
      ['instrument.defined', 333],
      ['price.quoted', 333],
    ]) {
      const expected = bookEvents('life-opening.jsonl').filter((event) => event.type === type);
      const key = ({ instrument, date }) => instrument ?? date;
      const recorded = new Map((await book.data(type)).map((data) => [key(data), data]));
      expect(expected).toHaveLength(count);
      expect(expected.map(({ data }) => recorded.get(key(data)))).toMatchObject(expected.map(({ data }) => data));
    }
    expect((await book.take(folder('fedinvest', /07-19/), { date: '2023-07-19' })).corrections).toEqual([]);
  });

  test('pension flows in billions make two blocks', () => {
    const { liabilities } = read(folder('liabilities', /CASHFLOWS/), { portfolio: 'p' }).entries;
    expect(
      liabilities.map(({ currency, cashflows: [first] }) => [currency, dayText(first.date), first.amount]),
    ).toEqual([
      ['GBP', '2021-03-31', '2240000000'],
      ['GBP', '2021-03-31', '42000000'],
    ]);
  });

  test('the triangle gives the chain-ladder reserve, as worked apart in Python', () => {
    const [{ cashflows }] = read(folder('liabilities', /friedland/), { portfolio: 'p' }).entries.liabilities;
    expect(cashflows[0]).toEqual({ date: parseDay('2008-06-30'), amount: '37417435.85' });
    expect(cashflows.reduce((sum, { amount }) => sum + Number(amount), 0)).toBeCloseTo(74_869_788.12, 1);
  });

  test.each([2018, 2050, 2095])("the mortality of %i gives the SSA's annuity values at 2.3%%", (year) => {
    const [table] = folder('liabilities', /PerLife/);
    const published = table
      .toString()
      .split(/\r?\n/)
      .map((line) => line.split(','))
      .filter(([own, age]) => own === `${year}` && age <= 100);
    const lives = ['Block,Age,Sex,Annual amount', ...published.map(([, age]) => `age ${age},${age},M,1000000`)].join(
      '\n',
    );
    const options = { portfolio: 'p', date: '2020-01-01', tableYear: `${year}`, timing: 'start' };
    const errors = read([table, lives], options).entries.liabilities.map(({ cashflows }, age) =>
      Math.abs(
        cashflows.reduce((sum, { amount }, years) => sum + amount / 1e6 / 1.023 ** years, 0) - published[age][12],
      ),
    );
    expect(errors).toHaveLength(101);
    // The table prints four places, from rates that it rounds to six.
    expect(Math.max(...errors)).toBeLessThan(2e-4);
  });
});
