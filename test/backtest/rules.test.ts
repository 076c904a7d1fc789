import fc from 'fast-check';
import { dayText, parseDay } from '#market';
import { Book, riskReport } from '#risk';
import { history, PORTFOLIOS, replayed } from '../risk/histories.js';
import * as e from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { codesOf, curveOf, DATES, fund, run, UNIVERSE } from './support.js';

const UNHEDGED = { strategies: [] };
const FULL = { strategies: ['full'] };
const surplusOn = (ledger, id, date) => riskReport(new Book(ledger, id, parseDay(date)).valuation()).surplus;
const policiesIn = (log) => log.filter(({ type }) => type === 'policy.set');

describe('it never looks ahead', () => {
  const CUT = DATES[6];
  const future = (shift) => [
    ...DATES.slice(7).map((_date, index) => curveOf(7 + index, {}, 3 + shift * index)),
    e.curveOn(DATES[7], 4 + shift, { curve: 'AA' }),
    e.curveOn(DATES[7], 4 - shift, { curve: 'OIS' }),
    e.quote('LONG', DATES[7], String(90 + shift)),
    e.quote('SHORT', dayText(parseDay(CUT) + 1), String(97 + shift)),
    e.event('fixing.published', { currency: 'USD', floating: 'overnight', date: DATES[7], ratePct: 9 * shift }),
    e.event('instrument.redeemed', { instrument: 'SHORT', date: DATES[9], price: String(60 + shift) }),
    e.surface(DATES[7], 90 + shift),
    e.deposit(DATES[7], String(1e6 * shift)),
    e.liabilities(DATES[7], { '2040-01-02': String(1e7 + 1e6 * shift) }),
    e.trade('T', 'LONG', '1000000', '90', DATES[7]),
    e.statement(DATES[8], String(1e6 * shift)),
  ];
  const past = [
    e.opened({ liabilityCurve: 'AA', swapCurve: 'OIS' }),
    ...['AA', 'OIS'].flatMap((curve) => [0, 4].map((index) => curveOf(index, { curve }))),
    ...fund().filter(({ type, data }) => type !== 'portfolio.opened' && !(data.date > CUT)),
    e.quote('LONG', DATES[2], '101'),
  ];
  const untilCut = ({ strategies, log }) => ({
    days: strategies.map(({ days }) => days.filter(({ date }) => date <= CUT)),
    log: log.filter(({ recordedAt }) => recordedAt.slice(0, 10) <= CUT),
  });

  test('changing or cutting off all that is dated after a day leaves every figure and event up to it', () => {
    const [cut, one, other] = [[], future(0.3), future(-0.4)].map((later) =>
      run([...past, ...later], { to: DATES[9], ...FULL }),
    );
    expect(cut.to).toBe(CUT);
    expect(cut.full.rebalances).toBeGreaterThan(1);
    expect(untilCut(one)).toEqual(untilCut(cut));
    expect(untilCut(other)).toEqual(untilCut(cut));
    expect(one.full.days[7].surplus).not.toBe(other.full.days[7].surplus);
  });

  test('a bond with no issue date is taken to exist, with a warning', () => {
    const events = [e.bond('NEW', 4, '2044-02-15'), ...fund({}, { universe: [{ instrument: 'NEW', costBp: 0 }] })];
    expect(codesOf(run(events, UNHEDGED))).toContain('issue-date-unknown');
  });

  test('a limit that rests on history waits until that history has happened', () => {
    const period = { from: DATES[1], to: DATES[4] };
    const limits = {
      maxScenarioLoss: { own: '90000000', [`history:${DATES[0]}..${DATES[6]}`]: '90000000' },
      maxExpectedShortfall: '90000000',
    };
    const result = run(
      [
        ...fund({}),
        e.event('scenario.set', { portfolio: 'fund', scenario: 'own', period }),
        e.policy(limits, [], { expectedShortfall: { confidencePct: 80, window: 8 } }),
      ],
      FULL,
    );
    const steps = policiesIn(result.log).map(({ recordedAt, data: { limits } }) => [
      recordedAt.slice(0, 10),
      Object.keys(limits.maxScenarioLoss ?? {}).length,
      'maxExpectedShortfall' in limits,
    ]);
    expect(steps).toEqual([
      [DATES[0], 0, false],
      [DATES[4], 1, false],
      [DATES[6], 2, false],
      [DATES[8], 2, true],
    ]);
    expect(result.full).toMatchObject({ daysInBreach: 0, refused: 0 });
    expect(codesOf(result).filter((code) => code === 'limit-deferred')).toHaveLength(3);
  });

  test('a mistaken curve that was corrected or withdrawn is never traded on', () => {
    const result = run(
      [
        ...fund().map((event) => (event.data.date === DATES[3] ? { ...curveOf(3, {}, 31), id: 'slip' } : event)),
        e.curveOn('2024-01-09', 40),
        curveOf(3, { corrects: 'slip' }),
        e.event('curve.withdrawn', { curve: 'USD', date: '2024-01-09' }),
      ],
      { to: DATES[4], ...FULL },
    );
    expect(result.strategies).toEqual(run(fund(), { to: DATES[4], ...FULL }).strategies);
    expect(codesOf(result)).toEqual(['curves-corrected']);
  });
});

