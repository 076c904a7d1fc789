import { readFileSync, writeFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';
import { retyped } from '../portfolio/recording.js';
import { asLines, ballast, ballastJson, identified } from '../support/ballast.js';
import * as e from '../support/events.js';
import { given } from '../support/given.js';
import { scratchPaths } from '../support/scratch.js';
import { DATES, fund } from './support.js';

const pathOf = scratchPaths();
const NAME = '<script>&"fund';
const env = { BALLAST_DB: pathOf('ballast.db') };
const backtest = ['backtest', NAME, '--from', DATES[0], '--to', DATES.at(-1)];

// The spread is changed while the valuation date is the sixth.
const widened = retyped('instrument.corrected', { ...fund()[0], data: { ...fund()[0].data, spreadBp: 200 } });
const isLater = ({ data }) => data.date > DATES[5];
const events = [...fund().filter((event) => !isLater(event)), widened, ...fund().filter(isLater)].map((event) =>
  event.data.portfolio ? e.event(event.type, { ...event.data, portfolio: NAME }) : event,
);

beforeAll(() => ballastJson(['import', '-'], { env, input: asLines(identified(events)) }));

test('it prints a table and a chart, draws a page, keeps a log, and leaves the database as it was', async () => {
  const [chart, kept] = [pathOf('chart.html'), pathOf('kept.db')];
  const before = await ballastJson(['verify'], { env });
  const { status, stdout, stderr } = await ballast([...backtest, '--chart', chart, '--keep', kept], { env });
  expect(status).toBe(0);
  expect(stderr).toContain(`${DATES.at(-1)}: day 12 of 12`);
  expect(stdout).toMatch(
    /No hedge +Duration only +Duration and convexity +Full policy\nDaily volatility( +[\d,]+){4}\n/,
  );
  expect(stdout).toMatch(/┤.*[\u2801-\u28ff]/);
  const page = readFileSync(chart, 'utf8');
  expect(page).not.toMatch(/<script|NaN|src=|href=/);
  expect(page).toContain('<td>12</td>');

  const { reports } = await ballastJson(['replay', NAME, '--db', kept, '--from', DATES[6]]);
  expect(reports.map(({ date, breaches }) => [date, breaches])).toEqual(DATES.slice(6).map((date) => [date, []]));

  const onItself = await ballast([...backtest, '--keep', env.BALLAST_DB], { env });
  expect([onItself.status, onItself.stderr]).toEqual([1, expect.stringContaining('already holds events')]);
  expect(await ballastJson(['verify'], { env })).toEqual(before);
});

test('a policy from a file is tried, and a new spread counts only from when it was recorded', async () => {
  const [policy, chart] = [pathOf('policy.yaml'), pathOf('chart.svg')];
  writeFileSync(policy, 'limits:\n  durationGap: 2\nuniverse:\n  - { swap: 20Y, costBp: 3 }\n');
  const options = ['--policy', policy, '--strategies', 'full', '--chart', chart];
  const [none, full] = (await ballastJson([...backtest, ...options], { env })).strategies;
  expect(full).toMatchObject({ strategy: 'full', limits: { durationGap: 2 }, turnover: 0 });
  expect(full.cost).toBeCloseTo(full.derivativeNotional * 3e-4, 1);
  const unchanged = given(fund());
  for (const { date, surplus } of none.days.slice(0, 6))
    expect(surplus).toBeCloseTo(unchanged.risk({ asOf: date }).surplus, 4);
  expect(none.days.filter(({ external }) => external < -300_000).map(({ date }) => date)).toEqual([DATES[6]]);

  const [parser, texts] = [new SaxesParser(), []];
  parser.on('text', (text) => texts.push(text));
  parser.write(readFileSync(chart, 'utf8')).close();
  expect(texts).toContain(`Back-test of ${NAME}, ${DATES[0]} to ${DATES.at(-1)}`);
});

test("a fault in a policy is named by its file and the file's own field", async () => {
  const policy = pathOf('slip.yaml');
  writeFileSync(policy, 'limits:\n  durationGap: wide\nuniverse:\n  - { swap: 20Y, costBp: low }\n');
  const { status, stderr } = await ballast([...backtest, '--policy', policy], { env });
  expect(status).toBe(1);
  expect(stderr).toContain(`${policy}: limits.durationGap: `);
  expect(stderr).toContain('ballast: universe[0].costBp: ');
});

test.each([
  [['--chart', 'chart.png'], 2, '.svg or .html'],
  [['--policy', 'missing.yaml'], 1, 'missing.yaml: There is no such file'],
])('%j is refused before the run', async (options, status, words) => {
  expect(await ballast([...backtest, ...options], { env })).toEqual({
    status,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
});
