import { counted, Decimal, decimalText, Refusal, shown, ZERO } from '#basics';
import { parseDay } from '#market';
import { fixTexts } from './log.js';
import { type FixFields, parseFix } from './message.js';
import { namesOfSecurity } from './security-id.js';

const TAGS = {
  Account: 1,
  ClOrdID: 11,
  Commission: 12,
  CommType: 13,
  Currency: 15,
  ExecID: 17,
  ExecRefID: 19,
  ExecTransType: 20,
  SecurityIDSource: 22,
  LastPx: 31,
  LastQty: 32,
  MsgType: 35,
  OrigClOrdID: 41,
  SecurityID: 48,
  SenderCompID: 49,
  Side: 54,
  TransactTime: 60,
  SettlType: 63,
  SettlDate: 64,
  TradeDate: 75,
  SettlCurrency: 120,
  MiscFeeAmt: 137,
  MiscFeeCurr: 138,
  ExecType: 150,
  XmlData: 213,
  Factor: 228,
  PriceType: 423,
  MultiLegReportingType: 442,
  CommCurrency: 479,
  LastParPx: 669,
  QtyType: 854,
  MiscFeeBasis: 891,
};
type FieldName = keyof typeof TAGS;

const ID_SOURCES = ['1', '4'];
const SIGNS = new Map(Object.entries({ 1: 1, 2: -1, 5: -1, 6: -1 }));

// Every ExecType of FIX 4.4 that reports on an order, not on a trade.
const ORDER_NEWS = /^[03-9A-EI]$/;

/** The economics of a fill or of its correction. */
export interface FixTrade {
  /** The id that was sent, then the security's other names. */
  securityIds: string[];
  /** Every currency that the report names. */
  currencies: string[];
  quantity: string;
  price: string;
  fees: string;
  tradeDate: string;
  /** If not, the date is that of the report, which for a correction is not the trade's. */
  isTradeDateStated: boolean;
  /** Nothing if the report does not say. */
  settlement: { date: string } | 'same-day' | undefined;
  /** The order's id, then the one that it had before it was replaced. */
  clientOrderIds: string[];
}

/** An ExecutionReport that changes the book. With `refersTo` it corrects an execution, or with no `trade` busts it. */
export interface Execution {
  sender: string;
  executionId: string;
  account: string;
  refersTo: string | undefined;
  /** The CUSIP or ISIN that a bust names, if it names one, then the security's other names. */
  bustedIds: string[];
  trade: FixTrade | undefined;
}

class Report {
  constructor(private readonly fields: FixFields) {}

  all(name: FieldName): string[] {
    return this.fields.filter(([tag]) => tag === TAGS[name]).map(([, value]) => value);
  }

  optional(name: FieldName): string | undefined {
    const values = this.all(name);
    if (values.length > 1) throw this.fault(name, 'is given more than once.');
    return values[0];
  }

  text(name: FieldName): string {
    const value = this.optional(name);
    if (!value) throw this.fault(name, 'is missing.');
    return value;
  }

  decimal(name: FieldName, value = this.text(name)): Decimal {
    if (/^-?(\d{1,18}(\.\d{0,20})?|\.\d{1,20})$/.test(value)) return new Decimal(value);
    throw this.fault(name, `is ${shown(value)}, which is not a decimal.`);
  }

  date(name: FieldName): string {
    const date = this.text(name).replace(/^(\d{4})(\d\d)(\d\d)(-\d\d:.*)?$/, '$1-$2-$3');
    if (parseDay(date) !== undefined) return date;
    throw this.fault(name, `is ${shown(this.text(name))}, which is not a date of the form YYYYMMDD.`);
  }

  fault(name: FieldName, why: string): Refusal {
    return Refusal.at(`${TAGS[name]}`, 'bad-fix', `${name} (${TAGS[name]}) ${why}`);
  }
}

function priceOf(report: Report): Decimal {
  const type = report.optional('PriceType') ?? '1';
  if (type === '1') return report.decimal('LastPx');
  if (report.optional('LastParPx') !== undefined) return report.decimal('LastParPx');
  throw report.fault('PriceType', `is ${shown(type)}. Send a price in percent of par (1), or add LastParPx (669).`);
}

function feesOf(report: Report, face: Decimal, price: Decimal): Decimal {
  let fees = ZERO;
  if (report.optional('Commission') !== undefined && !report.decimal('Commission').eq(0)) {
    // FIX gives a percentage as a fraction: 0.05 is 5%.
    const bases = { 1: face, 2: face.times(price).div(100), 3: new Decimal(1) };
    const per = new Map(Object.entries(bases)).get(report.text('CommType'));
    if (!per) throw report.fault('CommType', 'must be 1 (per unit), 2 (a share of the principal) or 3 (absolute).');
    fees = report.decimal('Commission').times(per);
  }
  if (report.all('MiscFeeBasis').some((basis) => basis !== '0'))
    throw report.fault('MiscFeeBasis', 'must be 0 (absolute).');
  return report.all('MiscFeeAmt').reduce((sum, amount) => sum.plus(report.decimal('MiscFeeAmt', amount)), fees);
}

