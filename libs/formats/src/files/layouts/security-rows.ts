import type { Decimal } from '#basics';
import { type Day, dayText } from '#market';
import { choices, type Column, securityIds, texts, usualCase } from '../../tables/columns.js';
import { dates } from '../../tables/date-columns.js';
import type { Field } from '../../tables/fields.js';
import { prices, ratePct } from '../../tables/number-columns.js';
import type { Modelled } from '../../tables/reading.js';
import type { Row } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { Security } from '../entries.js';
import { currencies, FREQUENCIES } from './layout.js';

/** Words in a name, a class or a sector that show flows which are not fixed. */
const NOT_FIXED: [RegExp, string][] = [
  [
    /\b(tips|tii|infl(ation)?|index[ -]?linked|linkers?|i\/l|ilb|oat[e€]?i|btp[e€]?i|dbri|ukti|cpi|rpi)\b/i,
    'Inflation-linked bonds are not supported',
  ],
  [
    /\b(frns?|float(ing|ers?)?|fltg?|variable|var[ .]*(rt|rate)|v\/r|sofr|sonia|euribor|libor|fxd-frn|step[ -]?up)\b/i,
    'Floating-rate bonds are not supported unless an event defines them first',
  ],
  [
    /\b(c?mbs|rmbs|umbs|abs|clo|cmo|tba|remic|pool|gnma|pass[ -]?through|(mortgage|asset)[ -]backed|securiti[sz]ed)\b/i,
    'Securitised bonds are not supported unless an event defines them first',
  ],
  [
    /\b((?<!non[ -])callable|putt?able|convertibles?|perp|perpetual|sinking|amorti[sz]ing)\b/i,
    'Bonds with options or no fixed end are not supported unless an event defines them first',
  ],
];
const OTHER_CLASS =
  /\b(equit(y|ies)|aktien|stocks?|shares?|preferred|funds?|etfs?|futures?|options?|swaps?|forwards?|fx|loans?|real estate|property|commodit(y|ies)|warrants?|derivatives?|repos?)\b/i;

const DAY_COUNTS: [RegExp, string][] = [
  [/^act(ual)? ?\/ ?act(ual)?( \(?(icma|isma)\)?)?$/i, 'ACT/ACT'],
  [/^30 ?\/ ?360( us)?$/i, '30/360'],
  [/^30e ?\/ ?360$/i, '30E/360'],
  [/^act(ual)? ?\/ ?360$/i, 'ACT/360'],
  [/^act(ual)? ?\/ ?365 ?(f|fixed)?$/i, 'ACT/365F'],
];

export function whyNotFixed(words: string): string | undefined {
  return NOT_FIXED.find(([pattern]) => pattern.test(words))?.[1];
}

export function quoteOf(date: Day | undefined, price: Decimal | undefined): Security['quote'] {
  return date === undefined || !price || price.eq(0) ? undefined : { date, price: price.round(12).toString() };
}

/** Reads the security on each row of holdings, trades, prices or terms. */
export class SecurityRows {
  readonly currencyIn: Column<string>;
  readonly priceIn: Column<Decimal>;
  private readonly words: Record<
    'instrument' | 'name' | 'assetClass' | 'sector' | 'couponType' | 'callDate' | 'maturity',
    Column<string>
  >;
  private readonly idIn: Column<string>;
  private readonly isinIn: Column<string>;
  private readonly isinTextIn: Column<string>;
  private readonly terms: Record<string, (row: Row) => string | number | undefined>;

