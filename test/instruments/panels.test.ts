import { normalBelow, normalDensity } from '../../libs/instruments/src/maths/normal.js';
import { Panels } from '../../libs/instruments/src/maths/panels.js';

const [FROM, TO, DEVIATION] = [-0.04, 0.11, 0.007];

// The narrowest is what an exercise date a day before the next, and decades after the last, calls for.
test.each([3.5, 1, 0.02])('panels %d deviations wide give the chance and mean of a truncated normal', (width) => {
  const panels = new Panels(FROM, TO, width * DEVIATION, DEVIATION);
  for (const mean of [-1, -0.06, FROM, 0.0123, 0.1, 0.15, 1]) {
    panels.weighFrom(mean);
    const total = (of) =>
      panels.nodes
        .slice(panels.first, panels.end)
        .reduce((sum, state, at) => sum + panels.chances[panels.first + at] * of(state), 0);
    const [low, high] = [FROM, TO].map((state) => (state - mean) / DEVIATION);
    expect(total(() => 1)).toBeCloseTo(normalBelow(high) - normalBelow(low), 7);
    expect(total((state) => (state - mean) / DEVIATION)).toBeCloseTo(normalDensity(low) - normalDensity(high), 6);
  }
});

test('where a call and a put leave no state between them, there are no nodes', () => {
  const panels = new Panels(0.01, 0.01, DEVIATION, DEVIATION);
  panels.weighFrom(0.01);
  expect([panels.nodes, panels.end - panels.first]).toEqual([[], 0]);
});
