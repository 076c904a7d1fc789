import type { ComponentChildren } from 'preact';
import type { Failure } from '../api/client.js';
import type { Warning } from '../api/shapes.js';
import { counted } from '../format.js';
import { SIGNS, type Tone } from './badges.js';

const MOST_SHOWN = 3;

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} data-sign={SIGNS[tone]} role={tone === 'bad' ? 'alert' : undefined}>
      <div>{children}</div>
    </div>
  );
}

/** The first few sentences, and the rest folded away. */
export function Sentences({ of }: { of: readonly string[] }) {
  const items = (some: readonly string[]) => some.map((sentence, index) => <p key={index}>{sentence}</p>);
  if (of.length <= MOST_SHOWN + 1) return <>{items(of)}</>;
  return (
    <>
      {items(of.slice(0, MOST_SHOWN))}
      <details>
        <summary>{counted(of.length - MOST_SHOWN, 'more', 'more')}</summary>
        {items(of.slice(MOST_SHOWN))}
      </details>
    </>
  );
}

export function FailureNotice({ failure }: { failure: Failure | undefined }) {
  if (!failure) return null;
  // The message is usually the first fault over again.
  const faults = failure.faults.filter(({ message }, index) => index > 0 || !failure.message.includes(message));
  return (
    <Notice tone="bad">
      <p>{failure.message}</p>
      <Sentences of={faults.map(({ path, message }) => (path ? `${path}: ${message}` : message))} />
    </Notice>
  );
}

/** Those that are `told` elsewhere on the page are not repeated. */
export function Warnings({ of, told = [] }: { of: readonly Warning[]; told?: readonly Warning[] | undefined }) {
  const messages = new Set(of.map(({ message }) => message));
  for (const { message } of told) messages.delete(message);
  if (messages.size === 0) return null;
  return (
    <Notice tone="warn">
      <Sentences of={[...messages]} />
    </Notice>
  );
}
