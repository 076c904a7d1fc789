import { bond, curveOn, liabilities, opened, policy, statement } from './events.js';

/** A fund whose bonds are too short for its pensions, with the means to mend that. */
export function smallFund(portfolio = 'fund', policyFields = {}, date = '2024-01-02') {
  const year = Number(date.slice(0, 4));
  const universe = [
    { instrument: 'SHORT', costBp: 1 },
    { instrument: 'LONG', costBp: 4, maxQuantity: '2000000' },
    { swap: '30Y', costBp: 10, lot: '10000' },
  ];
  return [
    curveOn(date),
    bond('SHORT', 4, `${year + 2}-02-15`),
    bond('LONG', 4, `${year + 25}-02-15`),
    opened({ portfolio }),
    statement(date, '500000', { SHORT: '10000000' }, { portfolio }),
    liabilities(date, { [`${year + 10}-01-02`]: '6000000', [`${year + 20}-01-02`]: '9000000' }, { portfolio }),
    policy({ durationGap: 0.5 }, universe, { portfolio, ...policyFields }),
  ];
}

/** The trades that fill a proposal as it was proposed. */
export function fillsOf({ id, portfolio, date, trades }) {
  return trades.map(({ instrument, quantity, price, cost }, index) => ({
    type: 'trade.booked',
    data: {
      portfolio,
      tradeId: `${id}-${index}`,
      instrument,
      quantity,
      price,
      fees: cost,
      tradeDate: date,
      proposal: id,
    },
  }));
}
