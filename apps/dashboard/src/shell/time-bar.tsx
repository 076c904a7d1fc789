import { useEffect, useState } from 'preact/hooks';
import type { LogHead } from '../api/shapes.js';
import { useAnswer } from '../api/use-answer.js';
import { instant } from '../format.js';
import { useDesk, useFeed } from './desk.js';
import { GoTo } from './go-to.js';
import { travel } from './route.js';

// Each position is a fold of the log, so the page waits for the thumb to rest.
const SETTLE_MS = 200;

/** The slider that shows the whole page as it was known at a position in the log. */
export function TimeBar() {
  const { at } = useDesk();
  const head = useFeed((feed) => feed.head) ?? 0;
  const then = useAnswer<LogHead>(at === undefined ? undefined : 'head').data;
  const [dragged, setDragged] = useState<number>();
  const [isAsking, setAsking] = useState(false);
  const moveTo = (position: number) => travel(position >= head ? undefined : Math.max(0, position));
  useEffect(() => setDragged(undefined), [at]);
  useEffect(() => {
    if (dragged === undefined) return undefined;
    const timer = setTimeout(() => {
      moveTo(dragged);
      if (dragged === at || (at === undefined && dragged >= head)) setDragged(undefined);
    }, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [dragged]);
  if (head === 0 && at === undefined) return null;

  const shown = dragged ?? at ?? head;
  return (
    <section class="time-bar" aria-label="Time">
      <p aria-live={at === undefined ? 'off' : 'polite'}>
        {at === undefined ? (
          <>
            <strong>Now</strong> <span class="muted">position {head}</span>
          </>
        ) : (
          <>
            <strong>As known at position {at}</strong> <span>{then?.recordedAt && instant(then.recordedAt)}</span>
          </>
        )}
      </p>
      <div class="scrubber">
        <button aria-label="One event earlier" disabled={shown === 0} onClick={() => moveTo(shown - 1)}>
          ‹
        </button>
        <input
          id="time-slider"
          type="range"
          aria-label="Position in the log"
          aria-valuetext={`${shown} of ${head}`}
          min={0}
          max={head}
          value={shown}
          onInput={({ currentTarget }) => setDragged(currentTarget.valueAsNumber)}
        />
        <button aria-label="One event later" disabled={at === undefined} onClick={() => moveTo(shown + 1)}>
          ›
        </button>
        <button onClick={() => setAsking(true)}>Go to…</button>
        <button disabled={at === undefined} onClick={() => travel(undefined)}>
          <span class="wide-only">Back to live</span>
          <span class="narrow-only">Live</span>
        </button>
      </div>
      {isAsking && <GoTo close={() => setAsking(false)} />}
    </section>
  );
}
