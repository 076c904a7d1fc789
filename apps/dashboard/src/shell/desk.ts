import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { Feed } from '../api/feed.js';
import type { Identity } from '../api/shapes.js';

/** Who is looking, and at which position. With no `at`, at the present. */
export interface Desk {
  identity: Identity;
  feed: Feed;
  at: number | undefined;
}

export const DeskContext = createContext<Desk | undefined>(undefined);

export const useDesk = (): Desk => useContext(DeskContext)!;

/** One fact about the feed. The component is drawn again only when that changes. */
export function useFeed<Fact>(look: (feed: Feed) => Fact): Fact {
  const { feed } = useDesk();
  const [, redraw] = useState(0);
  const fact = look(feed);
  useEffect(() => {
    const check = () => look(feed) === fact || redraw((count) => count + 1);
    feed.addEventListener('change', check);
    check();
    return () => feed.removeEventListener('change', check);
  });
  return fact;
}

const ROLES: Identity['role'][] = ['reader', 'writer', 'approver'];

/** Why something that needs a role cannot be done now, if it cannot. */
export function useBar(needs: Identity['role']): string | undefined {
  const { identity, at } = useDesk();
  const isLost = useFeed(({ state }) => state === 'lost');
  if (at !== undefined) return 'Actions are off while you look at the past.';
  if (ROLES.indexOf(identity.role) < ROLES.indexOf(needs)) return `This needs the ${needs} role.`;
  return isLost ? 'Actions are off until the connection is back.' : undefined;
}
