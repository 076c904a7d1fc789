import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { describeNeeding } from '../support/needing.js';

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.BALLAST_TEST_CHROMIUM ?? onPath.find(existsSync);

export const describeInBrowser = describeNeeding(executablePath, 'Chromium on the PATH or in BALLAST_TEST_CHROMIUM');

export const LAPTOP = { width: 1280, height: 720 };
export const PHONE = { width: 360, height: 740 };

const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((each) => `--disable-${each}`);

/**
 * Gives a function that opens the file's one tab. Any test fails in which the page throws, breaks its content security
 * policy, opens an alert, or asks another origin for anything.
 */
export function browserTab() {
  let browser;
  const faults = [];
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => browser?.close());
  return async (url) => {
    const { chromium } = createRequire(import.meta.url)('playwright-core');
    browser = await chromium.launch({ executablePath, args: FLAGS });
    const page = await browser.newPage({ viewport: LAPTOP, reducedMotion: 'reduce' });
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => {
      if (dialog.type() !== 'beforeunload') faults.push(`An alert: ${dialog.message()}`);
      return dialog.accept();
    });
    page.on('request', (request) => new URL(request.url()).origin === url || faults.push(request.url()));
    page.on('console', (message) => {
      // The browser notes each refusal of the API's, and each lost connection. Its other errors are the policy's.
      if (message.type() === 'error' && !/^Failed to load resource/.test(message.text())) faults.push(message.text());
    });
    await page.goto(url);
    return withShorthand(page);
  };
}

function withShorthand(page) {
  const labelled = (name) => page.locator(`[aria-label=${JSON.stringify(name)}]`).first();
  const see = (text, within = page) =>
    within
      .getByText(text)
      .first()
      .waitFor()
      .catch(async (error) => {
        throw new Error(`${error.message}\nThe page says:\n${await page.locator('body').innerText()}`);
      });
  const loaded = () =>
    page.waitForFunction(() => document.querySelector('h1') && !document.querySelector('.loading'), null, {
      polling: 100,
    });
  return Object.assign(page, {
    labelled,
    see,
    loaded,
    button: (name, within = page) => within.locator('button, a.button').filter({ hasText: name }).first(),
    /** Moves within the page, with no reload, and waits until nothing is loading. */
    async open(name, query = {}) {
      await page.evaluate(
        (hash) =>
          location.hash === hash ||
          new Promise((resolve) => {
            addEventListener('hashchange', () => setTimeout(resolve), { once: true });
            location.hash = hash;
          }),
        `#/${name}?${new URLSearchParams(query)}`,
      );
      await loaded();
    },
    /** A card's table, or the table behind its chart. */
    async rowsOf(title) {
      const toggle = labelled(title).locator('figcaption button[aria-pressed=false]');
      if (await toggle.count()) await toggle.dispatchEvent('click');
      await labelled(title).locator('tbody').waitFor();
      const cellsOf = (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim()));
      return labelled(title).locator('tbody tr').evaluateAll(cellsOf);
    },
    valueOf: (label) => labelled(label).locator('.tile-value strong').textContent(),
  });
}

/** A figure as the page should write it. */
export const written = (value, places = 0) =>
  value
    .toFixed(places)
    .replace(/^-(?=[0.]+$)/, '')
    .replace(/\B(?=(\d{3})+(\.|$))(?<!\.\d*)/g, ',')
    .replace('-', '−');
