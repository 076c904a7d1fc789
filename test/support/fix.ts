/** Frames fields written as "35=8|49=X", as the FIX 4.4 session layer says: a length, then a sum of the bytes. */
export function framed(fields, { version = 'FIX.4.4', encoding = 'utf8' } = {}) {
  const body = Buffer.from(`${fields}|`.replaceAll('|', '\x01'), encoding);
  const summed = Buffer.concat([Buffer.from(`8=${version}\x019=${body.length}\x01`), body]);
  const sum = summed.reduce((total, byte) => (total + byte) & 0xff, 0);
  return `${summed.toString(encoding)}10=${`00${sum}`.slice(-3)}\x01`;
}

export const piped = (message) => message.replaceAll('\x01', '|');

// Apple's CUSIP and ISIN, the pair that descriptions of ISO 6166 work through.
export const [CUSIP, ISIN] = ['037833100', 'US0378331005'];

const FILL = {
  49: 'BROKER',
  56: 'DESK',
  34: 2,
  52: '20240102-15:00:00',
  37: 'O1',
  17: 'E1',
  150: 'F',
  39: 2,
  1: 'fund',
  22: 1,
  48: CUSIP,
  54: 1,
  32: 1000000,
  31: '99.5',
  15: 'USD',
  75: '20240102',
  64: '20240103',
};

/** An ExecutionReport of a purchase. A tag set to undefined is left out. */
export function report(tags = {}, more = '', options = {}) {
  const fields = Object.entries({ ...FILL, ...tags }).filter(([, value]) => value !== undefined);
  return framed(['35=8', ...fields.map(([tag, value]) => `${tag}=${value}`)].join('|') + more, options);
}

export const heartbeat = framed('35=0|49=BROKER|56=DESK|34=1|52=20240102-14:59:30');
