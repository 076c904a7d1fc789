import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { retyped } from '../portfolio/recording.js';
import * as e from '../support/events.js';
import { given } from '../support/given.js';
import { describeWithReference, expectSameRisk, oracle } from '../support/reference.js';
import { day, plusMonths, text } from './plain-market.js';

const DAY_COUNTS = ['ACT/ACT', '30/360', '30E/360', 'ACT/360', 'ACT/365F'];
const TENORS = ['6W', '3M', '1Y', '2Y', '5Y', '10Y', '20Y', '30Y'];

function generatedBook({ seed, currency, opening, levelPct, quoting, keyRates }) {
  const draws = fc.sample(fc.noBias(fc.nat(1e9)), { seed, numRuns: 1000 });
  const draw = (least, most) => least + (draws.pop() % (most - least + 1));
  const after = (days) => text(day(opening) + days);
  const curve = (days) => {
    const points = TENORS.map((tenor, index) => ({ tenor, ratePct: levelPct + index / 8 + draw(-9, 9) / 100 }));
    return e.event('curve.published', { curve: 'C', currency, date: after(days), points, ...quoting });
  };
  const bonds = Array.from({ length: 15 }, (_, index) => {
    const dayCount = DAY_COUNTS[index % 5];
    const maturity = text(plusMonths(day(opening), index < 2 ? 8 : draw(20, 480), index % 5 === 0));
    // The oracle does not take 30/360 at the end of February.
    const onDay = index % 5 === 0 ? maturity : `${maturity.slice(0, 8)}${draw(10, 27)}`;
    const terms = { currency, dayCount, frequency: [1, 2, 4][index % 3], spreadBp: draw(-20, 250) };
    return e.bond(`B${index}`, index === 1 ? 0 : draw(1, 60) / 8, onDay, terms);
  });
  const price = () => String(draw(85_000, 115_000) / 1000);
  const booked = (index) => {
    const days = draw(0, 420);
    const more = { settleDate: after(days + draw(0, 3)), fees: String(draw(0, 9999) / 100) };
    return e.trade(`T${index}`, `B${draw(2, 14)}`, String(draw(-9, 30) * 100_000 + 1000), price(), after(days), more);
  };
  // The oracle's bump overstates convexity by 2e-10 × years⁴, so its tolerance holds only to about 60 years.
  const owed = Array.from({ length: 100 }, (_, index) => [after(20 + 200 * index), String(draw(1e6, 6e6))]);
  return [
    e.opened({ currency, curve: 'C' }),
    e.policy({}, [], keyRates && { keyRates }),
    ...bonds,
    e.swap('S', levelPct + 1, after(430), after(8000), { currency }),
    curve(0),
    e.statement(opening, '90000000', Object.fromEntries(bonds.map(({ data }) => [data.instrument, draw(5, 30) * 1e6]))),
    e.liabilities(opening, Object.fromEntries(owed), { spreadBp: draw(0, 90) }),
    ...[0, 150, 150, 400, 90, 400].flatMap((days) => [
      e.quote(`B${draw(2, 14)}`, after(days), price()),
      curve(days),
      e.quote(`B${draw(2, 14)}`, after(days + draw(0, 1)), price()),
    ]),
    ...Array.from({ length: 12 }, (_, index) => booked(index)),
    retyped('trade.corrected', booked(3)),
    e.cancel('T5'),
    e.trade('TS', 'S', '-40000000', undefined, after(400)),
    e.deposit(after(200), '1234567.89'),
  ].map((event, index) => ({ id: `g-${index}`, ...event }));
}

describeWithReference('generated books, against QuantLib', () => {
  test.each([
    { seed: 1, currency: 'EUR', opening: '2019-08-30', levelPct: -0.9, quoting: { kind: 'par', frequency: 1 } },
    { seed: 2, currency: 'GBP', opening: '2008-02-29', levelPct: 5, quoting: { kind: 'zero', compounding: 'annual' } },
    { seed: 3, currency: 'USD', opening: '1994-12-31', levelPct: 7, quoting: { kind: 'par' }, keyRates: ['6W', '4Y'] },
    {
      seed: 4,
      currency: 'CHF',
      opening: '2015-01-15',
      levelPct: -1.3,
      quoting: { kind: 'zero', compounding: 'monthly' },
    },
  ])('$currency from $opening at $levelPct%', (book) => {
    const [events, folder] = [generatedBook(book), mkdtempSync(join(tmpdir(), 'ballast-'))];
    try {
      const file = join(folder, 'book.jsonl');
      writeFileSync(file, events.map((event) => JSON.stringify(event)).join('\n'));
      expectSameRisk(given(events).risk(), oracle('risk', 'fund', file));
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
