import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { credential } from '../api/client.js';
import type { Overview } from '../api/shapes.js';
import { type Answer, REST_MS, useAnswer } from '../api/use-answer.js';
import { AuditPage } from '../audit/audit-page.js';
import { counted, instant } from '../format.js';
import { Badge } from '../parts/badges.js';
import { Link } from '../parts/link.js';
import { Notice } from '../parts/notices.js';
import { PolicyPage } from '../policy/policy-page.js';
import { PortfolioPage } from '../portfolio/portfolio-page.js';
import { PortfoliosPage } from '../portfolios/portfolios-page.js';
import { ProposalPage } from '../proposal/proposal-page.js';
import { UploadPage } from '../upload/upload-page.js';
import { useDesk, useFeed } from './desk.js';
import type { Route } from './route.js';
import { Shortcuts } from './shortcuts.js';
import { TimeBar } from './time-bar.js';

function Page({ route: { page, id }, overview }: { route: Route; overview: Answer<Overview> }) {
  const [defect] = useErrorBoundary() as [unknown, unknown];
  if (defect) return <Notice tone="bad">This page met a defect of its own. Reload it.</Notice>;
  const names = overview.data?.portfolios.map(({ portfolio }) => portfolio) ?? [];
  if (page === 'audit') return <AuditPage names={names} portfolio={id} />;
  if (page === 'upload') return <UploadPage names={names} />;
  if (page === 'portfolios' || id === undefined) return <PortfoliosPage overview={overview} />;
  const OfOne = { portfolio: PortfolioPage, policy: PolicyPage, proposal: ProposalPage }[page];
  return <OfOne id={id} />;
}

function Connection() {
  const { at } = useDesk();
  const state = useFeed((feed) => feed.state);
  const [tone, text] = {
    connecting: ['plain', 'Connecting'] as const,
    live: at === undefined ? (['good', 'Live'] as const) : (['past', 'Past'] as const),
    lost: ['bad', 'Offline'] as const,
  }[state];
  return (
    <span role="status" aria-label="Connection">
      <Badge tone={tone}>{text}</Badge>
    </span>
  );
}

export function Shell({ route, signOut }: { route: Route; signOut: () => void }) {
  const { identity, at } = useDesk();
  const restMs = route.page === 'portfolios' ? REST_MS.headline : REST_MS.report;
  const overview = useAnswer<Overview>('overview', { restMs, isUrgent: true });
  const loss = useFeed((feed) => feed.loss);
  const main = useRef<HTMLElement>(null);
  const { page, id } = route;
  const place = JSON.stringify([page, id]);
  const firstPlace = useRef<string | undefined>(place);
  const breaches = overview.data?.counts.breach ?? 0;

  useEffect(() => {
    const state = loss ? 'Offline' : at !== undefined ? `At ${at}` : breaches > 0 && `▲ ${breaches} in breach`;
    document.title = [state, id, 'Ballast'].filter(Boolean).join(' · ');
  }, [loss, at, breaches, id]);
  useEffect(() => {
    if (firstPlace.current === place) return;
    firstPlace.current = undefined;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [place]);

  const tab = page === 'audit' || page === 'upload' ? page : 'portfolios';
  return (
    <div class={`shell ${at === undefined ? '' : 'in-past'} ${loss ? 'is-lost' : ''}`}>
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to the page
      </button>
      <header class="masthead">
        <span class="brand">
          <img src="icon.svg" alt="" width="24" height="24" /> <span class="wide-only">Ballast</span>
        </span>
        <nav aria-label="Pages">
          <Link page="portfolios" isCurrent={tab === 'portfolios'}>
            Portfolios
            {breaches > 0 && (
              <span class="count" aria-hidden="true">
                ▲ {breaches}
              </span>
            )}
          </Link>
          <Link page="audit" isCurrent={tab === 'audit'}>
            Audit
          </Link>
          <Link page="upload" isCurrent={tab === 'upload'}>
            Upload
          </Link>
        </nav>
        <Connection />
        {credential.key !== undefined && (
          <span class="who">
            <span>
              {identity.actor} · {identity.role}
            </span>
            <button onClick={signOut}>Sign out</button>
          </span>
        )}
        <Shortcuts />
      </header>
      <div class="pinned">
        <TimeBar />
        {loss && (
          <p class="lost" role="alert">
            <strong>Reconnecting…</strong> {loss.reason} Nothing here has been renewed since{' '}
            {instant(loss.at.toISOString())}.
          </p>
        )}
      </div>
      <p class="unseen" role="status">
        {overview.data && `${counted(breaches, 'portfolio')} in breach`}
      </p>
      <main ref={main} tabIndex={-1}>
        <Page key={place} route={route} overview={overview} />
      </main>
    </div>
  );
}
