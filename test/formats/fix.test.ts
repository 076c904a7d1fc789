import { binaryCloudEvent, readPayload } from '#formats';
import { CUSIP, framed, heartbeat, ISIN, piped, report } from '../support/fix.js';
import { refusalOf } from '../support/given.js';

const read = (log) => readPayload(Buffer.from(log), 100);
const idsIn = (log) => read(log).inputs.map(({ execution }) => execution.executionId);
const tradeOf = (...fields) => read(report(...fields)).inputs[0].execution.trade;
const refusal = (log) => refusalOf(() => read(log)).message;
const [first, second] = [report(), report({ 17: 'E2' })];

test('a fill gives its sender, account and economics', () => {
  expect(read(report({ 54: 2, 11: 'C7' })).inputs).toMatchObject([
    {
      execution: {
        sender: 'BROKER',
        executionId: 'E1',
        account: 'fund',
        trade: {
          quantity: '-1000000',
          price: '99.5',
          fees: '0',
          tradeDate: '2024-01-02',
          settlement: { date: '2024-01-03' },
          clientOrderIds: ['C7'],
        },
      },
    },
  ]);
});

test.each([
  ['lines', `${first}\n${heartbeat}\n${second}\n`],
  ['CRLF and pipes', piped(`${first}\r\n${heartbeat}\r\n\r\n${second}`)],
  ['no separator', first + heartbeat + second],
  ['no last delimiter', [first, heartbeat, second].map((message) => message.slice(0, -1)).join('')],
  ['log prefixes', [first, heartbeat, second].map((each) => `[2024-01-02 15:00:00.128] IN : ${each} (ok)`).join('\n')],
  ['a session name', [first, heartbeat, second].map((each) => `<FIX.4.4:DESK->BROKER> (${each})`).join('\n')],
  ['a byte-order mark', `\ufeff${first}\n${heartbeat}\n${second}`],
  ['UTF-16', Buffer.from(`\ufeff${first}\r\n${heartbeat}\r\n${second}`, 'utf16le')],
  ['a reject that quotes a message', `${first}\n${framed('35=3|49=B|58=Expected 8=FIX.4.4')}\n${second}`],
])('a log with %s gives every fill', (_name, log) => {
  expect([idsIn(log), read(log).skipped]).toEqual([['E1', 'E2'], 1]);
});

test('a data field may hold the delimiter and what looks like a checksum', () => {
  expect(idsIn(report({}, '|354=9|355=a|10=123|') + second)).toEqual(['E1', 'E2']);
});

test.each(['utf8', 'latin1'])('an account in %s keeps its letters', (encoding) => {
  const log = Buffer.from(report({ 1: 'Zürich' }, '', { encoding }), encoding);
  expect(read(log).inputs[0].execution.account).toBe('Zürich');
});

test.each([...'03456789ABCDEI'])('ExecType %s moves no position', (type) => {
  expect(read(report({ 150: type }))).toMatchObject({ inputs: [], skipped: 1 });
});

