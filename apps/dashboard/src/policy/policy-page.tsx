import { useEffect, useState } from 'preact/hooks';
import { portfolioPath } from '../api/client.js';
import type { PolicyInForce } from '../api/shapes.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { counted } from '../format.js';
import { Loaded } from '../parts/card.js';
import { Choice } from '../parts/controls.js';
import { Link } from '../parts/link.js';
import { Notice } from '../parts/notices.js';
import { useBar, useDesk } from '../shell/desk.js';
import { changesBetween, type Draft, isRecord, withField } from './draft.js';
import { PolicyForm } from './policy-form.js';
import { Review } from './review.js';

/** What has been changed, and from which policy. `json` is the text as typed, which may not yet parse. */
interface Edit {
  base: PolicyInForce;
  draft: Draft;
  json?: string;
  fault?: string;
}

const draftOf = ({ policy }: PolicyInForce): Draft =>
  withField(policy ?? { limits: {}, universe: [] }, 'portfolio', undefined);

function withJson(edit: Edit, json: string): Edit {
  try {
    const draft: unknown = JSON.parse(json);
    if (isRecord(draft)) return { base: edit.base, draft: withField(draft, 'portfolio', undefined), json };
    return { ...edit, json, fault: 'A policy is an object, in braces.' };
  } catch (error) {
    return { ...edit, json, fault: `This is not JSON. ${(error as Error).message}` };
  }
}

export function PolicyPage({ id }: { id: string }) {
  const { at } = useDesk();
  const bar = useBar('approver');
  const answer = useAnswer<PolicyInForce>(portfolioPath(id, 'policy'), { restMs: REST_MS.headline });
  const [pending, setEdit] = useState<Edit>();
  const [mode, setMode] = useState<'Form' | 'JSON'>('Form');
  const [isReviewing, setReviewing] = useState(false);
  const [savedAt, setSavedAt] = useState<number>();
  // Changes wait, unseen, while the past is shown.
  const edit = at === undefined ? pending : undefined;
  const changes = edit ? changesBetween(draftOf(edit.base), edit.draft) : [];
  useEffect(() => {
    const warn = (event: Event) => event.preventDefault();
    if (changes.length > 0) addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [changes.length > 0]);
  const done = (position: number) => {
    setEdit(undefined);
    setReviewing(false);
    setSavedAt(position);
  };
  const isBehindSave = at === undefined && (answer.data?.position ?? Infinity) < (savedAt ?? 0);
  const setAt = answer.data?.setAt;
  return (
    <>
      <header class="page-head">
        <div>
          <h1>Policy</h1>
          <p class="muted">
            <Link page="portfolio" id={id}>
              {id}
            </Link>
            {setAt !== undefined && (setAt === null ? ' has none yet' : `, as set at position ${setAt}`)}
          </p>
        </div>
        <div class="tools">
          <Choice label="Editor" of={['Form', 'JSON']} value={mode} onChange={setMode} />
          <button disabled={!edit} onClick={() => setEdit(undefined)}>
            Discard
          </button>
          <button
            class="primary"
            disabled={!!bar || changes.length === 0 || !!edit?.fault}
            onClick={() => setReviewing(true)}
          >
            Review {changes.length > 0 ? counted(changes.length, 'change') : 'changes'}…
          </button>
        </div>
      </header>
      {bar && <Notice tone="info">{bar}</Notice>}
      {savedAt !== undefined && !edit && at === undefined && (
        <Notice tone="good">
          <span role="status">Saved at position {savedAt}.</span>
        </Notice>
      )}
      {edit && setAt !== undefined && edit.base.setAt !== setAt && !isReviewing && (
        <Notice tone="warn">The policy has been set again since you began. Discard your changes to see it.</Notice>
      )}
      {edit?.fault && <Notice tone="warn">{edit.fault}</Notice>}
      <Loaded answer={isBehindSave ? {} : answer}>
        {(latest) => {
          const shown: Edit = edit ?? { base: latest, draft: draftOf(latest) };
          return mode === 'Form' ? (
            <fieldset disabled={!!shown.fault}>
              <PolicyForm draft={shown.draft} edit={(draft) => setEdit({ base: shown.base, draft })} />
            </fieldset>
          ) : (
            <textarea
              class="json"
              aria-label="The policy as JSON"
              spellcheck={false}
              readOnly={!!bar}
              value={shown.json ?? JSON.stringify(shown.draft, null, 2)}
              onInput={({ currentTarget }) => setEdit(withJson(shown, currentTarget.value))}
            />
          );
        }}
      </Loaded>
      {isReviewing && edit && <Review {...edit} changes={changes} close={() => setReviewing(false)} done={done} />}
    </>
  );
}
