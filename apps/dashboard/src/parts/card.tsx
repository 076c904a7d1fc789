import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import type { Answer } from '../api/use-answer.js';
import { useDesk, useFeed } from '../shell/desk.js';
import { FailureNotice, Notice } from './notices.js';

interface CardProps {
  title: string;
  about?: ComponentChildren;
  /** Controls, set beside the title. */
  tools?: ComponentChildren;
  isWide?: boolean;
}

export function Card({ title, about, tools, isWide, children }: CardProps & { children: ComponentChildren }) {
  return (
    <section class={`card ${isWide ? 'wide' : ''}`} aria-label={title}>
      <header>
        <div>
          <h2>{title}</h2>
          {about && <p class="muted">{about}</p>}
        </div>
        {tools && <div class="tools">{tools}</div>}
      </header>
      {children}
    </section>
  );
}

interface AnswerProps<Data> {
  answer: Answer<Data>;
  children: (data: Data) => ComponentChildren;
}

/** An answer, or that it is on its way, or why there is none. */
export function Loaded<Data>({ answer: { data, failure }, children }: AnswerProps<Data>) {
  const isLost = useFeed(({ state }) => state === 'lost');
  const box = useRef<HTMLDivElement>(null);
  if (data === undefined && !failure) {
    // It keeps the height of what it replaces, so that the page holds still under the time slider.
    const style = box.current ? { minHeight: `${box.current.offsetHeight}px` } : undefined;
    return <div ref={box} class="loading" style={style} role="status" aria-label="Loading" />;
  }
  // Too little history, say, is a fact about the book and no alarm.
  const isFact = failure?.status === 404 || failure?.status === 422;
  return (
    <div ref={box} class="loaded">
      {data === undefined ? (
        isFact ? (
          <Notice tone="plain">{failure.message}</Notice>
        ) : (
          <FailureNotice failure={failure} />
        )
      ) : (
        <>
          {failure && !isLost && <Notice tone="bad">These figures could not be renewed. {failure.message}</Notice>}
          {children(data)}
        </>
      )}
    </div>
  );
}

/** Costly figures are renewed less often than the headline, so each says which position it is of. */
function Stamp({ portfolio, position }: { portfolio: string; position: number }) {
  const { at } = useDesk();
  const isBehind = useFeed(({ changedAt }) => at === undefined && (changedAt.get(portfolio) ?? 0) > position);
  return (
    <p class={`stamp ${isBehind ? 'behind' : ''}`}>
      {isBehind && 'Updating · '}at position {position}
    </p>
  );
}

export function ReportCard<Data extends { portfolio: string; position: number }>(props: CardProps & AnswerProps<Data>) {
  const { answer, children, ...card } = props;
  return (
    <Card {...card}>
      <Loaded answer={answer}>{children}</Loaded>
      {answer.data && <Stamp portfolio={answer.data.portfolio} position={answer.data.position} />}
    </Card>
  );
}

export function Facts({ of }: { of: readonly (readonly [string, ComponentChildren] | false | undefined)[] }) {
  return (
    <dl class="facts">
      {of.map(
        (fact) =>
          fact && (
            <div key={fact[0]}>
              <dt>{fact[0]}</dt>
              <dd>{fact[1]}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
