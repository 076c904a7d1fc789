import { counted, orRefusal, Refusal } from '#basics';
import { dayText } from '#market';
import { type Decision, portfolioIn, proposalIn, proposalStatus } from '#portfolio';
import { Book, oneSidedStart, type RiskHistory, type RiskReport, riskReport, withStaleCurves } from '#risk';
import { boundText, figure, limitFigure, limitLabel, unevaluatedTexts } from '../../printing/figures.js';
import { type Html, markup, table } from '../../printing/html.js';
import type { LogSummary } from './log-summary.js';
import { timeText } from './style.js';

const MOST_DAILY_ROWS = 40;
const MOST_ROWS = 500;

const own = (text: string) => markup`<bdi>${text}</bdi>`;

const lastOf = (count: number, noun: string) =>
  count > MOST_ROWS && markup`<p class="quiet">These are the last ${MOST_ROWS} of ${counted(count, noun)}.</p>`;

function standing(report: RiskReport): Html {
  const { date, currency, assets, liabilities, surplus, fundingRatio, durationGap, convexityGap } = report;
  const { keyRates, breaches, hasLimits, warnings } = report;
  const totals = [
    ...[assets.value, liabilities.value, surplus].map((value) => figure(value)),
    figure(fundingRatio, 4),
    figure(durationGap, 4),
    figure(convexityGap, 2),
  ];
  return markup`<h3>On ${date}, in ${currency}</h3>
${table(['Assets', 'Liabilities', 'Surplus', 'Funding ratio', 'Duration gap', 'Convexity gap'], [totals], 0)}
${table(['Key rate', ...keyRates.map(({ tenor }) => tenor)], [['Gap', ...keyRates.map(({ gap }) => figure(gap, 3))]])}
${
  breaches.length > 0
    ? table(
        ['Limit in breach', 'Value', 'Bound'],
        breaches.map((breach) => [own(limitLabel(breach)), limitFigure(breach.limit, breach.value), boundText(breach)]),
      )
    : markup`<p>${hasLimits ? 'No limit is breached.' : 'No policy sets a limit.'}</p>`
}
${unevaluatedTexts(breaches).map((text) => markup`<p>${text}</p>`)}
${warnings.map(({ message }) => markup`<p class="quiet">Warning: ${message}</p>`)}`;
}

function surplusChart(reports: readonly RiskReport[]): Html {
  const [first, last, values] = [reports[0]!, reports.at(-1)!, reports.map(({ surplus }) => surplus)];
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const x = (date: string) =>
    (
      100 +
      (590 * (Date.parse(date) - Date.parse(first.date))) / (Date.parse(last.date) - Date.parse(first.date))
    ).toFixed(1);
  const y = (value: number) => (130 - (120 * (value - least)) / (most - least || 1)).toFixed(1);
  const levels = [...new Set([least, most])].map(
    (value) =>
      markup`<path d="M100 ${y(value)}H690" stroke="#d5dae1"/><text x="94" y="${y(value)}" dy="4" text-anchor="end">${figure(value)}</text>`,
  );
  const inBreach = reports.filter(({ breaches }) => breaches.length > 0).map(({ date }) => `M${x(date)} 136v6`);
  return markup`<svg viewBox="0 0 700 160" role="img" aria-label="The surplus on each date">${levels}
<polyline fill="none" stroke="#1f5fa8" stroke-width="1.5" points="${reports.map(({ date, surplus }) => `${x(date)},${y(surplus)}`).join(' ')}"/>
<path d="${inBreach.join('')}" stroke="#b3261e" stroke-width="1.5"/>
<text x="100" y="156">${first.date}</text><text x="690" y="156" text-anchor="end">${last.date}</text>
<text x="395" y="156" text-anchor="middle" fill="#566170">Surplus. A tick marks a date that ended in breach.</text></svg>`;
}

function history({ reports, restated, unvalued }: RiskHistory): Html {
  const isDaily = reports.length <= MOST_DAILY_ROWS;
  const rows = reports
    .filter(({ date }, index) => isDaily || reports[index + 1]?.date.slice(0, 7) !== date.slice(0, 7))
    .map(({ date, position, assets, liabilities, surplus, durationGap, breaches }) => [
      date,
      position,
      figure(assets.value),
      figure(liabilities.value),
      figure(surplus),
      figure(durationGap, 4),
      breaches.length,
    ]);
  const changes = restated
    .slice(-MOST_ROWS)
    .map(({ date, position, knownThen, knownNow, surplusChange }) => [
      date,
      position,
      figure(knownThen.surplus, 2),
      figure(knownNow?.surplus, 2),
      figure(surplusChange, 2),
    ]);
  const inBreach = reports.filter(({ breaches }) => breaches.length > 0).length;
  const oneSided = oneSidedStart(reports);
  const charted = reports.slice(oneSided?.count);
  return markup`<h3>History, as each date was known at the time</h3>
<p>Of ${counted(reports.length, 'date')}, ${inBreach} ended in breach and ${restated.length} have since been restated.
${unvalued.length > 0 && `${counted(unvalued.length, 'more date')} had no value at the time.`} ${!isDaily && 'The table gives the last of each month.'}</p>
${oneSided && markup`<p>${oneSided.message}</p>`}
${charted.length > 1 && surplusChart(charted)}
${rows.length > 0 && table(['Date', 'Position', 'Assets', 'Liabilities', 'Surplus', 'Duration gap', 'Breaches'], rows)}
${changes.length > 0 && markup`<h3>Restated dates</h3>${lastOf(restated.length, 'date')}${table(['Date', 'Position', 'Surplus then', 'Surplus now', 'Change'], changes)}`}`;
}

function proposals({ ledger, costs }: LogSummary, ids: readonly string[]): Html {
  const decided = (verb: string, decision: Decision | undefined) =>
    decision &&
    markup`<div>${verb} by ${own(decision.actor)}, ${timeText(decision.at)}${decision.reason !== undefined && markup`: <i>${own(decision.reason)}</i>`}</div>`;
  const rows = ids.slice(-MOST_ROWS).map((id) => {
    const proposal = proposalIn(ledger, id);
    const { date, actor, approval, rejection, trades, fills } = proposal;
    const [story, { cost, lowerBound } = {}] = [
      [markup`<div>Proposed by ${own(actor)}</div>`, decided('Approved', approval), decided('Rejected', rejection)],
      costs.get(id),
    ];
    const unbroken = [id, dayText(date)].map((text) => markup`<span style="white-space: nowrap">${text}</span>`);
    return [
      ...unbroken,
      proposalStatus(ledger, proposal),
      story,
      trades.length,
      fills.size,
      figure(cost, 2),
      figure(lowerBound, 2),
    ];
  });
  const head = ['Proposal', 'Date', 'Status', 'Decisions', 'Trades', 'Fills', 'Cost', 'Lower bound'];
  return markup`<h3>Proposals</h3>${lastOf(ids.length, 'proposal')}${rows.length > 0 ? table(head, rows, 4) : markup`<p>There are none.</p>`}`;
}

export function portfolioSection(summary: LogSummary, id: string, known: RiskHistory): Html {
  const { ledger, recordedAt } = summary;
  const report = orRefusal(() => withStaleCurves(riskReport(new Book(ledger, id).valuation()), ledger, recordedAt));
  return markup`<section><h2>Portfolio ${own(id)}</h2>
${report instanceof Refusal ? markup`<p>It has no value. ${report.message}</p>` : standing(report)}
${history(known)}
${proposals(summary, portfolioIn(ledger, id).proposals)}</section>\n`;
}
