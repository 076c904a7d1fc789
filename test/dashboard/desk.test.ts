import { readFileSync } from 'node:fs';
import { services } from '../support/ballast.js';
import { bond, curveOn, deposit, liabilities, opened, policy, statement, swap } from '../support/events.js';
import { inYears } from '../views/support.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { fillsOf, smallFund } from '../support/small-fund.js';
import { browserTab, describeInBrowser, LAPTOP, PHONE, written } from './browser.js';

const start = services();
const pathOf = scratchPaths();
const TODAY = '2024-01-02';
const HOSTILE = `<img src=x onerror=alert(1)>"'&?#/%${'W'.repeat(60)}`;
const UNIVERSE = [
  { instrument: 'SHORT', costBp: 1 },
  { instrument: 'LONG', costBp: 4 },
];

/** A barbell that matches one payment's duration at 4%, and no longer does when rates fall. */
const barbell = (portfolio, more) => [
  opened({ portfolio }),
  statement(TODAY, '100000', { SHORT: '5000000', LONG: '5000000' }, { portfolio }),
  liabilities(TODAY, { '2033-01-02': '14200000' }, { portfolio }),
  policy({ durationGap: 0.5, keyRateGap: 30 }, UNIVERSE, {
    portfolio,
    keyRates: ['2Y', '10Y', '30Y'],
    staleAfterDays: 99_999,
    ...more,
  }),
];

