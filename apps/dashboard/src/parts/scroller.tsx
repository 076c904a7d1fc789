import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

/** It says when columns are hidden, and fades its edge: a figure cut in half must not pass for a smaller one. */
export function Scroller({ label, children }: { label: string; children: ComponentChildren }) {
  const box = useRef<HTMLDivElement>(null);
  const [isCutLeft, setCutLeft] = useState(false);
  const [isCutRight, setCutRight] = useState(false);
  const measure = () => {
    if (!box.current) return;
    const { scrollLeft, scrollWidth, clientWidth } = box.current;
    setCutLeft(scrollLeft > 1);
    setCutRight(scrollWidth - clientWidth - scrollLeft > 1);
  };
  useEffect(() => {
    const observer = new ResizeObserver(measure);
    for (const element of [box.current!, ...box.current!.children]) observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return (
    <div class="scrolling">
      {(isCutLeft || isCutRight) && (
        <p class="scroll-hint" aria-hidden>
          {isCutLeft && '← '}Scroll for more columns{isCutRight && ' →'}
        </p>
      )}
      <div
        ref={box}
        class="scroller"
        data-cut-left={isCutLeft || undefined}
        data-cut-right={isCutRight || undefined}
        tabIndex={0}
        role="group"
        aria-label={label}
        onScroll={measure}
      >
        {children}
      </div>
    </div>
  );
}
