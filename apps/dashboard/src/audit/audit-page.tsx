import { Notice } from '../parts/notices.js';
import { useDesk } from '../shell/desk.js';
import { ChainCard } from './chain-card.js';
import { EventsCard } from './events-card.js';
import { MessagesCard } from './messages-card.js';
import { SurplusCard } from './surplus-card.js';

export function AuditPage({ names, portfolio }: { names: string[]; portfolio: string | undefined }) {
  const { identity } = useDesk();
  return (
    <>
      <header class="page-head">
        <div>
          <h1>Audit</h1>
          <p class="muted">The slider above shows any page as it was known at a position in the log.</p>
        </div>
      </header>
      <SurplusCard names={names} portfolio={portfolio} />
      {identity.portfolios ? (
        <Notice tone="info">
          The events, the hash chain and the messages concern every portfolio, and your key is limited to some.
        </Notice>
      ) : (
        <div class="grid">
          <ChainCard />
          <MessagesCard />
          <EventsCard names={names} portfolio={portfolio} />
        </div>
      )}
    </>
  );
}