describeInBrowser('a day at the desk', () => {
  const openTab = browserTab();
  let service, page, breach;
  const of = (report, portfolio = 'fund') => service.get(`/v1/portfolios/${encodeURIComponent(portfolio)}/${report}`);

  beforeAll(async () => {
    service = await start(pathOf('desk.db'), { env: { BALLAST_QUIET_SECONDS: '0.05' } });
    const history = Array.from({ length: 252 }, (_none, day) =>
      curveOn(inYears((day - 252) / 365, TODAY), 4 + Math.sin(day * day) / 20),
    );
    await service.send(history, curveOn(TODAY), bond('SHORT', 4, '2026-02-15'), bond('LONG', 4, '2049-02-15'));
    await service.send(
      barbell('fund', { auto: true }),
      opened({ portfolio: 'calm' }),
      deposit(TODAY, '5', { portfolio: 'calm' }),
    );
    await service.send(policy({ minCash: '1' }, [], { portfolio: 'calm', staleAfterDays: 99_999 }));
    page = await openTab(service.url);
  });

  test('a rate event turns a portfolio red, its proposal is approved, fills cure it, and the slider goes back', async () => {
    const names = () => page.locator('.book h2').allTextContents();
    const edge = () => page.labelled('fund').evaluate((row) => getComputedStyle(row).borderColor);
    await page.see('2 within limits');
    expect(await names()).toEqual(['calm', 'fund']);
    const calmEdge = await edge();

    const { position } = await service.send(curveOn(TODAY, 2));
    breach = await of(`risk?position=${position}`);
    await page.see('In breach', page.labelled('fund'));
    expect(await names()).toEqual(['fund', 'calm']);
    const [red, green, blue] = (await edge()).match(/\d+/g).map(Number);
    expect(red).toBeGreaterThan(2 * (green + blue));

    await page.button(/Review P-/).click();
    await page.button('Approve…').click();
    await page.getByLabel('Reason').fill('Rates fell');
    await page.keyboard.press('Enter');
    await page.see('Approved, filling');
    await page.see('Ballast does not trade');
    const [proposal] = (await of('proposals')).proposals;
    expect(proposal).toMatchObject({
      proposedBy: 'ballast:auto',
      status: 'approved',
      approval: { reason: 'Rates fell' },
    });

    await service.send(fillsOf(proposal));
    await page.see('Executed');
    await page.open('portfolios');
    await page.see('2 within limits');
    expect(await edge()).toBe(calmEdge);

    await page.labelled('fund').locator('h2 a').click();
    await page.see('Within limits');
    await page.getByLabel('Position in the log').fill(`${position}`);
    await page.see(`As known at position ${position}`);
    await page.see('1 limit breached');
    await page.loaded();
    expect(await page.valueOf('Duration gap')).toBe(written(breach.durationGap, 3));
    expect([...new Set(await page.locator('.stamp').allTextContents())]).toEqual([`at position ${position}`]);
    await page.see('None has been made.');
    expect(await page.button('Ask for a proposal').isDisabled()).toBe(true);

    await page.button('Back to live').click();
    await page.see('Within limits');
  });

  test("a portfolio's figures are the API's", async () => {
    await page.open('portfolio', { id: 'fund' });
    const reports = ['risk', 'stress', 'solvency2', 'value-at-risk', 'positions', 'cashflows', 'replay'];
    const [risk, stress, capital, losses, { positions }, { cashflows }, replay] = await Promise.all(
      reports.map((name) => of(name)),
    );
    expect(
      await Promise.all(['Surplus', 'Funding ratio', 'Duration gap', 'Convexity gap', 'Capital'].map(page.valueOf)),
    ).toEqual([
      ...[written(risk.surplus), `${written(100 * risk.fundingRatio, 2)}%`],
      ...[written(risk.durationGap, 3), written(risk.convexityGap, 2), written(capital.capital)],
    ]);
    const inked = (canvases) =>
      canvases.map((each) => each.getContext('2d').getImageData(0, 0, each.width, each.height).data.some(Boolean));
    await eventually(async () => expect(await page.locator('canvas').evaluateAll(inked)).toEqual(Array(5).fill(true)));

    expect(await page.rowsOf('Key-rate gaps')).toEqual(
      risk.keyRates.map(({ tenor, gap }) => [tenor, written(gap, 3), '−30.000 to 30.000']),
    );
    const column = async (title, index) => (await page.rowsOf(title)).map((row) => row[index]);
    expect(await column('Surplus against a parallel shift', 1)).toEqual(
      stress.surplusCurve.map(({ surplus }) => written(surplus)),
    );
    expect((await page.rowsOf('The curve'))[0].slice(0, 2)).toEqual(['1Y', '2.000']);
    const received = cashflows
      .filter(({ date }) => date.startsWith('2033'))
      .reduce((sum, { assets }) => sum + +assets, 0);
    expect(await page.rowsOf('Asset and liability flows')).toContainEqual([
      '2033',
      written(received),
      '−14,200,000',
      written(received - 14_200_000),
    ]);
    expect(await page.rowsOf('History')).toEqual(replay.reports.map(({ date, surplus }) => [date, written(surplus)]));
    expect((await column('Stress', 1))[0]).toBe(
      written(Math.min(...stress.scenarios.map((each) => each.surplusChange))),
    );
    expect(await column('Value at risk', 1)).toEqual(losses.methods.map(({ valueAtRisk }) => written(valueAtRisk)));
    expect(await column('Positions', 5)).toEqual(positions.map(({ value }) => written(value)));
  });

  test("a proposal's figures are the API's, and its curve after the trades is the one that the fills gave", async () => {
    const [[proposal], stress] = [(await of('proposals')).proposals, await of('stress')];
    await page.open('proposal', { id: proposal.id });
    expect(await page.valueOf('Cost')).toBe(written(proposal.cost));
    await page.see(`Lower bound ${written(proposal.lowerBound)}`);
    expect((await page.rowsOf('Trades')).map((row) => [row[0], row[1], row[2], row[5]])).toEqual(
      proposal.trades.map(({ instrument, quantity }) => [
        quantity > 0 ? 'Buy' : 'Sell',
        instrument,
        written(Math.abs(quantity)),
        '✓ Filled',
      ]),
    );
    const shifts = await page.rowsOf('Surplus against a parallel shift');
    expect(shifts[12].slice(0, 2)).toEqual(['0 bp', written(breach.surplus)]);
    expect(shifts.map((row) => row[2])).toEqual(stress.surplusCurve.map(({ surplus }) => written(surplus)));
    expect(await page.rowsOf('What binds')).toEqual([
      ['Duration gap', '0.01 years', written(proposal.binding[0].shadowPrice / 100)],
    ]);
    expect((await page.rowsOf('Trail')).map((row) => row.slice(0, 2))).toEqual(
      expect.arrayContaining([
        [`${breach.position}`, 'Breach began'],
        [`${proposal.approval.position}`, 'Approved'],
      ]),
    );
    for (const [name, path] of Object.entries({ 'Orders as CSV': 'files/orders.csv', 'Model as LP': 'model.lp' })) {
      const [download] = await Promise.all([page.waitForEvent('download'), page.button(name).click()]);
      expect(readFileSync(await download.path(), 'utf8').trim()).toBe(
        (await service.get(`/v1/proposals/${proposal.id}/${path}`)).trim(),
      );
    }
  });

  test('the audit puts the change in surplus down to the fall in rates and the cost of the cure', async () => {
    const [[proposal], now, before] = [
      (await of('proposals')).proposals,
      await of('risk'),
      await of(`risk?position=${breach.position - 1}`),
    ];
    await page.open('audit', { id: 'fund' });
    await page.getByLabel('From position').fill(`${before.position}`);
    await page.see(`Position ${before.position}`, page.labelled('Surplus before'));
    expect(await page.valueOf('Change')).toBe(`+${written(now.surplus - before.surplus)}`);
    expect((await page.rowsOf('Cause')).map((row) => row.slice(0, 2))).toEqual([
      ['Rates', `+${written(breach.surplus - before.surplus)}`],
      ['Costs', written(-proposal.cost)],
      ['Residual', '0'],
    ]);
  });

  test('where the limits protect the funding ratio, its gap is the one set against them, and a conflict is explained', async () => {
    const limits = { durationGap: 0.5, keyRateGap: 9 };
    await service.send(smallFund('ratio', { limits, universe: [], protect: 'fundingRatio' }).slice(3));
    const [risk, proposal] = [await of('risk', 'ratio'), await service.post('/v1/portfolios/ratio/proposals')];
    const gap = written(risk.assets.duration - risk.liabilities.duration, 3);
    expect(gap).not.toBe(written(risk.durationGap, 3));
    await page.open('portfolios');
    await page.see(gap, page.labelled('Duration gap of the funding ratio'));
    await page.see('1 warning');
    await page.open('proposal', { id: proposal.id });
    await page.see(risk.warnings[0].message);
    expect((await page.rowsOf('What conflicts'))[0].slice(0, 3)).toEqual([
      'Duration gap',
      '0.25',
      `${proposal.conflict[0].needed}`,
    ]);
    expect(await page.button('Approve').count()).toBe(0);
  });

  test('the surplus after unwinding a swap and adding a new one is the one that the proposal recorded', async () => {
    const universe = [
      { instrument: 'PAYER', costBp: 1, lot: '10000' },
      { swap: '30Y', costBp: 50, lot: '10000' },
    ];
    await service.send(swap('PAYER', 1, TODAY, '2044-01-02'), smallFund('swaps', { universe }).slice(3));
    await service.send(statement(TODAY, '500000', { SHORT: '10000000', PAYER: '-1000000' }, { portfolio: 'swaps' }));
    const { id, trades, instruments, after } = await service.post('/v1/portfolios/swaps/proposals');
    expect([trades.filter(({ upfront }) => upfront < 0).length, instruments.length]).toEqual([1, 1]);
    await page.open('proposal', { id });
    expect((await page.rowsOf('Surplus against a parallel shift'))[12][2]).toBe(written(after.surplus));
    expect((await page.rowsOf('Trades')).map(([side]) => side)).toEqual(['Receive fixed', 'Receive fixed']);
  });

  test('hostile text stays text, a rejection needs a reason, and no page is wider than a phone', async () => {
    await service.send(barbell(HOSTILE));
    const { id } = await service.post(`/v1/portfolios/${encodeURIComponent(HOSTILE)}/proposals`);
    await page.setViewportSize(PHONE);
    await page.open('proposal', { id });
    await page.button('Reject…').click();
    expect(await page.button('Reject the proposal').isDisabled()).toBe(true);
    await page.getByLabel('Reason').fill(`<script>alert(2)</script>${HOSTILE}`);
    await page.button('Reject the proposal').click();
    expect(await page.locator('q').textContent()).toBe(`<script>alert(2)</script>${HOSTILE}`);
    expect((await service.get(`/v1/proposals/${id}`)).status).toBe('rejected');

    for (const name of ['proposal', 'portfolios', 'portfolio', 'policy', 'audit', 'upload']) {
      await page.open(name, { id: name === 'proposal' ? id : HOSTILE });
      if (name !== 'upload')
        await page.see(HOSTILE, name === 'audit' ? page.labelled('Events').locator('tbody') : page);
      const measure = () => [
        document.documentElement.scrollWidth - innerWidth,
        document.querySelectorAll('main :is(img, script)').length,
      ];
      expect([name, ...(await page.evaluate(measure))]).toEqual([name, 0, 0]);
    }
    await page.setViewportSize(LAPTOP);
  });

  test('on a phone a table fits, or says that it has more columns until they have been scrolled to', async () => {
    await page.setViewportSize(PHONE);
    await page.open('portfolio', { id: 'fund' });
    await page.see('Scroll for more columns →', page.labelled('Positions'));
    const overflowOf = (box) => box.scrollWidth - box.clientWidth;
    expect(await page.labelled('Value at risk').locator('.scroller').evaluate(overflowOf)).toBe(0);
    expect(await page.labelled('Value at risk').locator('.scroll-hint').count()).toBe(0);
    await page
      .labelled('Positions')
      .locator('.scroller')
      .evaluate((box) => box.scrollTo(box.scrollWidth, 0));
    await page.see(/^← Scroll for more columns$/, page.labelled('Positions'));
    await page.setViewportSize(LAPTOP);
    await page.labelled('Positions').locator('.scroll-hint').waitFor({ state: 'detached' });
  });

  test('the history starts once the book has both assets and liabilities, and says so', async () => {
    const portfolio = 'late';
    await service.send(
      opened({ portfolio }),
      statement('2023-12-20', '1000', {}, { portfolio }),
      liabilities('2023-12-29', { '2025-01-02': '900' }, { portfolio }),
    );
    await page.open('portfolio', { id: portfolio });
    await page.see('It starts on 2023-12-29, the first date with both assets and liabilities.');
    const dates = (await page.rowsOf('History')).map(([date]) => date);
    expect(dates.sort()).toEqual(['2023-12-29', '2023-12-30', '2023-12-31', '2024-01-01', TODAY]);
  });

  test('an answer that comes late is not shown for another position', async () => {
    await page.open('portfolios');
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const late = new RegExp(`overview\\?position=${breach.position}`);
    await page.route(late, (route) => held.then(() => route.continue()));
    await Promise.all([page.waitForRequest(late), page.getByLabel('Position in the log').fill(`${breach.position}`)]);
    await page.locator('.loading').waitFor();
    expect(await page.locator('.book').count()).toBe(0);
    await page.button('‹').click();
    await page.see('2 within limits');
    release();
    await page.unrouteAll({ behavior: 'wait' });
    await page.see(`As known at position ${breach.position - 1}`);
    expect(await page.locator('.book.breach').count()).toBe(0);
  });

  test('a burst of events ends on the latest figure, and asks for the costly views no more than their rests allow', async () => {
    await page.open('portfolio', { id: 'calm' });
    const asked = [];
    page.on('request', (request) => asked.push(request.url()));
    const began = Date.now();
    for (let count = 0; count < 60; count++) await service.send(deposit(TODAY, '1', { portfolio: 'calm' }));
    await page.see(/^65$/, page.labelled('Surplus'));
    const seconds = (Date.now() - began) / 1_000;
    for (const [view, restSeconds] of Object.entries({ stress: 5, replay: 15, 'value-at-risk': 15 })) {
      expect(asked.filter((url) => url.includes(view)).length).toBeLessThanOrEqual(1 + seconds / restSeconds);
    }
  });

  test('the keyboard alone reaches a portfolio, the slider and the events', async () => {
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    await page.keyboard.press('p');
    await page.see('Portfolios', page.locator('h1'));
    await page.keyboard.press('/');
    await page.keyboard.type('fund');
    await eventually(async () => expect(await page.locator('.book h2').allTextContents()).toEqual(['fund']));
    await page.keyboard.press('Tab');
    expect(await focused()).toBe('fund');
    await page.keyboard.press('Enter');
    await page.see('fund', page.locator('h1'));

    const { position } = await service.get('/v1/head');
    await page.keyboard.press('a');
    await page.see(`intact through position ${position}`);
    await page.see(`position ${position}`, page.labelled('Time'));
    for (const key of ['t', 'ArrowLeft']) await page.keyboard.press(key);
    await page.see(`As known at position ${position - 1}`);
    await page.loaded();
    expect((await page.rowsOf('Events'))[0][0]).toBe(`${position - 1}`);
    await page.keyboard.press('/');
    await page.keyboard.type('rates FELL');
    await eventually(async () =>
      expect((await page.rowsOf('Events')).map((row) => row[1])).toEqual(['proposal.approved']),
    );
    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await page.see('"reason": "Rates fell"', page.locator('dialog'));
    await page.keyboard.press('Escape');
    await page.locator('dialog').waitFor({ state: 'detached' });
    expect(await focused()).toBe(`${breach.position + 2}`);
    await page.button('Go to…').press('Enter');
    await page.getByLabel('A position, or a time').fill('2000-01-01 16:30');
    await page.keyboard.press('Enter');
    await page.see('As known at position 0');
    await page.locator('dialog').waitFor({ state: 'detached' });
    await page.keyboard.press('l');
    await page.see('Live', page.labelled('Connection'));
  });
});
