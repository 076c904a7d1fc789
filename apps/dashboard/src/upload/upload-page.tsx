import { useMemo, useState } from 'preact/hooks';
import { call, Failure, withQuery } from '../api/client.js';
import type { ImportReceipt } from '../api/shapes.js';
import { useAction } from '../api/use-action.js';
import { useAnswer } from '../api/use-answer.js';
import { counted } from '../format.js';
import { Loaded } from '../parts/card.js';
import { Field, useSettled } from '../parts/controls.js';
import { Link } from '../parts/link.js';
import { FailureNotice, Notice } from '../parts/notices.js';
import { useBar } from '../shell/desk.js';
import { directionsFor, flagOf, MAIN_LABELS, OPTIONS } from './options.js';
import { Receipt } from './receipt.js';

const MOST_BYTES = 32 * 2 ** 20;

type Options = Record<string, string>;

function pathFor({ map = '', ...options }: Options, dryRun: boolean): string {
  const trimmed = Object.entries(options).map(([name, value]): [string, string] => [name, value.trim()]);
  const columns = map.split(';').map((pair) => pair.trim());
  return withQuery('files', { ...Object.fromEntries(trimmed), map: columns, dryRun: `${dryRun}` });
}

/** Copies, so that what is stored is what was previewed even if a file is saved again in between. */
async function copiesOf(files: File[]): Promise<File[]> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES) {
    throw new Failure(
      413,
      'body-too-large',
      'An upload holds at most 32 MiB. Load larger files with "ballast import".',
    );
  }
  const unreadable = (name: string) => Promise.reject(new Failure(400, 'unreadable', `"${name}" cannot be opened.`));
  return Promise.all(
    files.map(async (file) => new File([await file.arrayBuffer().catch(() => unreadable(file.name))], file.name)),
  );
}

function Preview({
  files,
  options,
  done,
}: {
  files: File[];
  options: Options;
  done: (receipt: ImportReceipt) => void;
}) {
  const form = useMemo(() => new FormData(), []);
  if (!form.has('file')) for (const file of files) form.append('file', file);
  const isSettled = useSettled(options) === options;
  const answer = useAnswer<ImportReceipt>(isSettled ? pathFor(options, true) : undefined, {
    follows: 'nothing',
    body: form,
  });
  const { run, isBusy, failure } = useAction();
  if (answer.failure) {
    const directions = directionsFor(
      [answer.failure, ...answer.failure.faults].map(({ message }) => message).join(' '),
    );
    return (
      <>
        <FailureNotice failure={answer.failure} />
        {directions.length > 0 && <Notice tone="info">{directions.join(' ')}</Notice>}
      </>
    );
  }
  return (
    <Loaded answer={answer}>
      {(receipt) => (
        <>
          <section class="next-step" aria-label="Preview">
            <div>
              <h2>Preview. Nothing is stored yet</h2>
              <p>
                {receipt.accepted === 0
                  ? 'The book already holds all of this.'
                  : `This would record ${counted(receipt.accepted, 'event')}, all or nothing.`}
              </p>
            </div>
            <button
              class="primary"
              disabled={receipt.accepted === 0}
              aria-busy={isBusy}
              onClick={() => run(async () => done(await call(pathFor(options, false), form)))}
            >
              Record {counted(receipt.accepted, 'event')}
            </button>
          </section>
          <FailureNotice failure={failure} />
          <Receipt receipt={receipt} />
        </>
      )}
    </Loaded>
  );
}

export function UploadPage({ names }: { names: string[] }) {
  const bar = useBar('writer');
  const [{ files, round }, setChosen] = useState({ files: [] as File[], round: 0 });
  const [options, setOptions] = useState<Options>({});
  const [recorded, setRecorded] = useState<ImportReceipt>();
  const reading = useAction();
  const setFiles = (next: File[]) => setChosen((last) => ({ files: next, round: last.round + 1 }));
  const add = (input: HTMLInputElement) => {
    const added = [...(input.files ?? [])];
    const kept = files.filter((file) => added.every(({ name }) => name !== file.name));
    setRecorded(undefined);
    reading.run(() =>
      copiesOf([...kept, ...added])
        .then(setFiles)
        .finally(() => (input.value = '')),
    );
  };
  const bound = (name: string) => ({
    value: options[name] ?? '',
    onChange: (value: string) => setOptions({ ...options, [name]: value }),
  });
  const done = (receipt: ImportReceipt) => {
    setFiles([]);
    setRecorded(receipt);
  };
  return (
    <>
      <header class="page-head">
        <div>
          <h1>Upload</h1>
          <p class="muted">
            Curves, holdings, trades, prices and liabilities as CSV or XLSX, or a policy as YAML or JSON.
          </p>
        </div>
      </header>
      {bar && <Notice tone="info">{bar}</Notice>}
      <fieldset class="card" disabled={!!bar}>
        <label class="drop">
          <input type="file" multiple onChange={({ currentTarget }) => add(currentTarget)} />
          <span>
            <strong>Choose files</strong> or drop them here
          </span>
        </label>
        {files.length > 0 && (
          <p class="row">
            {files.map((file) => (
              <button
                key={file.name}
                aria-label={`Remove ${file.name}`}
                onClick={() => setFiles(files.filter((each) => each !== file))}
              >
                {file.name} ×
              </button>
            ))}
          </p>
        )}
        <div class="fields">
          <Field
            label={MAIN_LABELS.portfolio}
            hint="A new or existing one"
            suggestions={names}
            {...bound('portfolio')}
          />
          <Field label={MAIN_LABELS.date} isDate {...bound('date')} />
        </div>
        <details>
          <summary>More options, for when a file is in doubt</summary>
          <div class="fields">
            {OPTIONS.map(({ name, label, hint, choices }) => (
              <Field
                key={name}
                label={`${label} (${flagOf(name)})`}
                hint={choices ? 'From the file' : hint}
                choices={choices}
                {...bound(name)}
              />
            ))}
          </div>
        </details>
      </fieldset>
      <FailureNotice failure={reading.failure} />
      {files.length > 0 && !bar && <Preview key={round} files={files} options={options} done={done} />}
      {recorded && (
        <>
          <Notice tone="good">
            <span role="status">
              Recorded {counted(recorded.accepted, 'event')}, through position {recorded.position}.
            </span>{' '}
            <Link page="portfolios">See the portfolios</Link>
          </Notice>
          <Receipt receipt={recorded} />
        </>
      )}
    </>
  );
}
