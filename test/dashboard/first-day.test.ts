import { EventStore } from '#event-store';
import { ballast, ballastJson, services } from '../support/ballast.js';
import { deposit, opened, policy } from '../support/events.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { browserTab, describeInBrowser, written } from './browser.js';

const start = services();
const database = scratchPaths()('first-day.db');
const csv = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

describeInBrowser('from an empty database', () => {
  const openTab = browserTab();
  let service, page;
  const head = async () => (await service.get('/v1/head')).position;
  const policyNow = async () => (await service.get('/v1/portfolios/fund/policy')).policy;

  beforeAll(async () => {
    service = await start(database);
    page = await openTab(service.url);
  });

  test('the samples that it shows upload, with a preview that stores nothing, into a valued portfolio', async () => {
    await page.see('There are no portfolios yet');
    const samples = await page.locator('.thirds pre').allTextContents();
    await page.button('Upload your files').click();
    await page.locator('input[type=file]').setInputFiles([csv('a.csv', samples[1]), csv('b.csv', samples[2])]);
    await page.see('Here, --portfolio is the field "Portfolio", above.');
    expect((await page.getByRole('alert').innerText()).match(/\w\.csv/g)).toEqual(['a.csv', 'b.csv']);
    for (const name of ['a.csv', 'b.csv']) await page.labelled(`Remove ${name}`).click();

    await page.getByLabel('Portfolio', { exact: true }).fill('fund');
    await page
      .locator('input[type=file]')
      .setInputFiles(csv('odd.csv', 'date,instrument,quantity\n2024-06-28,X,lots\n'));
    await page.see(/lots/, page.getByRole('alert'));
    await page.labelled('Remove odd.csv').click();

    await page.locator('input[type=file]').setInputFiles(samples.map((text, index) => csv(`${index}.csv`, text)));
    await page.see('Nothing is stored yet');
    expect(await page.rowsOf('1.csv')).toContainEqual(['coupon', 'coupon']);
    await page.see('2 instrument.defined');
    expect(await head()).toBe(0);

    await page.button(/^Record \d+ events/).click();
    await page.see(/^Recorded/);
    await page.see(`Recorded ${await head()} events`);
    await page.getByText('See the portfolios').click();
    await page.see(written((await service.get('/v1/portfolios/fund/risk')).surplus), page.labelled('fund'));
  });

  test('the policy is edited field by field, refuses a slip, and keeps what the form does not show', async () => {
    const { limits, universe } = await policyNow();
    await service.send(policy({ ...limits, maxTrades: 40 }, universe));
    const before = await policyNow();
    await page.open('policy', { id: 'fund' });
    await page.getByLabel('Duration gap limit').fill('0,4');
    await page.see('Write a number, with a decimal point');
    await page.button('Review 1 change').click();
    await page.button('Save the policy').click();
    await page.see(/^limits › durationGap: /, page.locator('dialog [role=alert]'));
    await page.keyboard.press('Escape');
    expect(await policyNow()).toEqual(before);

    await page.getByLabel('Duration gap limit').fill('');
    await page.keyboard.type('0.40');
    await page.labelled('Remove entry 1').click();
    await page.button('Review 2 changes').click();
    expect((await page.rowsOf('Changes'))[0]).toEqual(['limits › durationGap', '0.25', '0.4']);
    await page.button('Save the policy').click();
    await page.see('Saved at position');
    expect(await policyNow()).toEqual({
      ...before,
      limits: { ...before.limits, durationGap: 0.4 },
      universe: universe.slice(1),
    });
  });

  test('the form takes a minus sign and an amount as the page writes them, and no other comma', async () => {
    const before = await policyNow();
    const isMarked = async (label, text) => {
      await page.getByLabel(label).fill(text);
      return (await page.getByLabel(label).getAttribute('aria-invalid')) === 'true';
    };
    for (const text of ['0,500', '20,00', '1.000,50', '2m']) expect(await isMarked('Cash limit', text)).toBe(true);
    expect(await isMarked('Convexity gap limit', '1,250')).toBe(true);
    expect(await isMarked('Cash limit', '2,000,000.50')).toBe(false);
    expect(await isMarked('Convexity gap limit', '−5')).toBe(false);
    await page.button('Review 2 changes').click();
    await page.button('Save the policy').click();
    await page.see('Saved at position');
    const { limits } = await policyNow();
    expect({ ...limits, minCash: Number(limits.minCash) }).toEqual({
      ...before.limits,
      minCash: 2_000_000.5,
      minConvexityGap: -5,
    });
  });

  test("an edit does not undo someone else's newer policy", async () => {
    await page.button('JSON').click();
    await page.labelled('The policy as JSON').fill('{"limits": ');
    await page.see('This is not JSON');
    await page.labelled('The policy as JSON').fill('{"limits": {}, "universe": []}');
    const theirs = { ...(await policyNow()), staleAfterDays: 9 };
    await service.send({ type: 'policy.set', data: theirs });
    await page.button(/^Review \d+ changes/).click();
    await page.button('Save the policy').click();
    await page.see('The policy was set again');
    await page.keyboard.press('Escape');
    await page.button('Discard').click();
    expect(await policyNow()).toEqual(theirs);
  });

  test('the audit checks the chain, and lists a rejected message that can be dismissed', async () => {
    await page.open('audit');
    await page.see(`The chain is intact through position ${await head()}`);
    await page.getByLabel('A hash noted earlier').fill('f'.repeat(64));
    await page.keyboard.press('Enter');
    await page.see('cut short or rewritten');

    const [store, now] = [await EventStore.open(database), new Date().toISOString()];
    const message = {
      origin: { topic: 'trades', partition: 0, offset: '7' },
      key: null,
      headers: {},
      value: btoa('<b>{'),
    };
    const verdict = { code: 'bad-json', reason: 'It is not JSON.', errors: [] };
    const entry = {
      sequence: 1,
      id: 'M-1',
      state: 'rejected',
      receivedAt: now,
      since: now,
      verdict,
      message,
      holds: [],
    };
    await store.writingTables(({ inbox }) => inbox.save([entry])).finally(() => store.close());
    await page.see('1 rejected');
    await page.button('Open').click();
    await page.see('<b>{', page.locator('dialog pre'));
    await page.button('Dismiss').click();
    await page.see('1 dismissed');
    await page.keyboard.press('Escape');
  });

  test('a portfolio that cannot be valued says why, and is not counted as within its limits', async () => {
    await service.send(opened({ portfolio: 'bare', curve: 'none' }));
    await page.open('portfolios');
    await page.see('1 in breach · 1 cannot be valued');
    await page.open('portfolio', { id: 'bare' });
    await page.see('has no publication');
  });

  test('it says when the service is gone, turns actions off, and catches up when it is back', async () => {
    await page.open('portfolio', { id: 'fund' });
    await service.stop('SIGKILL');
    await page.see('Reconnecting…');
    await eventually(async () => expect(await page.button('Ask for a proposal').isDisabled()).toBe(true));
    service = await start(database, { args: ['--port', new URL(service.url).port] });
    await service.send(deposit('2024-06-28', '1234567'));
    await page.see(written((await service.get('/v1/portfolios/fund/risk')).surplus), page.labelled('Surplus'));
    await page.see('Live', page.labelled('Connection'));
    expect(await page.getByText('Reconnecting…').count()).toBe(0);
  });

  test('once there are keys it asks for one, holds a reader to reading, and signs out a revoked key', async () => {
    await page.open('policy', { id: 'fund' });
    const { key } = await ballastJson([
      'keys',
      'create',
      'ada',
      '--role',
      'reader',
      '--portfolio',
      'fund',
      '--db',
      database,
    ]);
    const signIn = async (text) => {
      await page.getByLabel('API key or token').fill(text);
      await page.keyboard.press('Enter');
    };
    await page.see('Ballast now needs a key');
    await signIn('ballast_wrong');
    await page.see('unknown or revoked');
    await signIn(key);
    await page.see('This needs the approver role');
    expect(await page.getByLabel('Duration gap limit').isDisabled()).toBe(true);

    await page.reload();
    await page.see('key:ada · reader');
    await page.open('portfolios');
    expect(await page.locator('.book h2').allTextContents()).toEqual(['fund']);
    expect(page.url()).not.toContain(key);

    await ballast(['keys', 'revoke', 'ada', '--db', database]);
    await page.see('Your key is no longer accepted');
    expect(await page.evaluate(() => [sessionStorage.length, document.querySelectorAll('.book').length])).toEqual([
      0, 0,
    ]);
  });
});
