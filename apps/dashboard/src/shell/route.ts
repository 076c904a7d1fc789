import { useEffect, useState } from 'preact/hooks';

const PAGES = ['portfolios', 'portfolio', 'policy', 'proposal', 'audit', 'upload'] as const;

/** The address holds all of it, so that a link shows a colleague the same page at the same position. */
export interface Route {
  page: (typeof PAGES)[number];
  id?: string | undefined;
  /** A position in the log. With none, the page is live. */
  at?: number | undefined;
}

function routeOf(hash: string): Route {
  const [, name, search] = /^#\/([^?]*)\??(.*)$/.exec(hash) ?? [];
  const query = new URLSearchParams(search);
  const at = query.get('at') ?? '';
  return {
    page: PAGES.find((page) => page === name) ?? 'portfolios',
    id: query.get('id') ?? undefined,
    at: /^\d{1,15}$/.test(at) ? Number(at) : undefined,
  };
}

export function hrefOf({ page, id, at }: Route): string {
  const query = new URLSearchParams({ ...(id !== undefined && { id }), ...(at !== undefined && { at: `${at}` }) });
  return `#/${page}${query.size > 0 ? `?${query.toString()}` : ''}`;
}

export const currentRoute = (): Route => routeOf(location.hash);

export function go(route: Route): void {
  location.hash = hrefOf(route);
}

/** Leaving the present is a step in the browser's history. Moving within the past is not. */
export function travel(at: number | undefined): void {
  const route = currentRoute();
  if (route.at === undefined || at === undefined) go({ ...route, at });
  else location.replace(hrefOf({ ...route, at }));
}

export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const notice = () => setHash(location.hash);
    addEventListener('hashchange', notice);
    notice();
    return () => removeEventListener('hashchange', notice);
  }, []);
  return routeOf(hash);
}
