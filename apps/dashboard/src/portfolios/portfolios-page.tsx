import { useState } from 'preact/hooks';
import type { Overview, Summary } from '../api/shapes.js';
import { type Answer, REST_MS, useAnswer } from '../api/use-answer.js';
import { counted, fixed, percent } from '../format.js';
import { Badge, StateBadge, STATES, StatusBadge } from '../parts/badges.js';
import { Loaded } from '../parts/card.js';
import { Search, useSettled } from '../parts/controls.js';
import { Link } from '../parts/link.js';
import { GapTile, Tile } from '../parts/tiles.js';
import { useDesk } from '../shell/desk.js';
import { Start } from './start.js';

const MOST_NAMED_BREACHES = 4;

function Row({ summary }: { summary: Summary }) {
  const { portfolio, currency, state, risk, unavailable, limits, proposal } = summary;
  const breached = limits.filter(({ isBreached }) => isBreached).map(({ label }) => label);
  const unnamed = breached.length - MOST_NAMED_BREACHES;
  const isOpen = proposal && (['proposed', 'approved'].includes(proposal.status) || state === 'breach');
  return (
    <li class={`book ${state}`} aria-label={portfolio}>
      <div class="book-name">
        <h2>
          <Link page="portfolio" id={portfolio}>
            {portfolio}
          </Link>
        </h2>
        <p class="row">
          <StateBadge state={state} />
          {risk && risk.warnings.length > 0 && <Badge tone="warn">{counted(risk.warnings.length, 'warning')}</Badge>}
        </p>
        {risk && <p class="muted">Valued on {risk.date}</p>}
      </div>
      {risk ? (
        <>
          <Tile label="Surplus" value={fixed(risk.surplus)} unit={currency}>
            <p class="muted">Funding ratio {percent(risk.fundingRatio)}</p>
          </Tile>
          <GapTile gap="durationGap" standing={{ ...summary, risk }} />
          <GapTile gap="convexityGap" standing={{ ...summary, risk }} />
        </>
      ) : (
        <p class="book-why">{unavailable?.detail}</p>
      )}
      {(breached.length > 0 || isOpen) && (
        <div class="book-next">
          <p>
            {breached.length > 0 && <strong class="bad-text">Breached: </strong>}
            {breached.slice(0, MOST_NAMED_BREACHES).join(', ')}
            {unnamed > 0 && ` and ${unnamed} more`}
          </p>
          {isOpen && (
            <p class="row">
              <StatusBadge status={proposal.status} />
              <Link
                page="proposal"
                id={proposal.id}
                class={`button ${proposal.status === 'proposed' ? 'primary' : ''}`}
              >
                {proposal.status === 'proposed' ? 'Review' : 'See'} {proposal.id}
              </Link>
            </p>
          )}
        </div>
      )}
    </li>
  );
}

export function PortfoliosPage({ overview }: { overview: Answer<Overview> }) {
  const { at } = useDesk();
  const [typed, setTyped] = useState('');
  const search = useSettled(typed.trim());
  const found = useAnswer<Overview>(search ? 'overview' : undefined, { query: { search }, restMs: REST_MS.headline });
  const counts = overview.data?.counts;
  if (overview.data?.total === 0 && at === undefined) return <Start />;
  return (
    <>
      <header class="page-head">
        <div>
          <h1>Portfolios</h1>
          <p class="muted">
            {counts &&
              (Object.keys(STATES) as Summary['state'][])
                .filter((state) => counts[state] > 0)
                .map((state) => `${fixed(counts[state])} ${STATES[state][1].toLowerCase()}`)
                .join(' · ')}
            &nbsp;
          </p>
        </div>
        <Search label="Find a portfolio" value={typed} onChange={setTyped} />
      </header>
      <Loaded answer={search ? found : overview}>
        {({ portfolios, total }) => (
          <>
            <ol class="books" aria-label="Portfolios, those in breach first">
              {portfolios.map((summary) => (
                <Row key={summary.portfolio} summary={summary} />
              ))}
            </ol>
            {total === 0 && <p class="empty">{search ? 'No portfolio matches.' : 'No portfolio had been opened.'}</p>}
            {total > portfolios.length && (
              <p class="empty">
                These are the first {portfolios.length} of {fixed(total)}. Search to find another.
              </p>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}
