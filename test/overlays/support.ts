import { instrumentReport, revalue } from '#risk';
import { curveOn, opened } from '../support/events.js';
import { given } from '../support/given.js';

export const DAY = '2025-01-15';

export const start = (...events) => given(opened(), curveOn(DAY), ...events);
export const onCurve = (quotes, ...events) =>
  given(opened(), { type: 'curve.published', data: { curve: 'USD', currency: 'USD', ...quotes } }, ...events);

export const reportOf = (scene, id) => instrumentReport(scene.ledger, id, 'USD');
export const unitUnder = (scene, id, shift) =>
  scene
    .valuation()
    .market.unit(id)
    .valueUnder(() => shift);

export function gainUnder(scene, shift) {
  return revalue(scene.valuation(), () => shift).surplus - scene.risk().surplus;
}

/** Prints a figure that the docs quote, when BALLAST_SHOW_FIGURES is set. */
export function figure(name, value) {
  if (process.env.BALLAST_SHOW_FIGURES) process.stderr.write(`figure ${name}: ${JSON.stringify(value)}\n`);
}
