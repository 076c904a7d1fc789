import type { ComponentChildren } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import { download } from '../api/client.js';
import { useAction } from '../api/use-action.js';
import { FailureNotice } from './notices.js';

const TYPING_MS = 300;

interface Bound<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

/** One of a few, all in view. */
export function Choice<Value extends string>({ label, value, onChange, of }: Bound<Value> & { of: readonly Value[] }) {
  return (
    <div class="choice" role="group" aria-label={label}>
      {of.map((each) => (
        <button key={each} type="button" aria-pressed={each === value} onClick={() => onChange(each)}>
          {each}
        </button>
      ))}
    </div>
  );
}

interface FieldProps extends Bound<string> {
  hint?: string | undefined;
  /** With these it is a list to choose from, headed by the hint, which stands for no choice. */
  fault?: string | undefined;
  choices?: readonly string[] | undefined;
  suggestions?: readonly string[];
  isDate?: boolean;
  isLabelHidden?: boolean;
  isOff?: boolean;
}

export function Field(props: FieldProps) {
  const { label, value, onChange, hint, fault, choices, suggestions, isDate, isLabelHidden, isOff } = props;
  const id = useId();
  const options = (choices ?? suggestions)?.map((each) => (
    <option key={each} value={each}>
      {each}
    </option>
  ));
  const bound = {
    id,
    value,
    disabled: isOff,
    'aria-invalid': fault ? true : undefined,
    'aria-describedby': fault && `${id}-fault`,
    onInput: (event: Event) => onChange((event.target as HTMLInputElement).value),
  };
  return (
    <div class="field">
      <label for={id} class={isLabelHidden ? 'unseen' : undefined}>
        {label}
      </label>
      {choices ? (
        <select {...bound}>
          {hint !== undefined && <option value="">{hint}</option>}
          {options}
        </select>
      ) : isDate ? (
        <input {...bound} type="date" />
      ) : (
        <input {...bound} type="text" placeholder={hint} list={suggestions && `${id}-list`} autocomplete="off" />
      )}
      {fault && (
        <small id={`${id}-fault`} class="fault bad-text">
          ▲ {fault}
        </small>
      )}
      {suggestions && <datalist id={`${id}-list`}>{options}</datalist>}
    </div>
  );
}

export function Search({ label, value, onChange }: Bound<string>) {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={({ currentTarget }) => onChange(currentTarget.value)}
    />
  );
}

/** What has been typed, once the typing has paused. */
export function useSettled<Value>(value: Value): Value {
  const [settled, settle] = useState(() => value);
  useEffect(() => {
    const timer = setTimeout(() => settle(() => value), TYPING_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

export function Download({ path, name, children }: { path: string; name: string; children: ComponentChildren }) {
  const { run, isBusy, failure } = useAction();
  return (
    <>
      <button type="button" aria-busy={isBusy} onClick={() => run(() => download(path, name))}>
        <span aria-hidden="true">↓ </span>
        {children}
      </button>
      <FailureNotice failure={failure} />
    </>
  );
}
