import { retyped } from '../portfolio/recording.js';
import * as e from '../support/events.js';
import { given, refusalOf } from '../support/given.js';

// The strip pays 1,000,000 in 730 days from DAY, and a curve's first year has 365 days, so values are plain powers of e.
const [BEFORE, DAY, NEXT] = ['2024-12-31', '2025-01-01', '2025-01-02'];
const start = (...events) =>
  given(e.opened(), e.bond('Z', 0, '2027-01-01'), e.statement('2024-12-01', '0', { Z: '1000000' }), ...events);
const withdrawn = (date) => e.event('curve.withdrawn', { curve: 'USD', date });
const named = (id, event, source) => ({ ...event, id, source });
const quoteAt = (date, yieldPct, days = 730) => e.quote('Z', date, 100 * Math.exp((-yieldPct * days) / 36_500));
const spreadBp = (book) => book.positions().positions[0].spreadBp;

function expectValued(book, date, ratePct, days = 730) {
  expect(book.risk().date).toBe(date);
  expect(book.risk().assets.value).toBeCloseTo(1e6 * Math.exp((-ratePct * days) / 36_500), 5);
}

describe('the valuation curve', () => {
  test('is the last of the latest date, and a late one is only history', () => {
    const book = start(e.curveOn(DAY, 4), e.curveOn(DAY, -1), e.curveOn(BEFORE, 9));
    expectValued(book, DAY, -1);
    expect(book.risk({ asOf: BEFORE }).assets.value).toBeCloseTo(1e6 * Math.exp((-0.09 * 731) / 365), 5);
  });

  test('goes back when its date is withdrawn, and can be published again', () => {
    const book = start(e.curveOn(DAY, 4), e.curveOn(NEXT, 5), e.curveOn(NEXT, 6));
    expectValued(book, NEXT, 6, 729);
    expectValued(book.when(withdrawn(NEXT)), DAY, 4);
    expectValued(book.when(e.curveOn(NEXT, 7)), NEXT, 7, 729);
  });

  test('takes back a maturity when the date that paid it is withdrawn', () => {
    const book = start(e.curveOn(DAY), quoteAt(DAY, 5), e.curveOn('2027-01-01'));
    expect(book.cash).toBe('1000000');
    expectValued(book.when(withdrawn('2027-01-01')), DAY, 5);
  });

  test('is not displaced by the correction of an earlier tick', () => {
    expectValued(start(named('c', e.curveOn(DAY, 4)), e.curveOn(DAY, 5), e.curveOn(DAY, 3, { corrects: 'c' })), DAY, 5);
  });

  test('moves with a correction of its date, which can be corrected in turn', () => {
    const book = start(named('c', e.curveOn(NEXT, 4)), named('d', e.curveOn(DAY, 4, { corrects: 'c' })));
    expectValued(book, DAY, 4);
    expectValued(book.when(e.curveOn(DAY, 2, { corrects: 'd' })), DAY, 2);
  });

  test('is corrected by its own source where two sources share an id', () => {
    const book = start(named('c', e.curveOn(DAY, 4), 'a'), named('c', e.curveOn(DAY, 5), 'b'));
    const correction = e.curveOn(DAY, 6, { corrects: 'c' });
    expect(refusalOf(() => book.when(correction)).code).toBe('ambiguous-publication');
    expectValued(book.when(named('d', correction, 'a')), DAY, 5);
    expectValued(book.when(named('d', correction, 'b')), DAY, 6);
  });
});

