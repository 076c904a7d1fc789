import { compareText, counted } from '#basics';
import { dayText } from '#market';
import { portfolioIn } from '#portfolio';
import { Pace } from '../../journal/pace.js';
import { figure } from '../../printing/figures.js';
import { type Html, htmlPage, markup, table } from '../../printing/html.js';
import { firstDayOf, historyOf } from '../risk-history.js';
import type { LogSummary, Tally } from './log-summary.js';
import { type Digest, type Manifest, PACK_FILES } from './manifest.js';
import { portfolioSection } from './portfolio-section.js';
import { REPORT_STYLE, timeText } from './style.js';

function tallyTable(name: string, tallies: ReadonlyMap<string, Tally>): Html {
  const rows = [...tallies]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, { count, first, last }]) => [
      markup`<bdi>${key}</bdi>`,
      figure(count),
      timeText(first),
      timeText(last),
    ]);
  return table([name, 'Events', 'First recorded', 'Last recorded'], rows);
}

export async function reportOf(
  summary: LogSummary,
  manifest: Omit<Manifest, 'files'>,
  events: Digest,
): Promise<string> {
  const { ledger, histories, types, actors } = summary;
  const { head, engine, createdAt, createdBy } = manifest;
  const sections = [];
  for (const [id, known] of histories) {
    const first = firstDayOf(portfolioIn(ledger, id));
    const isOpen = ({ date }: { date: string }) => first < Infinity && date >= dayText(first);
    const { reports, restated, unvalued } = await historyOf(known, new Pace());
    sections.push(
      portfolioSection(summary, id, {
        reports: reports.filter(isOpen),
        restated: restated.filter(isOpen),
        unvalued: unvalued.filter(isOpen),
      }),
    );
  }
  const isPart = histories.size < ledger.portfolios.size;
  return htmlPage(
    `Ballast audit report, to position ${head.position}`,
    REPORT_STYLE,
    markup`<h1>Audit report</h1>
<p class="quiet">Made by <bdi>${createdBy}</bdi> at ${timeText(createdAt)} with Ballast ${engine}. All times are UTC.</p>
<div class="head"><p>The log holds <b>${counted(head.position, 'event')}</b>, with ${counted(ledger.portfolios.size, 'portfolio')} and
${counted(ledger.proposals.size, 'proposal')}. Its hash chain was whole when this report was made.
${isPart && `The report covers ${histories.size} of the portfolios.`}</p>
<p>Head hash<br><code>${head.hash}</code></p>
<p>SHA-256 of ${PACK_FILES.events}<br><code>${events.sha256}</code></p></div>
<h2>How to check it</h2>
<p>Every figure here is worked out from <code>${PACK_FILES.events}</code>. This command checks its chain and solves each proposal again,
with no database:</p>
<p><code>ballast verify PACK --proposals --expect-head HASH</code></p>
<p>Take the hash from a record that was kept apart from the pack. Whoever could rewrite the events could rewrite this page too.</p>
<h2>The log</h2>
${tallyTable('Type', types)}${tallyTable('Actor', actors)}
${sections}`,
  );
}