  constructor(private readonly table: Table) {
    const text = (field: Field) => texts(table, table.column(field));
    const day = (field: Field, era: 'past' | 'future') => {
      const dayIn = dates(table, table.column(field), era);
      return (row: Row) => {
        const value = dayIn(row);
        return value === undefined ? undefined : dayText(value);
      };
    };
    const couponIn = ratePct(table, table.column('coupon'));
    this.words = {
      instrument: text('instrument'),
      name: text('name'),
      assetClass: text('assetClass'),
      sector: text('sector'),
      couponType: text('couponType'),
      callDate: text('callDate'),
      maturity: text('maturity'),
    };
    this.idIn = securityIds(table, table.column('instrument'));
    this.isinIn = securityIds(table, table.column('isin'));
    this.isinTextIn = text('isin');
    this.currencyIn = currencies(table);
    this.priceIn = prices(table, table.column('price'));
    this.terms = {
      couponPct: (row) => couponIn(row)?.toNumber(),
      maturity: day('maturity', 'future'),
      frequency: choices(
        table,
        table.column('frequency'),
        [...FREQUENCIES, [/^0$/, undefined]],
        'a number of payments a year',
      ),
      dayCount: choices(table, table.column('dayCount'), DAY_COUNTS, 'ACT/ACT, 30/360, 30E/360, ACT/360 or ACT/365F'),
      accrualStart: day('accrualStart', 'past'),
      firstCoupon: day('firstCoupon', 'past'),
      issuer: text('issuer'),
      sector: this.words.sector,
      rating: text('rating'),
    };
  }

  modelled(row: Row): Modelled | undefined {
    const ids = [this.words.instrument(row), this.isinTextIn(row)].filter((id) => id !== undefined);
    return this.table.reading.findModelled(ids.map(usualCase));
  }

  /** Contracts or original face must not be read from a column that counts something else. */
  checkUnit(row: Row, column: number): void {
    const [unit, header] = [this.modelled(row)?.unit, this.table.headers[column]!];
    const isOther =
      unit === 'original face'
        ? /curr(ent)?[ ._]*(face|par)/i.test(header)
        : unit === 'contracts' && /face|notional|nominal|principal|^par/i.test(header) && !/shares/i.test(header);
    if (!isOther || this.table.mapped('quantity').length > 0) return;
    const message = `The book counts this in ${unit!}. Name the column that does with --map quantity=HEADER.`;
    this.table.reading.fault(row, column, message);
  }

  /** Cash, or a money-market fund that stands for it. Money-market paper has a maturity, and is a bond. */
  isCash(row: Row): boolean {
    const { assetClass, instrument, name, maturity } = this.words;
    if (this.modelled(row)) return false;
    const kind = assetClass(row) ?? '';
    if (/^(cash( collateral.*| balance)?|currency|geldmarkt)$/i.test(kind)) return true;
    if (maturity(row) !== undefined)
      return /money market/i.test(kind) && /\b(fund|fnd|cash|csh)\b/i.test(name(row) ?? '');
    if (/money market|^cash (and |& )?equiv/i.test(kind)) return true;
    return [instrument(row), name(row)].some((text) =>
      /^([a-z]{3}[ _-])?cash([ _-]([a-z]{3}|balance))?$|^us dollars?$/i.test(text ?? ''),
    );
  }

  /** A row of a kind that is not supported is listed, and gives nothing, unless the book has its terms. */
  read(row: Row): Security | undefined {
    const { reading } = this.table;
    const { instrument, name, assetClass, sector, couponType, callDate } = this.words;
    const reason =
      whyNotFixed([name, assetClass, sector, couponType].map((words) => words(row)).join(' ')) ??
      (/^(|no?|false|0)$/i.test(callDate(row) ?? '') ? undefined : whyNotFixed('callable')) ??
      // In a name, the word may be a lender's, or a utility's first mortgage bond.
      (/^mortgages?( related)?$/i.test(assetClass(row) ?? '') ? whyNotFixed('mbs') : undefined) ??
      (OTHER_CLASS.test(assetClass(row) ?? '') ? `It is not a bond, but ${assetClass(row)!}` : undefined);
    if (reason && !this.modelled(row)) {
      reading.leaveOut(row, [instrument(row), name(row)].filter(Boolean).join(' '), reason);
      return undefined;
    }

    const isOneColumn = reading.columns.isin === reading.columns.instrument;
    const isin = isOneColumn ? undefined : this.isinIn(row);
    const ids = [this.idIn(row, isin === undefined ? 'needed' : undefined), isin].filter((id) => id !== undefined);
    const terms: Security['terms'] = {};
    for (const [term, valueIn] of Object.entries(this.terms)) {
      const value = valueIn(row);
      if (value !== undefined) terms[term] = value;
    }
    return ids.length > 0 ? { place: reading.placeOf(row), ids, currency: this.currencyIn(row), terms } : undefined;
  }
}
