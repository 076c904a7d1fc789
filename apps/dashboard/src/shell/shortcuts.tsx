import { useEffect, useState } from 'preact/hooks';
import { Dialog } from '../parts/dialog.js';
import { currentRoute, go, type Route, travel } from './route.js';

const open = (page: Route['page']) => () => go({ page, at: currentRoute().at });
const focus = (selector: string) => () => document.querySelector<HTMLElement>(selector)?.focus();

/** None of them changes anything in the book. */
const SHORTCUTS: [key: string, does: string, run: () => void][] = [
  ['p', 'Portfolios', open('portfolios')],
  ['a', 'Audit', open('audit')],
  ['u', 'Upload', open('upload')],
  ['t', 'The time slider. Arrows, Page Up and Page Down then move it', focus('#time-slider')],
  ['l', 'Back to live', () => travel(undefined)],
  ['/', "This page's search", focus('main input[type=search]')],
];

export function Shortcuts() {
  const [isOpen, setOpen] = useState(false);
  const [areOn, setOn] = useState(true);
  useEffect(() => {
    const notice = (event: KeyboardEvent) => {
      const isTyping = (event.target as Element).matches('input:not([type=range]), textarea, select');
      if (isTyping || event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
      const run = event.key === '?' ? () => setOpen(true) : SHORTCUTS.find(([key]) => key === event.key)?.[2];
      if (!run) return;
      event.preventDefault();
      run();
    };
    if (areOn) addEventListener('keydown', notice);
    return () => removeEventListener('keydown', notice);
  }, [areOn]);
  return (
    <>
      <button class="wide-only" aria-label="Keyboard shortcuts" onClick={() => setOpen(true)}>
        ?
      </button>
      {isOpen && (
        <Dialog title="Keyboard shortcuts" onClose={() => setOpen(false)}>
          <dl class="facts">
            {SHORTCUTS.map(([key, does]) => (
              <div key={key}>
                <dt>
                  <kbd>{key}</kbd>
                </dt>
                <dd>{does}</dd>
              </div>
            ))}
          </dl>
          <label class="check">
            <input type="checkbox" checked={areOn} onChange={() => setOn(!areOn)} /> Use these shortcuts
          </label>
          <p class="muted">
            <a href="docs">The API</a> · <a href="licences.txt">Licences of the libraries</a>
          </p>
        </Dialog>
      )}
    </>
  );
}
