import type { Backtest } from '#backtest';
import { Html, htmlPage, markup } from '#service';
import { summaryOf, titleOf, warningsOf } from './summary.js';
import { backtestSvg } from './svg.js';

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
  const rowOf = ([label, ...figures]: readonly string[]) =>
    markup`<tr><th scope="row">${label}</th>${figures.map((each) => markup`<td>${each}</td>`)}</tr>\n`;
  return htmlPage(
    titleOf(result),
    STYLE,
    markup`${new Html(backtestSvg(result))}
<section><table>
<tr>${head.map((name) => markup`<th scope="col">${name}</th>`)}</tr>
${rows.map(rowOf)}</table></section>
<section>
${warningsOf(result).map(({ message }) => markup`<p><strong>Warning:</strong> ${message}</p>\n`)}
<p>Volatility is the standard deviation of the daily changes. Days in breach closed outside the full policy's limits.
Proposals are filled at the day's closing model prices, plus the policy's costs. Ballast ${result.engine}, with ${result.solver}.</p>
</section>`,
  );
}
