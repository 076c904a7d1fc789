import type { Backtest } from '#backtest';
import { summaryOf, titleOf, warningsOf } from './summary.js';
import { backtestSvg, escaped } from './svg.js';

const STYLE = `
body { max-width: 960px; margin: 1rem auto; padding: 0 1rem; font: 14px/1.5 system-ui, sans-serif; color: #111827; background: #fff }
section { margin: 1.5rem 6.6%; overflow-x: auto; break-inside: avoid }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.3rem 0.6rem; border-bottom: 1px solid #e5e7eb; text-align: right }
th[scope=row] { padding-left: 0; text-align: left; font-weight: normal }
p { color: #4b5563; overflow-wrap: anywhere }`;

/** The chart, the table and the warnings, in one file that loads nothing. */
export function backtestPage(result: Backtest): string {
  const { head, rows } = summaryOf(result);
  const rowOf = ([label = '', ...figures]: readonly string[]) =>
    `<tr><th scope="row">${label}</th>${figures.map((each) => `<td>${each}</td>`).join('')}</tr>`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escaped(titleOf(result))}</title>
<style>${STYLE}</style>
${backtestSvg(result)}
<section><table>
<tr>${head.map((name) => `<th scope="col">${name}</th>`).join('')}</tr>
${rows.map(rowOf).join('\n')}
</table></section>
<section>
${warningsOf(result)
  .map(({ message }) => `<p><strong>Warning:</strong> ${escaped(message)}</p>`)
  .join('\n')}
<p>Volatility is the standard deviation of the daily changes. Days in breach closed outside the full policy's limits.
Proposals are filled at the day's closing model prices, plus the policy's costs. Ballast ${escaped(result.engine)}, with ${result.solver}.</p>
</section>
</html>
`;
}