describe('the copy', () => {
  test('unhedged, it has the surplus of the log itself on each date, for random histories of every event', () => {
    let compared = 0;
    const check = (events, portfolio) => {
      const ledger = replayed(events);
      const policy = { limits: {}, universe: [] };
      let result;
      try {
        result = run(ledger, { portfolio, from: '2024-02-15', to: '2030-01-01', policy, ...UNHEDGED });
      } catch (error) {
        if (['no-book', 'too-little-history'].includes(error.code)) return;
        throw error;
      }
      const { trades, statements } = ledger.portfolios.get(portfolio);
      const own = [...statements.map(({ date }) => date), ...[...trades.values()].map(({ tradeDate }) => tradeDate)];
      const parting = Math.min(...own.filter((day) => day > parseDay(result.from)));
      for (const { date, surplus } of result.none.days.filter(({ date }) => parseDay(date) < parting)) {
        expect(surplus).toBeCloseTo(surplusOn(ledger, portfolio, date), 3);
        compared++;
      }
    };
    fc.assert(fc.property(history, fc.constantFrom(...PORTFOLIOS), check), { seed: 7, numRuns: 40 });
    expect(compared).toBeGreaterThan(10);
  });

  test('so it has with contracts, options, pools, annuities and margins', () => {
    const held = { SHORT: '9000000', FUT: '20', OPT: '10', SWN: '10', CALL: '1000000', POOL: '1000000' };
    const events = [
      ...fund({}),
      e.future('FUT', '2024-01-24', ['LONG']),
      e.bondOption('OPT', 'LONG', 'call', '95', '2024-01-20'),
      e.swaption('SWN', 'receiver', 4, '2025-01-02', '2035-01-02', { volSurface: 'V' }),
      e.callable('CALL', 5, '2030-02-15', 2027),
      e.pool('POOL', '2023-11-15', '2033-11-15'),
      e.factor('POOL', '2024-01-15', 0.9),
      e.surface(DATES[4], 120),
      e.quote('FUT', DATES[1], '125'),
      e.statement(DATES[0], '500000', held),
      e.annuities(DATES[2], '1000000', '2034-01-02'),
      e.liabilities(
        DATES[5],
        { '2040-01-02': '1000000' },
        { block: 'b', spreadBp: 30.1, marginBp: 10.2, marginPct: 2 },
      ),
    ];
    const { ledger } = given(events);
    for (const { date, surplus } of run(ledger, UNHEDGED).none.days) {
      expect(surplus).toBeCloseTo(surplusOn(ledger, 'fund', date), 3);
    }
  });

  test("the log's own later trades and statements are left out, and earlier ones are the opening book", () => {
    const own = [e.trade('T', 'LONG', '400000', '99', DATES[3]), e.statement(DATES[5], '1')];
    const result = run([...fund(), ...own], UNHEDGED);
    expect(result.none.days).toEqual(run(fund(), UNHEDGED).none.days);
    expect(result.warnings[0].message).toContain('1 trade and 1 statement');
    const { ledger } = given(fund(), own);
    expect(run(ledger, { from: DATES[3], ...UNHEDGED }).opening.surplus).toBeCloseTo(
      surplusOn(ledger, 'fund', DATES[3]),
      4,
    );
  });

  test('money moved in and new liabilities change the surplus, and do not pass as volatility', () => {
    const plain = run(fund(), UNHEDGED).none;
    const paidIn = run([...fund(), e.deposit('2024-01-10', '5000000')], UNHEDGED).none;
    expect(paidIn.days[3].external).toBeCloseTo(5e6, 4);
    for (const figure of ['volatility', 'worstDrawdown', 'netChange'])
      expect(paidIn[figure]).toBeCloseTo(plain[figure], 4);

    const owing = run(
      [...fund(), e.liabilities(DATES[11], { '2025-02-03': '1000000' }, { block: 'new' })],
      UNHEDGED,
    ).none;
    // It is due in 365 days, and the first pillar is two years at 4.6%, 731 days away.
    expect(owing.external).toBeCloseTo(-1e6 * Math.exp((-0.046 * 2 * 365) / 731), 2);
    expect(owing.volatility).toBeCloseTo(plain.volatility, 4);
  });
});