describe('a quote at a yield of 6%', () => {
  const [quote, first] = [quoteAt(DAY, 6), named('c', e.curveOn(DAY, 4))];

  test.each([
    ["its day's last curve before it", [e.curveOn(DAY, 3), e.curveOn(DAY, 4), quote, e.curveOn(DAY, 5)], 200],
    ["its day's first curve after it", [e.curveOn(BEFORE, 1), quote, e.curveOn(DAY, 4), e.curveOn(DAY, 5)], 200],
    ["its day's curve that comes late", [e.curveOn(BEFORE, 1), e.curveOn(NEXT, 2), quote, first], 200],
    ["an earlier curve, at that curve's date", [e.curveOn(BEFORE, 1), quote, e.curveOn(NEXT)], (600 * 730) / 731 - 100],
    ['the correction of its curve', [first, quote, e.curveOn(DAY, 5), e.curveOn(DAY, 3, { corrects: 'c' })], 300],
    ['what replaces its withdrawn curve', [e.curveOn(BEFORE), first, quote, withdrawn(DAY), e.curveOn(DAY, 1)], 500],
    ['its curve, whatever earlier quote comes late', [e.curveOn(BEFORE), first, quote, quoteAt(BEFORE, 9)], 200],
    ['its curve, in place of a quote of the same day', [first, quoteAt(DAY, 9), quote], 200],
  ])('is fitted on %s', (_curve, events, expected) => {
    const book = start();
    for (const event of events) book.when(event).risk();
    expect(spreadBp(book)).toBeCloseTo(expected, 7);
  });

  test('sets a spread that holds while rates move', () => {
    expectValued(start(first, quote, e.curveOn(NEXT, 1)), NEXT, 3, 729);
  });

  test('is fitted again when the terms are corrected', () => {
    const book = start(first, quote);
    expect(spreadBp(book)).toBeCloseTo(200, 7);
    expect(spreadBp(book.when(retyped('instrument.corrected', e.bond('Z', 0, '2026-01-01'))))).toBeCloseTo(800, 7);
  });
});

describe('a bond that is called a year early', () => {
  const called = (price) => e.event('instrument.redeemed', { instrument: 'Z', date: '2026-01-01', price });

  test('keeps the spread of a quote from before the call', () => {
    expectValued(start(e.curveOn(DAY), quoteAt(DAY, 6), called('100')), DAY, 6, 365);
  });

  test.each([
    ['sent again', '100'],
    ['corrected', '1000'],
  ])('is still worth a quote from after the call when the call is %s', (_how, firstPrice) => {
    expectValued(start(e.curveOn(DAY), called(firstPrice), quoteAt(DAY, 5, 365), called('100')), DAY, 5, 365);
  });
});

test('a quote that no spread fits refuses each read, until the bond is no longer held', () => {
  const book = given(e.opened(), e.bond('gilt', 8, '2030-01-05', { exDividendDays: 7 }), e.curveOn('2024-12-20'));
  book.when(e.trade('T1', 'gilt', '1000', '1', '2024-12-20'), e.quote('gilt', DAY, '0.01')).risk();
  // Ex-dividend, the accrued interest is negative by more than the price.
  book.when(e.curveOn(DAY));
  expect([1, 2].map(() => refusalOf(() => book.risk()).code)).toEqual(['quote-not-fitted', 'quote-not-fitted']);
  expect(book.when(e.cancel('T1')).risk().assets.value).toBe(0);
});

describe('separate curves', () => {
  const split = (...events) =>
    given(e.opened({ liabilityCurve: 'AA', swapCurve: 'OIS' }), e.curveOn(DAY, 4), ...events);
  const owed = e.liabilities(DAY, { '2027-01-01': '1000' }, { spreadBp: 50 });

  test('discount the liabilities and the swaps, and do not move the valuation date', () => {
    const book = split(owed, e.swap('S', 3.6, DAY, '2026-01-01'), e.trade('T1', 'S', '1000', undefined, DAY));
    book.when(
      e.curveOn(DAY, 5, { curve: 'AA' }),
      e.curveOn(DAY, 2, { curve: 'OIS' }),
      e.curveOn(NEXT, 9, { curve: 'AA' }),
    );
    const { date, assets, liabilities } = book.risk();
    expect(date).toBe(DAY);
    expect(liabilities.value).toBeCloseTo(1000 * Math.exp(-0.11), 8);
    expect(assets.value).toBeCloseTo(1036.5 * Math.exp(-0.02) - 1000, 8);
    expect(assets.dv01).toBeCloseTo(0.10365 * Math.exp(-0.02), 10);
  });

  test('are needed only once something is valued on them', () => {
    const book = split();
    expect(book.risk().surplus).toBe(0);
    expect(refusalOf(() => book.when(owed).risk())).toMatchObject({
      code: 'no-curve',
      message: expect.stringMatching(/"AA"/),
    });
  });
});
