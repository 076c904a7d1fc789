import { useEffect, useState } from 'preact/hooks';
import { call, withQuery } from '../api/client.js';
import type { LogHead, Verification } from '../api/shapes.js';
import { useAction } from '../api/use-action.js';
import { useAnswer } from '../api/use-answer.js';
import { counted, instant } from '../format.js';
import { Card, Facts } from '../parts/card.js';
import { Field } from '../parts/controls.js';
import { FailureNotice, Notice } from '../parts/notices.js';
import { useDesk, useFeed } from '../shell/desk.js';

// A check folds the whole log, so a long one is checked only when asked.
const MOST_CHECKED_UNASKED = 20_000;

function Verdict({ verification, at }: { verification: Verification; at: string }) {
  const { ok, position, reason, expectedAt } = verification;
  const since = (useFeed(({ head }) => head) ?? 0) - position;
  if (!ok) {
    return (
      <Notice tone="bad">
        <strong>The chain is broken at position {position}:</strong> {reason}.
      </Notice>
    );
  }
  return (
    <Notice tone="good">
      <p>
        <strong>The chain is intact through position {position}.</strong>
        {expectedAt !== undefined && ` The expected hash is at position ${expectedAt}.`}
      </p>
      <p>
        Checked at {instant(at)}. {since > 0 && `Not yet checked: ${counted(since, 'later event')}.`}
      </p>
    </Notice>
  );
}

export function ChainCard() {
  const { at } = useDesk();
  const head = useAnswer<LogHead>('head').data;
  const isShort = useFeed((feed) => feed.head !== undefined && feed.head <= MOST_CHECKED_UNASKED);
  const [expected, setExpected] = useState('');
  const [result, setResult] = useState<{ verification: Verification; at: string }>();
  const { run, isBusy, failure } = useAction();
  const check = (event?: Event) => {
    event?.preventDefault();
    run(async () => {
      setResult(undefined);
      const verification = await call<Verification>(withQuery('verify', { expectHead: expected.trim() }));
      setResult({ verification, at: new Date().toISOString() });
    });
  };
  useEffect(() => {
    if (isShort) check();
  }, [isShort]);
  return (
    <Card title="Hash chain" about="Each event's hash covers the one before. A check reads the whole log as it is now.">
      {result && <Verdict {...result} />}
      {!result && !failure && <Notice tone="plain">{isBusy ? 'Checking…' : 'It has not been checked.'}</Notice>}
      <FailureNotice failure={failure} />
      {head && <Facts of={[[`${at === undefined ? 'Head' : 'Hash'} at ${head.position}`, <code>{head.hash}</code>]]} />}
      <form class="inline" onSubmit={check}>
        <Field
          label="A hash noted earlier"
          hint="Optional. It must still be in the chain"
          value={expected}
          onChange={setExpected}
        />
        <button aria-busy={isBusy}>Check now</button>
      </form>
    </Card>
  );
}