describe('strategies', () => {
  test('each keeps its own gaps and all the limits of the desk, and is judged by the full policy', () => {
    const limits = { durationGap: 0.1, keyRateGap: 0.3, minConvexityGap: -5, maxTrades: 9 };
    const { none, duration, convexity, full } = run(fund(limits), { to: DATES[2] });
    expect([none, duration, convexity, full].map((each) => each.limits)).toEqual([
      {},
      { durationGap: 0.1, maxTrades: 9 },
      { durationGap: 0.1, minConvexityGap: -5, maxTrades: 9 },
      limits,
    ]);
    expect(none).toMatchObject({ rebalances: 0, cost: 0, removedPct: 0, daysInBreach: 3 });
    expect(duration.days.filter(({ durationGap }) => Math.abs(durationGap) > 0.1)).toEqual([]);
    expect(duration.days[0].breaches).toEqual(['minConvexityGap']);
    expect(convexity.days.filter(({ convexityGap }) => convexityGap < -5)).toEqual([]);
    expect(full.daysInBreach).toBe(0);
  });

  test('a policy that needs a bond not yet issued is infeasible, is explained once, and is met on the day of issue', () => {
    const universe = [UNIVERSE[0], { instrument: 'NEW', costBp: 1 }];
    const events = [
      e.bond('NEW', 0, '2054-02-15', { accrualStart: DATES[4] }),
      ...fund({ durationGap: 1 }, { universe }),
    ];
    const { full, log } = run(events, { to: DATES[4], ...FULL });
    expect(full.days.map(({ outcome }) => outcome)).toEqual([...Array(4).fill('infeasible'), 'executed']);
    expect(full).toMatchObject({ infeasible: 4, daysInBreach: 4 });
    expect(log.flatMap(({ data }) => data.status ?? [])).toEqual(['infeasible', 'proposed']);
    expect(full.warnings[0].message).toMatch(/^On 4 days, first on 2024-01-02: .*duration gap/);
  });

  test('a day on which no proposal can be made is counted, with the reason', () => {
    const { full } = run([...fund({ minCash: '0' }), e.deposit(DATES[10], '-90000000')], { from: DATES[9], ...FULL });
    expect(full.refused).toBe(2);
    expect(full.warnings.find(({ code }) => code === 'proposal-refused').message).toContain('no net assets');
  });
});

test.each([
  ['no-policy', () => run(fund().slice(0, -1))],
  ['no-book', () => run(fund().filter(({ type }) => type !== 'liabilities.set'))],
  ['too-little-history', () => run(fund(), { to: DATES[1] })],
  ['unknown-portfolio', () => run(fund(), { portfolio: 'found' })],
  ['unknown-label', () => run(fund(), { policy: { limits: { maxSectorPct: { Enrgy: 5 } }, universe: [] } })],
])('it is refused with %s', (code, work) => expect(refusalOf(work).code).toBe(code));
