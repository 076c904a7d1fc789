import { call, portfolioPath, proposalPath } from '../api/client.js';
import type { Proposal, Summary } from '../api/shapes.js';
import { useAction } from '../api/use-action.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { boundText, capitalized, counted, fixed, limitValue } from '../format.js';
import { StatusBadge } from '../parts/badges.js';
import { Link } from '../parts/link.js';
import { FailureNotice, Notice, Sentences } from '../parts/notices.js';
import { useBar } from '../shell/desk.js';
import { currentRoute, go } from '../shell/route.js';

export function AskButton({ id, isPrimary }: { id: string; isPrimary?: boolean }) {
  const bar = useBar('writer');
  const { run, isBusy, failure } = useAction();
  const ask = async () => {
    const asked = JSON.stringify(currentRoute());
    const proposal = await call<Proposal>(portfolioPath(id, 'proposals'), {});
    // A solve can be long, and the reader may have moved on.
    if (JSON.stringify(currentRoute()) === asked) go({ page: 'proposal', id: proposal.id });
  };
  return (
    <>
      <button
        class={isPrimary ? 'primary' : ''}
        disabled={!!bar}
        title={bar}
        aria-busy={isBusy}
        onClick={() => run(ask)}
      >
        {isBusy ? 'Solving…' : 'Ask for a proposal'}
      </button>
      <FailureNotice failure={failure} />
    </>
  );
}

function Offer({ id, status }: NonNullable<Summary['proposal']>) {
  const { data } = useAnswer<Proposal>(proposalPath(id), { restMs: REST_MS.costly });
  return (
    <>
      <div>
        <StatusBadge status={status} />
        {data && data.trades.length > 0 && (
          <p>
            {counted(data.trades.length, 'trade')} for {fixed(data.cost)} {data.before.currency}
          </p>
        )}
      </div>
      <Link page="proposal" id={id} class={`button ${status === 'proposed' ? 'primary' : ''}`}>
        {status === 'proposed' ? 'Review' : 'See'} {id}
      </Link>
    </>
  );
}

/** What is wrong, and the one thing to do about it. */
export function NextStep({ summary: { portfolio, state, limits, proposal } }: { summary: Summary }) {
  const isOpen = proposal !== null && ['proposed', 'approved'].includes(proposal.status);
  if (state === 'no-limits' && !isOpen) {
    return (
      <Notice tone="info">
        No limits are set, so nothing can be breached.{' '}
        <Link page="policy" id={portfolio}>
          Set a policy
        </Link>
      </Notice>
    );
  }
  if (state !== 'breach' && !isOpen) return null;
  const breaches = limits
    .filter(({ isBreached }) => isBreached)
    .map((reading) => {
      const { label, unit, value, bound, reason } = reading;
      if (reason) return `${capitalized(label)} cannot be evaluated. ${reason}`;
      return `${capitalized(label)} is ${limitValue(unit, value)} (limit ${boundText(reading, bound)})`;
    });
  return (
    <section class={`next-step ${state}`} aria-label="Next step">
      <div>
        <h2>{breaches.length > 0 ? `▲ ${counted(breaches.length, 'limit')} breached` : 'A proposal is open'}</h2>
        <Sentences of={breaches} />
      </div>
      <div class="tools">
        {proposal && (isOpen || proposal.status === 'infeasible') && <Offer {...proposal} />}
        {!isOpen && <AskButton id={portfolio} isPrimary />}
      </div>
    </section>
  );
}
