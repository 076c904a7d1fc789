import { addMonths, civil, type Day } from '#market';
import { choices, texts } from '../../tables/columns.js';
import { dates } from '../../tables/date-columns.js';
import { amounts, bounded, ratePct } from '../../tables/number-columns.js';
import { currencyIn } from '../../tables/numbers.js';
import { unsettled, unsupported } from '../../tables/sheet.js';
import { currencies, FREQUENCIES, type Layout, portfoliosOfRows, tableDate } from './layout.js';
import { MOST_AGE, SEXES } from './mortality.js';

function completedMonths(from: Day, to: Day): number {
  const [start, end] = [civil(from), civil(to)];
  const months = 12 * (end.year - start.year) + end.month - start.month;
  return addMonths(from, months) > to ? months - 1 : months;
}

export const annuitants: Layout = {
  name: 'annuitants',
  kind: 'annuitants',
  fits: (table) => table.has('annuity') && (table.has('birthDate') || (table.has('age') && !table.has('when'))),
  read(table, options, entries) {
    const { reading } = table;
    if (table.headers.some((header) => /spouse|joint|survivor|reversion|guarantee/i.test(header))) {
      throw unsupported('Joint lives and guarantees are not projected. Import those policies as cash flows.');
    }
    const [portfolioIn, date] = [portfoliosOfRows(table, options), tableDate(table, options)];
    const column = table.column('annuity')!;
    const header = table.headers[column]!;
    const isMonthly = /month/i.test(header);
    if (table.has('frequency') && !/month|annual|year|\bp\.?a\b/i.test(header)) {
      throw unsettled(
        'The amount could be a year\'s or one payment\'s. Head its column "Annual amount" or "Monthly amount".',
      );
    }
    const [amountIn, bornIn] = [amounts(table, column, options.scale), dates(table, table.column('birthDate'), 'past')];
    const ageIn = bounded(table, table.has('birthDate') ? undefined : table.column('age'), 0, MOST_AGE);
    const [startAgeIn, livesIn] = [
      bounded(table, table.column('startAge'), 0, MOST_AGE),
      bounded(table, table.column('lives'), 0, 1e9),
    ];
    const rowSexIn = choices(table, table.column('sex'), SEXES, 'male or female');
    const frequencyIn = choices(table, table.column('frequency'), FREQUENCIES, 'a number of payments a year');
    const [escalationIn, blockIn, codeIn] = [
      ratePct(table, table.column('escalation')),
      texts(table, table.column('block')),
      currencies(table),
    ];
    reading.note(
      `${isMonthly ? 'Amounts are monthly' : 'Amounts are yearly'}, and paid ${options.timing === 'start' ? 'in advance' : options.timing === 'mid' ? 'in mid-period' : 'in arrears'}. --timing changes that.`,
    );
    for (const row of table.rows) {
      const [portfolio, amount, born, age] = [
        portfolioIn(row),
        amountIn(row, 'needed'),
        bornIn(row, 'needed'),
        ageIn(row, 'needed'),
      ];
      if (portfolio === undefined || !amount || (born ?? age) === undefined) continue;
      if (amount.lt(0)) reading.fault(row, column, 'An annuity cannot be negative.');
      entries.annuitants.push({
        place: reading.placeOf(row),
        portfolio,
        block: options.block ?? blockIn(row, 'needed')?.toLowerCase() ?? 'annuitants',
        date,
        currency: codeIn(row) ?? currencyIn(header),
        sex: rowSexIn(row, 'needed'),
        ageMonthsOn: (day) => (born === undefined ? Math.round(12 * age!) : completedMonths(born, day)),
        annualAmount: amount.toNumber() * (isMonthly ? 12 : 1) * (livesIn(row, 'needed') ?? 1),
        paymentsAYear: frequencyIn(row, 'needed') ?? (isMonthly ? 12 : 1),
        startAge: startAgeIn(row) ?? 0,
        escalationPct: escalationIn(row)?.toNumber() ?? 0,
      });
    }
  },
};
