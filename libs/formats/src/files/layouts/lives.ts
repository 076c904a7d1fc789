import { getOrAdd } from '#basics';
import { addMonths, civil, type Day, FIRST_YEAR, LAST_YEAR } from '#market';
import { amounts, bounded, choices, dates, ratePct, texts } from '../../tables/columns.js';
import { keyOf } from '../../tables/fields.js';
import { currencyIn } from '../../tables/numbers.js';
import { textOf } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { MortalityTable, Sex } from '../entries.js';
import { currencies, FREQUENCIES, type Layout, portfoliosOfRows, tableDate, unsettled, unsupported } from './layout.js';

const MOST_AGE = 130;
const SEXES: [RegExp, Sex][] = [
  [/^(m|males?|m[ae]n)$/i, 'male'],
  [/^(f|w|females?|wom[ae]n)$/i, 'female'],
];

function sexIn(text: string): Sex | undefined {
  const [isMale, isFemale] = [/\b(males?|men)\b/i.test(text), /\b(females?|women)\b/i.test(text)];
  return isMale === isFemale ? undefined : isMale ? 'male' : 'female';
}

function columnsBySex({ columns, headers }: Table) {
  return columns.flatMap((column) => {
    const sex = SEXES.find(([pattern]) => pattern.test(keyOf(headers[column]!).replace(/^qx?|qx?$/, '')))?.[1];
    return sex ? [{ column, sex }] : [];
  });
}

export const mortalityTable: Layout = {
  name: 'mortality',
  kind: 'mortality',
  fits: (table) => table.has('age') && (table.has('qx') || columnsBySex(table).length > 0),
  read(table, _options, entries) {
    const { reading } = table;
    const ageIn = bounded(table, table.column('age'), 0, MOST_AGE + 20, 'whole');
    const yearIn = bounded(table, table.column('year'), FIRST_YEAR, LAST_YEAR, 'whole');
    const rowSexIn = choices(table, table.column('sex'), SEXES, 'male or female');
    const title = table.titles.join(' ');
    if (/cohort|year of birth/i.test(title) && table.has('year'))
      throw unsupported('This table is by year of birth. Use one by calendar year.');
    const found = table.has('qx') ? [{ column: table.column('qx')!, sex: sexIn(title) }] : columnsBySex(table);
    const tables = new Map<Sex | undefined, MortalityTable>();
    const columns = found.map((each) => {
      const header = table.headers[each.column]!;
      const per = /‰|mille|1,?000/.test(header) ? 1_000 : header.includes('%') ? 100 : 1;
      return { ...each, per, rateIn: bounded(table, each.column, 0, 1_000) };
    });
    for (const row of table.rows) {
      const [age, year = 0, rowSex] = [ageIn(row, 'needed'), yearIn(row, 'needed'), rowSexIn(row, 'needed')];
      for (const { column, per, rateIn, ...ofColumn } of columns) {
        const [given, sex] = [rateIn(row), rowSex ?? ofColumn.sex];
        if (age === undefined || given === undefined) continue;
        const rate = given / (textOf(row.cells[column]).includes('%') ? 100 : per);
        const { rates } = getOrAdd(tables, sex, (): MortalityTable => ({
          place: reading.place,
          sex,
          rates: new Map(),
        }));
        const byAge = getOrAdd(rates, year, () => new Map<number, number>());
        if (rate > 1)
          reading.fault(
            row,
            column,
            `${given} is not a probability. For rates per thousand, put "per 1000" in brackets in the header.`,
          );
        if (byAge.has(age)) reading.fault(row, undefined, `Age ${age} is given twice.`);
        byAge.set(age, rate);
      }
    }
    for (const each of tables.values()) {
      entries.mortality.push(each);
      reading.note(
        `Mortality of ${each.sex ? `${each.sex}s` : 'either sex'}${each.rates.has(0) ? '' : `, for ${each.rates.size} calendar years`}.`,
      );
    }
    reading.note('A mortality table is not stored. It gives flows when it is imported with a list of annuitants.');
  },
};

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
