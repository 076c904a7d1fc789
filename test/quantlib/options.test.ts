import { figure, onCurve, reportOf, unitUnder } from '../overlays/support.js';
import { bond, defined } from '../support/events.js';
import { casesOf } from './values.js';

const largest = (differences) => Math.max(...differences.map(Math.abs));

test.each(['bondOption', 'swaption', 'cap', 'floor'])(
  "a %s has QuantLib's value, now and 100 bp either way",
  (kind) => {
    const cases = casesOf('options').filter(({ terms }) => terms.kind === kind);
    const differences = cases.flatMap(({ terms, underlying, quotes, values }) => {
      const scene = onCurve(quotes, underlying ? bond('B', 0, '', underlying) : []);
      scene.when(defined('X', kind, { ...terms, faceValue: '1', ...(underlying && { underlying: 'B' }) }));
      return [0, 0.01, -0.01].map((shift, index) => unitUnder(scene, 'X', shift) - values[index]);
    });
    figure(kind, largest(differences));
    expect(differences).toHaveLength(36);
    expect(largest(differences)).toBeLessThan(1e-10);
  },
);

test("callable and putable bonds have the price and duration of QuantLib's tree", () => {
  const differences = casesOf('callables').map(({ terms, quotes, price, duration }) => {
    const report = reportOf(onCurve(quotes, bond('X', 0, '', terms)), 'X');
    return [report.price - price, report.duration / duration - 1];
  });
  const [prices, durations] = [0, 1].map((column) => largest(differences.map((row) => row[column])));
  figure('callables', { prices, durations, differences });
  expect(differences).toHaveLength(16);
  expect(prices).toBeLessThan(0.05);
  expect(durations).toBeLessThan(0.01);
});