function settlementOf(report: Report): FixTrade['settlement'] {
  const type = report.optional('SettlType');
  if (report.optional('SettlDate') !== undefined || (type ?? '1') !== '1') return { date: report.date('SettlDate') };
  return type === undefined ? undefined : 'same-day';
}

function tradeOf(report: Report): FixTrade {
  if (!ID_SOURCES.includes(report.text('SecurityIDSource')))
    throw report.fault('SecurityIDSource', 'must be 1 (CUSIP) or 4 (ISIN).');
  const sign = SIGNS.get(report.text('Side'));
  if (!sign) throw report.fault('Side', 'must be 1 (buy), or 2, 5 or 6 (sell).');
  const [face, price] = [report.decimal('LastQty'), priceOf(report)];
  if (face.lte(0)) throw report.fault('LastQty', 'must be above zero. Side (54) gives the direction.');
  if ((report.optional('QtyType') ?? '0') !== '0')
    throw report.fault('QtyType', 'must be 0: a quantity is an amount of face.');
  if (!report.decimal('Factor', report.optional('Factor') ?? '1').eq(1)) throw report.fault('Factor', 'must be 1.');

  const isDated = report.optional('TradeDate') !== undefined || report.optional('TransactTime') === undefined;
  return {
    securityIds: namesOfSecurity(report.text('SecurityID')),
    currencies: (['Currency', 'SettlCurrency', 'CommCurrency', 'MiscFeeCurr'] as const).flatMap((name) =>
      report.all(name),
    ),
    quantity: decimalText(face.times(sign)),
    price: decimalText(price),
    fees: decimalText(feesOf(report, face, price), 10),
    tradeDate: report.date(isDated ? 'TradeDate' : 'TransactTime'),
    isTradeDateStated: isDated,
    settlement: settlementOf(report),
    clientOrderIds: [...report.all('ClOrdID'), ...report.all('OrigClOrdID')],
  };
}

/** Nothing for a message that moves no position, such as a heartbeat or an order's acknowledgement. */
function executionOf(fields: FixFields): Execution | undefined {
  const report = new Report(fields);
  if (report.text('MsgType') === 'AE')
    throw report.fault('MsgType', 'is a TradeCaptureReport. Send fills as ExecutionReports (8).');
  if (report.text('MsgType') === 'n' && /\W35=(8|AE)\W|ExecRpt|TrdCaptRpt/.test(report.text('XmlData')))
    throw report.fault('XmlData', 'wraps a report. Send the report by itself.');
  if (report.text('MsgType') !== '8') return undefined;
  const type = report.text('ExecType');
  if (type === '1' || type === '2')
    throw report.fault('ExecType', `is ${type}, a fill of FIX 4.2. In FIX 4.4 a fill is F.`);
  if (ORDER_NEWS.test(type)) return undefined;
  if (!['F', 'G', 'H'].includes(type))
    throw report.fault('ExecType', `is ${shown(type)}, which FIX 4.4 does not have.`);
  if (type === 'F' && (report.optional('ExecTransType') ?? '0') !== '0')
    throw report.fault('ExecTransType', 'says that this is no new fill. In FIX 4.4 a correction is G, and a bust H.');
  if (report.optional('MultiLegReportingType') === '3')
    throw report.fault('MultiLegReportingType', 'is 3, a whole multi-leg trade. Send only its legs.');
  const isNamedBust = type === 'H' && ID_SOURCES.includes(report.optional('SecurityIDSource') ?? '');
  return {
    sender: report.text('SenderCompID'),
    executionId: report.text('ExecID'),
    account: report.text('Account'),
    refersTo: type === 'F' ? undefined : report.text('ExecRefID'),
    bustedIds: isNamedBust ? report.all('SecurityID').flatMap(namesOfSecurity) : [],
    trade: type === 'H' ? undefined : tradeOf(report),
  };
}

export interface ReadExecutions {
  executions: Execution[];
  /** The line of each execution, counted from 1. */
  lines: number[];
  /** How many messages move no position. */
  skipped: number;
}

/** Reads one FIX 4.4 message, or a drop-copy log of them. */
export function readExecutions(bytes: Uint8Array, most: number): ReadExecutions {
  const read: ReadExecutions = { executions: [], lines: [], skipped: 0 };
  for (const { text, line } of fixTexts(bytes)) {
    try {
      const execution = executionOf(parseFix(text));
      if (execution) {
        read.executions.push(execution);
        read.lines.push(line);
      } else read.skipped++;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const fault = { index: read.executions.length, path: error.faults[0]?.path ?? '', message: error.message };
      throw new Refusal(error.kind, error.code, `Line ${line}: ${error.message}`, [fault]);
    }
    if (read.executions.length > most) {
      throw new Refusal(
        'too-large',
        'too-many-events',
        `A batch holds at most ${counted(most, 'execution')}. Split this one.`,
      );
    }
  }
  return read;
}
