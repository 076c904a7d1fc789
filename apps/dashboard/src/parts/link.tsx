import type { ComponentChildren } from 'preact';
import { useDesk } from '../shell/desk.js';
import { hrefOf, type Route } from '../shell/route.js';

interface Props extends Route {
  children: ComponentChildren;
  class?: string;
  isCurrent?: boolean;
}

/** It stays at the position being looked at, unless it is given another. */
export function Link({ page, id, at, children, class: name, isCurrent }: Props) {
  const desk = useDesk();
  return (
    <a href={hrefOf({ page, id, at: at ?? desk.at })} class={name} aria-current={isCurrent ? 'page' : undefined}>
      {children}
    </a>
  );
}
