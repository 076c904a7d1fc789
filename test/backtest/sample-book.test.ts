import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { jobFor, loadSolver, propose } from '#optimizer';
import { decide, emptyLedger, evolve, storedFact } from '#portfolio';
import { ballast, ballastJson } from '../support/ballast.js';
import { bookEvents, bookPath, describeWithReference, REFERENCE } from '../support/reference.js';
import { scratchPaths } from '../support/scratch.js';

const pathOf = scratchPaths();

const python = (script, input, ...args) =>
  JSON.parse(execFileSync('/usr/bin/python3', ['-B', `test/backtest/${script}`, ...args], { input, encoding: 'utf8' }));

describeWithReference('the life insurer on Treasury curves from July 2023 to December 2025, with bands of 0.1', () => {
  let result, full, kept, exported, log;

  beforeAll(async () => {
    const [env, policy] = [{ BALLAST_DB: pathOf('life.db') }, pathOf('policy.json')];
    const curves = [2024, 2025].map((year) => join(REFERENCE, 'data', 'treasury', `daily-treasury-rates-${year}.csv`));
    await ballastJson(['import', bookPath('life-opening.jsonl'), bookPath('life-activity.jsonl')], { env });
    await ballastJson(['import', ...curves, '--curve', 'UST'], { env });
    const { data } = bookEvents('life-opening.jsonl').find(({ type }) => type === 'policy.set');
    const limits = { ...data.limits, durationGap: 0.1, keyRateGap: 0.1 };
    writeFileSync(policy, JSON.stringify({ ...data, limits, targets: { minConvexityGap: 2, minCash: '20000000' } }));

    kept = pathOf('kept.db');
    const period = ['--from', '2023-07-01', '--to', '2025-12-31'];
    result = await ballastJson(['backtest', 'life', ...period, '--policy', policy, '--keep', kept], { env });
    full = result.strategies[3];
    exported = (await ballast(['export', '--db', kept])).stdout;
    log = exported
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  }, 300_000);

  test('the full policy removes at least 95% of the daily volatility, and more than the simpler hedges', () => {
    expect([result.from, result.to, full.days.length]).toEqual(['2023-07-17', '2025-12-19', 608]);
    expect(full).toMatchObject({ strategy: 'full', daysInBreach: 0, infeasible: 0, refused: 0 });
    expect(full.removedPct).toBeGreaterThanOrEqual(95);
    for (const other of result.strategies.slice(0, 3)) expect(other.volatility).toBeGreaterThan(full.volatility);
  });

  test('NumPy gives the same statistics', () => {
    const paidIn = bookEvents('life-activity.jsonl').filter(({ type }) => type === 'cash.moved');
    const given = {
      opening: result.opening.surplus,
      dates: full.days.map(({ date }) => date),
      surpluses: result.strategies.map(({ days }) => days.map(({ surplus }) => surplus)),
      paidIn: Object.fromEntries(paidIn.map(({ data }) => [data.date, Number(data.amount)])),
    };
    for (const [figure, values] of Object.entries(python('figures.py', JSON.stringify(given)))) {
      values.forEach((value, index) => expect(result.strategies[index][figure]).toBeCloseTo(value, 4));
    }
  });

  test("cost, turnover and rebalances are those of the log's fills", () => {
    const fills = log.filter(({ data }) => data.tradeId && data.proposal).map(({ data }) => data);
    const total = (amountOf) => fills.reduce((sum, fill) => sum + amountOf(fill), 0);
    expect(full.rebalances).toBe(new Set(fills.map(({ proposal }) => proposal)).size);
    expect(total(({ fees }) => Number(fees))).toBeCloseTo(full.cost, 3);
    expect(total(({ quantity, price = 0 }) => Math.abs(quantity * price) / 100)).toBeCloseTo(full.turnover, 3);
    expect(total(({ quantity, price }) => (price ? 0 : Math.abs(quantity)))).toBe(full.derivativeNotional);
  });

  test('QuantLib gives the hedged surplus to the cent', () => {
    const days = [0, 300, 607].map((index) => full.days[index]);
    const expected = python(
      'surplus.py',
      exported,
      join(REFERENCE, 'reference'),
      'life',
      ...days.map(({ date }) => date),
    );
    days.forEach(({ surplus }, index) => expect(Math.abs(surplus - expected[index])).toBeLessThan(0.01));
  });

  test('the service would accept every event of the log, and every proposal is reproduced from it', async () => {
    const [ledger, solver, reproduced] = [emptyLedger(), await loadSolver('highs'), []];
    for (const event of log) {
      if (event.type === 'proposal.made') {
        const { id, engine, ...recorded } = event.data;
        const draft = propose(deserialize(jobFor(ledger, 'life', 'highs').ledger), 'life', solver);
        expect([engine, recorded]).toEqual([result.engine, JSON.parse(JSON.stringify(draft))]);
        reproduced.push(id);
      }
      decide(ledger, storedFact(event), event);
      evolve(ledger, storedFact(event), event);
    }
    expect(reproduced.length).toBeGreaterThan(1);
    expect(reproduced).toEqual(full.days.flatMap(({ proposal }) => proposal ?? []));
    const verified = await ballast(['verify', '--proposals', '--db', kept, '--expect-head', result.kept.hash]);
    expect([verified.status, verified.stdout]).toEqual([
      0,
      expect.stringContaining(`: ${reproduced.length} reproduced.`),
    ]);
  });
});
