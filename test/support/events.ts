// Events for the portfolio "fund" on the curve "USD". Each takes other fields, or overrides, as its last argument.

export const event = (type, data) => ({ type, data });

export const opened = (more = {}) =>
  event('portfolio.opened', { portfolio: 'fund', currency: 'USD', curve: 'USD', ...more });

/** A flat curve of continuously compounded zero rates. */
export const curveOn = (date, ratePct = 4, more = {}) =>
  event('curve.published', {
    curve: 'USD',
    currency: 'USD',
    date,
    kind: 'zero',
    compounding: 'continuous',
    points: [{ tenor: '1Y', ratePct }],
    ...more,
  });

export const bond = (instrument, couponPct, maturity, more = {}) =>
  event('instrument.defined', { instrument, kind: 'bond', currency: 'USD', couponPct, maturity, ...more });

export const swap = (instrument, fixedPct, start, maturity, more = {}) =>
  event('instrument.defined', { instrument, kind: 'swap', currency: 'USD', fixedPct, start, maturity, ...more });

export const quote = (instrument, date, price) => event('price.quoted', { instrument, date, price });

export const statement = (date, cash, quantities = {}, more = {}) =>
  event('holdings.stated', {
    portfolio: 'fund',
    date,
    cash,
    positions: Object.entries(quantities).map(([instrument, quantity]) => ({ instrument, quantity })),
    ...more,
  });

export const trade = (tradeId, instrument, quantity, price, tradeDate, more = {}) =>
  event('trade.booked', { portfolio: 'fund', tradeId, instrument, quantity, price, tradeDate, ...more });

export const cancel = (tradeId, more = {}) => event('trade.cancelled', { portfolio: 'fund', tradeId, ...more });

export const deposit = (date, amount, more = {}) => event('cash.moved', { portfolio: 'fund', date, amount, ...more });

export const liabilities = (date, amountsByDate, more = {}) =>
  event('liabilities.set', {
    portfolio: 'fund',
    block: 'pensions',
    date,
    cashflows: Object.entries(amountsByDate).map(([date, amount]) => ({ date, amount })),
    ...more,
  });

export const policy = (limits, universe = [], more = {}) =>
  event('policy.set', { portfolio: 'fund', limits, universe, ...more });

export const defined = (instrument, kind, terms) =>
  event('instrument.defined', { instrument, kind, currency: 'USD', ...terms });

export const future = (instrument, delivery, bonds, more = {}) =>
  defined(instrument, 'bondFuture', {
    ...{ delivery, faceValue: '100000', factorRule: 'cme-quarter' },
    basket: bonds.map((id) => ({ instrument: id })),
    ...more,
  });

export const bondOption = (instrument, underlying, right, strike, expiry, more = {}) =>
  defined(instrument, 'bondOption', { underlying, right, strike, expiry, faceValue: '100000', volPct: 9, ...more });

export const swaption = (instrument, right, strikePct, expiry, maturity, more = {}) =>
  defined(instrument, 'swaption', { right, strikePct, expiry, maturity, faceValue: '100000', volBp: 90, ...more });

/** It can be called at par on each anniversary of its maturity, from a year on. */
export function callable(instrument, couponPct, maturity, firstCallYear, more = {}) {
  const calls = Array.from({ length: parseInt(maturity) - firstCallYear }, (_call, index) => ({
    date: `${firstCallYear + index}${maturity.slice(4)}`,
    price: '100',
  }));
  return bond(instrument, couponPct, maturity, { calls, volBp: 90, ...more });
}

export const pool = (instrument, start, maturity, more = {}) =>
  defined(instrument, 'passThrough', {
    ...{ start, maturity, couponPct: 5, mortgagePct: 5.5, refinancingSpreadBp: 150 },
    prepayment: { leastPct: 6, mostPct: 50, midpointBp: 100, widthBp: 40 },
    ...more,
  });

export const factor = (instrument, date, factor) => event('factor.published', { instrument, date, factor });

export const surface = (date, volBp, more = {}) =>
  event('volatility.published', { surface: 'V', currency: 'USD', date, points: [{ expiry: '1Y', volBp }], ...more });

export const annuities = (date, accountValue, maturity, more = {}) =>
  event('liabilities.modelled', {
    ...{ portfolio: 'fund', block: 'deferred', kind: 'deferredAnnuity', date, accountValue, maturity },
    guaranteedPct: 3,
    surrenders: { leastPct: 3, mostPct: 35, midpointBp: 200, widthBp: 60 },
    ...more,
  });
