import { getOrAdd } from '#basics';
import { FIRST_YEAR, LAST_YEAR } from '#market';
import { choices } from '../../tables/columns.js';
import { keyOf } from '../../tables/fields.js';
import { bounded } from '../../tables/number-columns.js';
import { textOf, unsupported } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { MortalityTable, Sex } from '../entries.js';
import type { Layout } from './layout.js';

export const MOST_AGE = 130;
export const SEXES: [RegExp, Sex][] = [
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
