import { useState } from 'preact/hooks';
import { call } from '../api/client.js';
import type { MessageList, MessageView } from '../api/shapes.js';
import { useAction } from '../api/use-action.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { capitalized, fixed, instant } from '../format.js';
import { Badge, type Tone } from '../parts/badges.js';
import { Card, Facts, Loaded } from '../parts/card.js';
import { Dialog } from '../parts/dialog.js';
import { FailureNotice, Sentences } from '../parts/notices.js';
import { Table } from '../parts/table.js';
import { useBar, useDesk } from '../shell/desk.js';

const PAGE_MESSAGES = 50;
const TONES: Record<MessageView['state'], Tone> = {
  waiting: 'warn',
  rejected: 'bad',
  dismissed: 'plain',
  applied: 'good',
};

const stateOf = ({ state }: MessageView) => <Badge tone={TONES[state]}>{capitalized(state)}</Badge>;

function MessageDialog({ message, show }: { message: MessageView; show: (message?: MessageView) => void }) {
  const bar = useBar('writer');
  const { run, isBusy, failure } = useAction();
  const { id, state, reason, errors, origin, receivedAt, text, valueBase64, isTruncated } = message;
  const settle = (how: string) => run(async () => show(await call(`messages/${encodeURIComponent(id)}/${how}`, {})));
  return (
    <Dialog title={`Message ${id}`} onClose={() => show()}>
      <Facts
        of={[
          ['State', stateOf(message)],
          ['Why', reason],
          ['From', `${origin.topic}, partition ${origin.partition}, offset ${origin.offset}`],
          ['Received', instant(receivedAt)],
        ]}
      />
      <Sentences of={errors.map((fault) => `${fault.path}: ${fault.message}`)} />
      <pre tabIndex={0}>
        {text ?? `Not text. In base 64: ${valueBase64 ?? ''}`}
        {isTruncated && '…'}
      </pre>
      <FailureNotice failure={failure} />
      {(state === 'waiting' || state === 'rejected') && (
        <div class="tools">
          <span class="muted">{bar ?? 'A retry records it now, after whatever has come since.'}</span>
          <button disabled={!!bar || isBusy} onClick={() => settle('dismiss')}>
            Dismiss for good
          </button>
          <button class="primary" disabled={!!bar || isBusy} onClick={() => settle('retry')}>
            Retry
          </button>
        </div>
      )}
    </Dialog>
  );
}

export function MessagesCard() {
  const { at } = useDesk();
  const [after, setAfter] = useState(0);
  const [opened, open] = useState<MessageView>();
  // A message that is turned away adds no event, so the stream has no news of it.
  const options = { follows: 'clock' as const, restMs: REST_MS.report, query: { after, limit: PAGE_MESSAGES } };
  const answer = useAnswer<MessageList>(at === undefined ? 'messages' : undefined, options);
  return (
    <Card title="Waiting and rejected messages" about="From Kafka. They are in no figure.">
      {at !== undefined ? (
        <p class="empty">Messages have no history. Go back to live to see them.</p>
      ) : (
        <Loaded answer={answer}>
          {({ messages, counts }) => (
            <>
              <p class="row">
                {(['waiting', 'rejected', 'dismissed'] as const).map((state) => (
                  <Badge key={state} tone={counts[state] > 0 ? TONES[state] : 'plain'}>
                    {fixed(counts[state])} {state}
                  </Badge>
                ))}
              </p>
              <Table
                label="Messages"
                rows={messages}
                keyOf={({ id }) => id}
                first={PAGE_MESSAGES}
                empty={after > 0 ? 'There are no later ones.' : 'Nothing is waiting or rejected.'}
                columns={[
                  { head: 'State', cell: stateOf },
                  { head: 'Why', kind: 'prose', cell: ({ reason }) => reason },
                  { head: 'Message', cell: (message) => <button onClick={() => open(message)}>Open</button> },
                ]}
              />
              <div class="tools">
                {after > 0 && <button onClick={() => setAfter(0)}>Earliest</button>}
                {messages.length === PAGE_MESSAGES && (
                  <button onClick={() => setAfter(messages.at(-1)!.sequence)}>Later</button>
                )}
              </div>
            </>
          )}
        </Loaded>
      )}
      {opened && <MessageDialog message={opened} show={open} />}
    </Card>
  );
}
