import { proposalSchema } from '#optimizer';
import {
  bond,
  curveOn,
  deposit,
  event,
  liabilities,
  opened,
  policy,
  statement,
  swap,
  trade,
} from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import {
  aiming,
  discount,
  expectBooksAsProposed,
  fillsOf,
  forEachSolver,
  fund,
  inYears,
  proposed,
  quantitiesIn,
  strip,
  TODAY,
} from './support.js';

const owing = (amount, years = 10) => liabilities(TODAY, { [inYears(years)]: amount });
const offer = (years, costBp, more = {}) => ({ instrument: `Z${years}`, costBp, ...more });
const BAND = { durationGap: 0.1 };

forEachSolver('$name', (solver) => {
  /** The trades proposed for a book, once booking them is seen to meet the targets. */
  function traded(scene, targets, universe) {
    const draft = proposed(scene.when(aiming(targets, universe)), solver);
    expectBooksAsProposed(scene, draft, targets);
    return quantitiesIn(draft);
  }
  const cashOnly = (...events) => fund(strip(10), strip(20), deposit(TODAY, '1000000'), owing('1000000'), ...events);

  describe('bonds', () => {
    test('one strip closes a gap at the price, cost and bound worked out by hand', () => {
      const draft = proposed(cashOnly(aiming(BAND, [offer(10, 5)])), solver);
      // 10 × DF × (1,000,000 − q) = 0.1 × (1,000,000 − 0.0005 × DF × q)
      const least = (10 * discount(10) * 1e6 - 1e5) / (discount(10) * (10 - 0.1 * 0.0005));
      expect(Math.ceil(least / 1000) * 1000).toBe(986_000);
      expect(draft.trades).toEqual([
        { instrument: 'Z10', quantity: '986000', price: expect.any(String), cost: 330.47 },
      ]);
      expect(Number(draft.trades[0].price)).toBeCloseTo(100 * discount(10), 6);
      expect(draft.lowerBound).toBeCloseTo(0.0005 * discount(10) * least, 6);
      expect(proposalSchema.parse({ ...draft, id: 'P-1', engine: '1' })).toMatchObject(draft);
    });

    test('the cheaper duration is bought up to the last whole lot under its cap', () => {
      const scene = cashOnly();
      expect(traded(scene, BAND, [offer(10, 5), offer(20, 5, { maxQuantity: '300500' })]).Z20).toBe('300000');
    });

    test('a position above its cap stays, and does not grow', () => {
      const scene = cashOnly(statement(TODAY, '800000', { Z20: '400000' }));
      expect(Object.keys(traded(scene, BAND, [offer(10, 5), offer(20, 1, { maxQuantity: '100000' })]))).toEqual([
        'Z10',
      ]);
    });

    test('an odd position is sold whole', () => {
      const scene = fund(strip(10), statement(TODAY, '0', { Z10: '2500.75' }));
      expect(traded(scene, { durationGap: 0 }, [offer(10, 5)])).toEqual({ Z10: '-2500.75' });
    });

    test('an odd position is not sold whole and partly bought back', () => {
      // Only a position of exactly 1,000 is inside the band.
      const scene = fund(strip(10), statement(TODAY, '1000', { Z10: '2500' }), owing('1000'));
      expect(proposed(scene.when(aiming(BAND, [offer(10, 5)])), solver).status).toBe('infeasible');
    });

    test('what is not held is never sold', () => {
      const scene = fund(strip(10), strip(20), statement(TODAY, '0', { Z20: '1000000' }), aiming(BAND, [offer(10, 5)]));
      expect(proposed(scene, solver)).toMatchObject({ status: 'infeasible', trades: [] });
    });

    test('a purchase is paid for by a sale where cash would go below zero', () => {
      const scene = cashOnly(strip(1), statement(TODAY, '0', { Z1: '1000000' }));
      expect(traded(scene, BAND, [offer(1, 1), offer(10, 5)]).Z1).toMatch(/^-/);
    });

    test('costs that round up do not leave cash a cent short', () => {
      // The lot is worth 670.3200 and costs 0.3352, so cash of 670.6553 pays for it only until the cost is rounded.
      const scene = fund(strip(10), strip(20), deposit(TODAY, '670.6553'), owing('1000'));
      const universe = [offer(10, 5), offer(20, 50, { lot: '1' })];
      expect(Object.keys(traded(scene, BAND, universe))).toEqual(['Z20']);
    });

    test('an overdraft is cleared, though the policy has no cash target', () => {
      const scene = fund(strip(10), statement(TODAY, '-10000', { Z10: '100000' }));
      expect(traded(scene, {}, [offer(10, 5)])).toEqual({ Z10: '-15000' });
    });

    test('matured and redeemed entries are passed over', () => {
      const redeemed = event('instrument.redeemed', { instrument: 'Z20', date: TODAY, price: '40' });
      const scene = cashOnly(bond('OLD', 5, TODAY), redeemed);
      const universe = [{ instrument: 'OLD', costBp: 0 }, offer(20, 1), offer(10, 5)];
      expect(traded(scene, BAND, universe)).toEqual({ Z10: '986000' });
    });

    test('trades that cost nothing are no larger than they need be', () => {
      const scene = cashOnly(aiming(BAND, [offer(10, 0)]));
      expect(proposed(scene, solver)).toMatchObject({
        cost: 0,
        lowerBound: 0,
        binding: [],
        trades: [{ quantity: '986000' }],
      });
    });

    test('costs in yen are whole yen', () => {
      const yen = { currency: 'JPY' };
      const scene = given(
        opened(yen),
        curveOn(TODAY, 4, yen),
        strip(10, yen),
        deposit(TODAY, '1000000'),
        owing('1000000'),
      );
      const draft = proposed(scene.when(aiming(BAND, [offer(10, 5)])), solver);
      expect(draft.trades).toMatchObject([{ quantity: '986000', cost: 330 }]);
      expectBooksAsProposed(scene, draft, BAND);
    });

    test('the buyer of an ex-dividend bond neither gets nor pays for the next coupon', () => {
      const gilt = bond('EX', 6, '2027-01-05', { frequency: 1, exDividendDays: 7 });
      const scene = fund(
        gilt,
        deposit(TODAY, '2000000'),
        owing('1000000', 2),
        aiming(BAND, [{ instrument: 'EX', costBp: 10 }]),
      );
      const draft = proposed(scene, solver);
      const dirty = 6 * discount(369 / 365) + 106 * discount(734 / 365);
      const [{ price, quantity, cost }] = draft.trades;
      expect(Number(price)).toBeCloseTo(dirty + (6 * 4) / 366, 6);
      expect(cost).toBeCloseTo((quantity * dirty) / 100 / 1000, 2);
      expectBooksAsProposed(scene, draft, BAND);
    });

    test('the seller of an ex-dividend bond keeps the next coupon', () => {
      const gilt = bond('EX', 6, '2027-01-05', { frequency: 1, exDividendDays: 7 });
      const scene = fund(gilt, statement('2024-12-01', '0', { EX: '1000000' }));
      expect(traded(scene, { durationGap: 0.001 }, [{ instrument: 'EX', costBp: 10 }])).toEqual({ EX: '-1000000' });
      expect(scene.cashflows()).toMatchObject([{ date: '2025-01-05', assets: '60000' }]);
    });
  });

  describe('swaps', () => {
    const tenYear = (maxQuantity?) => [{ swap: '10Y', costBp: 4, lot: '10000', maxQuantity }];
    const earlier = (quantity, more = { offeredAs: '10Y' }, maturity = '2025-06-01') => [
      swap('S', 4, '2024-06-01', maturity, more),
      curveOn('2024-06-01'),
      trade('s', 'S', quantity, undefined, '2024-06-01'),
    ];

    test('a new swap is at par on the swap curve, and costs a share of its notional', () => {
      const scene = given(opened({ swapCurve: 'SOFR' }), curveOn(TODAY), curveOn(TODAY, 3, { curve: 'SOFR' }));
      const draft = proposed(scene.when(deposit(TODAY, '1000000'), owing('1000000'), aiming(BAND, tenYear())), solver);
      const days = Array.from({ length: 11 }, (_, year) => (Date.UTC(2025 + year) - Date.UTC(2025)) / 86_400_000);
      const factor = (day) => Math.exp((-0.03 * day) / 365);
      const annuity = days.slice(1).reduce((sum, day, year) => sum + ((day - days[year]) / 360) * factor(day), 0);
      expect(draft.instruments).toMatchObject([{ kind: 'swap', start: TODAY, maturity: '2035-01-01' }]);
      expect(draft.instruments[0].fixedPct).toBeCloseTo((100 * (1 - factor(days[10]))) / annuity, 7);
      expect(draft.trades[0]).not.toHaveProperty('price');
      expect(draft.cost).toBeCloseTo(draft.trades[0].quantity * 0.0004, 2);
      expectBooksAsProposed(scene, draft, BAND);
    });

    test('a fund that is too long pays fixed', () => {
      const scene = fund(strip(10), statement(TODAY, '10000', { Z10: '1000000' }));
      expect(Object.values(traded(scene, BAND, tenYear()))).toEqual([expect.stringMatching(/^-\d+0000$/)]);
    });

    // About 800,000 of notional closes the gap.
    test.each([
      ['a live swap from the entry uses its cap', earlier('500000'), 'infeasible'],
      ['the same tenor in months is the same entry', earlier('500000', { offeredAs: '120M' }), 'infeasible'],
      ['a swap from elsewhere does not use the cap', earlier('500000', {}), 'proposed'],
      ['a matured swap does not use the cap', earlier('500000', undefined, '2024-12-01'), 'proposed'],
      ['a net notional past the cap on the other side may come back', earlier('-1500000'), 'proposed'],
    ])('%s', (_name, events, status) => {
      expect(proposed(cashOnly(events, aiming(BAND, tenYear('1000000'))), solver).status).toBe(status);
    });

    test('after fills nothing is needed, and a later need uses the same swap and what is left of its cap', () => {
      const scene = cashOnly(aiming(BAND, tenYear('1000000')));
      const first = proposed(scene, solver);
      expect(proposed(scene.when(fillsOf(first)), solver).status).toBe('unneeded');
      const second = proposed(scene.when(owing('1100000')), solver);
      expect(second).toMatchObject({ instruments: [], trades: [{ instrument: first.trades[0].instrument }] });
      expectBooksAsProposed(scene, second, BAND);
      expect(proposed(scene.when(owing('1400000')), solver).status).toBe('infeasible');
    });
  });

  describe('targets', () => {
    test('a band defaults to half its limit', () => {
      expect(quantitiesIn(proposed(cashOnly(policy({ durationGap: 0.2 }, [offer(10, 5)])), solver))).toEqual({
        Z10: '986000',
      });
    });

    test('convexity defaults to its limit plus one', () => {
      // 100 × DF × (q − 1,000,000) ≥ 1 × 999,660 gives 1,014,913.
      const scene = cashOnly(policy({ minConvexityGap: 0 }, [offer(10, 5)]));
      expect(quantitiesIn(proposed(scene, solver))).toEqual({ Z10: '1015000' });
    });

    test('cash defaults to its limit plus half a percent of assets', () => {
      // (10,000 + 0.005 × 670,320) ÷ (0.67032 × 0.9995) is 19,928.
      const scene = fund(
        strip(10),
        statement(TODAY, '0', { Z10: '1000000' }),
        policy({ minCash: '10000' }, [offer(10, 5)]),
      );
      expect(quantitiesIn(proposed(scene, solver))).toEqual({ Z10: '-20000' });
    });

    test('nothing is proposed while the targets hold', () => {
      const scene = cashOnly(aiming({ durationGap: 7 }, [offer(10, 5)]));
      const risk = scene.risk();
      const nothing = { cost: 0, lowerBound: 0, trades: [], instruments: [], binding: [], conflict: [] };
      expect(proposed(scene, solver)).toMatchObject({ status: 'unneeded', before: risk, after: risk, ...nothing });
    });
  });

  test.each([
    ['no-policy', () => cashOnly()],
    ['no-assets', () => fund(owing('1000'), aiming(BAND, []))],
    ['no-curve', () => given(opened(), deposit(TODAY, '1'), aiming(BAND, []))],
    ['statement-after-valuation', () => cashOnly(statement('2025-01-02', '1000'), aiming(BAND, []))],
  ])('a book that cannot be traded is refused as %s', (code, scene) => {
    expect(refusalOf(() => proposed(scene(), solver)).code).toBe(code);
  });
});
