import { useState } from 'preact/hooks';
import { call, proposalPath } from '../api/client.js';
import type { Proposal } from '../api/shapes.js';
import { useAction } from '../api/use-action.js';
import { counted, fixed } from '../format.js';
import { Field } from '../parts/controls.js';
import { Dialog } from '../parts/dialog.js';
import { FailureNotice } from '../parts/notices.js';
import { useBar } from '../shell/desk.js';

type Verdict = 'approve' | 'reject';

function Confirmation({ proposal, verdict, close }: { proposal: Proposal; verdict: Verdict; close: () => void }) {
  const { id, portfolio, trades, cost, before, status } = proposal;
  const bar = useBar('approver');
  const [typed, setTyped] = useState('');
  const { run, isBusy, failure } = useAction();
  const [isApproval, reason] = [verdict === 'approve', typed.trim()];
  const submit = (event: Event) => {
    event.preventDefault();
    run(() => call(proposalPath(id, verdict), reason ? { reason } : {}).then(close));
  };
  return (
    <Dialog title={`${isApproval ? 'Approve' : 'Reject'} ${id} for ${portfolio}`} onClose={close}>
      <form class="stack" onSubmit={submit}>
        <p>
          {isApproval
            ? `This sends ${counted(trades.length, 'order')}, at a cost of ${fixed(cost)} ${before.currency}. They are first checked against the present book and market.`
            : status === 'approved'
              ? 'This cancels the orders that are not filled. What is filled stays booked.'
              : 'No orders are sent, and any breach stands.'}
        </p>
        <Field label="Reason" hint={isApproval ? 'Optional' : 'Required'} value={typed} onChange={setTyped} />
        <FailureNotice failure={failure} />
        <div class="tools">
          <span class="muted">{bar ?? 'Your name and reason go into the log.'}</span>
          <button
            class={isApproval ? 'primary' : 'danger'}
            disabled={!!bar || (!isApproval && !reason)}
            aria-busy={isBusy}
          >
            {isApproval ? 'Approve and send orders' : 'Reject the proposal'}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

export function Decision({ proposal }: { proposal: Proposal }) {
  const bar = useBar('approver');
  const [verdict, setVerdict] = useState<Verdict>();
  const { status } = proposal;
  return (
    <div class="tools">
      {(status === 'proposed' || status === 'approved') && (
        <>
          {bar && <span class="muted">{bar}</span>}
          <button disabled={!!bar} onClick={() => setVerdict('reject')}>
            Reject…
          </button>
        </>
      )}
      {status === 'proposed' && (
        <button class="primary" disabled={!!bar} onClick={() => setVerdict('approve')}>
          Approve…
        </button>
      )}
      {verdict && <Confirmation proposal={proposal} verdict={verdict} close={() => setVerdict(undefined)} />}
    </div>
  );
}
