import type { FileKind } from './options.js';

/** A starting file of each kind. Together they make one small fund that imports as it stands. */
export function templateOf(kind: FileKind): string {
  return `${TEMPLATES[kind].join('\n')}\n`;
}

// A Gompertz law, for the shape alone.
const madeUpMortality = Array.from({ length: 61 }, (_none, step) => {
  const rate = (at60: number) => (step === 60 ? 1 : Math.min(0.7, at60 * 1.1 ** step)).toFixed(5);
  return `${60 + step},${rate(0.007)},${rate(0.005)}`;
});

const TEMPLATES: Record<FileKind, string[]> = {
  curve: [
    'Curve,Currency,Kind,Compounding,Date,Tenor,Rate (%)',
    ...['6M,5.30', '1Y,5.10', '2Y,4.70', '5Y,4.35', '10Y,4.35', '30Y,4.50'].map(
      (point) => `GOVT,USD,par,semiannual,2024-06-28,${point}`,
    ),
  ],
  holdings: [
    'Date,Instrument,Currency,Quantity,Price,Coupon (%),Maturity,Frequency,Day count',
    '2024-06-28,NOTE-2029,USD,6000000,99.50,4.25,2029-06-30,2,ACT/ACT',
    '2024-06-28,BOND-2044,USD,4000000,100.25,4.5,2044-05-15,2,ACT/ACT',
    '2024-06-28,CASH,USD,500000,,,,,',
  ],
  trades: [
    'Trade id,Instrument,Side,Quantity,Price,Trade date,Settle date,Fees',
    'T-1,NOTE-2029,sell,200000,99.50,2024-07-01,2024-07-02,20',
    'T-2,BOND-2044,buy,200000,100-08,2024-07-01,2024-07-02,40',
  ],
  prices: ['Date,Instrument,Price', '2024-06-28,NOTE-2029,99.50', '2024-06-28,BOND-2044,100-08'],
  bonds: [
    'Instrument,Currency,Coupon (%),Maturity,Frequency,Day count,Issuer',
    'BOND-2054,USD,4.625,2054-05-15,2,ACT/ACT,Treasury',
  ],
  liabilities: [
    'Valuation date: 2024-06-28',
    'Date,Pensions,Expenses',
    ...[2025, 2029, 2034, 2039, 2044, 2054].map((year) => `${year}-06-30,2200000,30000`),
  ],
  triangle: [
    'Accident year,12,24,36,48',
    '2020,40000,70000,85000,90000',
    '2021,44000,76000,93000,',
    '2022,47000,83000,,',
    '2023,51000,,,',
  ],
  mortality: ['Made-up rates: put your own table in their place', 'Age,Male,Female', ...madeUpMortality],
  annuitants: [
    'Valuation date: 2024-06-28',
    'Birth date,Sex,Annual amount,Frequency,Start age,Escalation (%)',
    '1955-03-14,male,12000,12,,0',
    '1962-11-02,female,9000,12,65,2',
  ],
  policy: [
    '# Passing a limit is a breach. Gaps are in years.',
    'keyRates: [2Y, 5Y, 10Y, 20Y, 30Y]',
    'limits:',
    '  durationGap: 0.25',
    '  keyRateGap: 0.25',
    '  minCash: 100000',
    '# All that a proposal may trade, with its cost in basis points.',
    'universe:',
    '  - { instrument: NOTE-2029, costBp: 3, lot: 1000 }',
    '  - { instrument: BOND-2044, costBp: 6, lot: 1000 }',
    ...[2, 5, 10, 20, 30].map((years) => `  - { swap: ${years}Y, costBp: 10, lot: 1000 }`),
  ],
};
