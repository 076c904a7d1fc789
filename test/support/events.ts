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