test.each([
  ['a changed digit', first.replace('99.5', '98.5'), /Line 2: CheckSum/],
  ['a wrong length', first.replace(/9=(\d)(\d)(\d)/, '9=$3$1$2'), /Line 2: BodyLength/],
  ['a lost end', first.slice(0, -30), /cut short/],
  ['a lost start', first.slice(12), /not a whole FIX message/],
  ['both ends lost', first.slice(first.indexOf('35=8'), -10), /not a whole FIX message/],
  ['only its first bytes', '8=FIX', /not a whole FIX message/],
  ['a JSON event', '{"id":"1","type":"trade.booked","data":{}}', /not a whole FIX message/],
  ['a line in UTF-16', Buffer.from(first, 'utf16le').toString(), /not a whole FIX message/],
  ['another delimiter', first.replaceAll('\x01', ';'), /SOH or/],
  ['FIX 4.2', report({}, '', { version: 'FIX.4.2' }), /Only FIX 4.4/],
  ["FIX 4.2's fill", report({ 150: 2 }), /ExecType/],
  ["FIX 4.2's bust", report({ 20: 1, 19: 'E0' }), /ExecTransType/],
  ['an unknown ExecType', report({ 150: 'f' }), /ExecType/],
  ['a trade capture report', framed('35=AE|49=B'), /TradeCaptureReport/],
  ['a wrapped fill', framed(`35=n|49=B|212=${first.length}|213=${first}`), /XmlData/],
  ['a multi-leg summary', report({ 442: 3 }), /MultiLeg/],
  ['a yield as its price', report({ 423: 9 }), /PriceType/],
  ['contracts', report({ 854: 1 }), /QtyType/],
  ['a pool factor', report({ 228: '0.8' }), /Factor/],
  ['a cross', report({ 54: 8 }), /Side/],
  ['a word for a side', report({ 54: 'constructor' }), /Side/],
  ['a word for a commission type', report({ 12: 1, 13: 'constructor' }), /CommType/],
  ['a commission of no type', report({ 12: 1 }), /CommType/],
  ['a fee as a percentage', report({}, '|136=1|137=1|891=2'), /MiscFeeBasis/],
  ['no quantity', report({ 32: 0 }), /LastQty/],
  ['a grouped number', report({ 32: '1,000' }), /LastQty/],
  ['two prices', report({}, '|31=98'), /more than once/],
  ['a SEDOL', report({ 22: 2 }), /SecurityIDSource/],
  ['no account', report({ 1: undefined }), /Account/],
  ['no such day', report({ 75: '20240230' }), /TradeDate/],
  ['T+2 and no date', report({ 63: 3, 64: undefined }), /SettlDate/],
  ['a correction of nothing', report({ 150: 'G' }), /ExecRefID/],
])('a line with %s refuses the log', (_name, line, message) => {
  expect(refusal(`${heartbeat}\n${line}\n${second}`)).toMatch(message);
});

test('no damaged or missing byte loses or alters a fill in silence', () => {
  const log = `${heartbeat}\n${first}\n${second}\n`;
  const outcomeOf = (text) => {
    try {
      return read(text).inputs;
    } catch (error) {
      return error.name;
    }
  };
  for (let at = 0; at < log.length; at++) {
    for (const put of ['', '7', 'x', '\n']) {
      expect(['Refusal', outcomeOf(log)]).toContainEqual(outcomeOf(log.slice(0, at) + put + log.slice(at + 1)));
    }
  }
});

test.each([
  [{ 12: '125.5', 13: 3 }, '', '125.5'],
  [{ 12: '0.0001', 13: 1 }, '', '100'],
  [{ 12: '0.0002', 13: 2 }, '', '199'],
  [{ 12: 10, 13: 3 }, '|136=2|137=1.25|139=1|137=2|139=4', '13.25'],
])('on a million at 99.5, %j%s costs %s', (tags, more, fees) => {
  expect(tradeOf(tags, more).fees).toBe(fees);
});

test('a trade quoted by yield takes its price from LastParPx', () => {
  expect(tradeOf({ 423: 9, 31: '4.1', 669: '98.25' }).price).toBe('98.25');
});

test.each([
  [CUSIP, ISIN],
  ['594918104', 'US5949181045'],
  ['38259P508', 'US38259P5089'],
  ['780087102', 'CA7800871021'],
])('%s and %s name one security', (cusip, isin) => {
  expect(tradeOf({ 48: cusip }).securityIds).toContain(isin);
  expect(tradeOf({ 22: 4, 48: isin }).securityIds).toEqual([isin, cusip]);
});

test.each(['US0378331006', 'GB0002634946'])('%s holds no CUSIP', (isin) => {
  expect(tradeOf({ 22: 4, 48: isin }).securityIds).toEqual([isin]);
});

test.each(['Z%C3%BCrich%201', '"Z%C3%BCrich 1"', 'Z\xc3\xbcrich 1'])('the header ce-id: %s is one id', (id) => {
  expect(binaryCloudEvent({ 'ce-id': id }, 'ce-', Buffer.from('{}'))).toEqual({ id: 'Zürich 1', data: {} });
});
