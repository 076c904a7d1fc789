import { useMemo } from 'preact/hooks';
import { call, Failure, portfolioPath } from '../api/client.js';
import type { PolicyInForce } from '../api/shapes.js';
import { useAction } from '../api/use-action.js';
import { Dialog } from '../parts/dialog.js';
import { FailureNotice, Notice } from '../parts/notices.js';
import { Table } from '../parts/table.js';
import { useBar } from '../shell/desk.js';
import { type Change, type Draft, textOf } from './draft.js';

interface Props {
  base: PolicyInForce;
  draft: Draft;
  changes: Change[];
  close: () => void;
  done: (position: number) => void;
}

const randomId = () => Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join('');

/** The service names the event that carried the policy, which its editor never saw. */
function inEditorsWords(error: unknown): never {
  if (!(error instanceof Failure) || !error.faults[0]?.path) throw error;
  const faults = error.faults.map(({ path, message }) => ({
    path: path.replace(/^data\.?/, '').replaceAll('.', ' › '),
    message,
  }));
  throw new Failure(error.status, error.code, 'The policy was not saved.', faults);
}

export function Review({ base: { portfolio, setAt }, draft, changes, close, done }: Props) {
  const bar = useBar('approver');
  const { run, isBusy, failure } = useAction();
  const id = useMemo(() => `policy-${randomId()}`, []);
  const save = async () => {
    // A policy is replaced whole, so saving over a newer one would undo it unseen.
    const latest = await call<PolicyInForce>(portfolioPath(portfolio, 'policy'));
    if (latest.setAt !== setAt) {
      const message = `The policy was set again at position ${latest.setAt ?? 0}. Discard your changes to see that one.`;
      throw new Failure(409, 'policy-changed', message);
    }
    const event = { id, source: 'dashboard', type: 'policy.set', data: { ...draft, portfolio } };
    done((await call<{ position: number }>('events', event).catch(inEditorsWords)).position);
  };
  return (
    <Dialog title={`Change the policy of ${portfolio}`} onClose={close}>
      <Table
        label="Changes"
        rows={changes}
        columns={[
          { head: 'Field', kind: 'prose', cell: ({ path }) => path },
          { head: 'From', kind: 'prose', cell: ({ from }) => textOf(from) || 'not set' },
          { head: 'To', kind: 'prose', cell: ({ to }) => <strong>{textOf(to) || 'not set'}</strong> },
        ]}
      />
      {draft.autoApprove === true && (
        <Notice tone="warn">Under this policy a breach sends orders with no one deciding.</Notice>
      )}
      <FailureNotice failure={failure} />
      <div class="tools">
        <span class="muted">{bar ?? 'It takes effect at once, and goes into the log under your name.'}</span>
        <button class="primary" disabled={!!bar} aria-busy={isBusy} onClick={() => run(save)}>
          Save the policy
        </button>
      </div>
    </Dialog>
  );
}
