import { useState } from 'preact/hooks';
import { call, withQuery } from '../api/client.js';
import type { LogHead } from '../api/shapes.js';
import { useAction } from '../api/use-action.js';
import { Field } from '../parts/controls.js';
import { Dialog } from '../parts/dialog.js';
import { FailureNotice } from '../parts/notices.js';
import { travel } from './route.js';

/** A date alone means its end, and a time with no zone is in UTC, as every time on the page is. */
function knowledgeOf(typed: string): { position: string } | { knownAt: string } {
  if (/^\d+$/.test(typed)) return { position: typed };
  const [, date, time] = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d)?))?(?: UTC)?$/.exec(typed) ?? [];
  if (date === undefined) return { knownAt: typed };
  // Times are shown to the second, so one that is copied from the page must take in all of that second.
  return { knownAt: `${date}T${time?.length === 5 ? `${time}:00` : `${time ?? '23:59:59'}.999`}Z` };
}

/** For a log too long for the slider to reach one event. */
export function GoTo({ close }: { close: () => void }) {
  const [typed, setTyped] = useState('');
  const { run, isBusy, failure } = useAction();
  const submit = (event: Event) => {
    event.preventDefault();
    run(async () => {
      travel((await call<LogHead>(withQuery('head', knowledgeOf(typed.trim())))).position);
      close();
    });
  };
  return (
    <Dialog title="Show what was known then" onClose={close}>
      <form class="inline" onSubmit={submit}>
        <Field label="A position, or a time in UTC" hint="871, or 2024-06-28 16:30" value={typed} onChange={setTyped} />
        <button class="primary" disabled={typed.trim() === ''} aria-busy={isBusy}>
          Go
        </button>
      </form>
      <FailureNotice failure={failure} />
    </Dialog>
  );
}
