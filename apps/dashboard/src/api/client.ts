import type { Problem } from './shapes.js';

const KEY_ITEM = 'ballast-key';
const LONGEST_WAIT_MS = 130_000;

export type Query = Record<string, string | number | string[] | undefined>;

/** A refusal from the service, or with status 0, no answer at all. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly faults: NonNullable<Problem['errors']> = [],
  ) {
    super(message);
  }

  /** Whether the same request may well succeed in a moment. */
  get isPassing(): boolean {
    return [0, 429, 502, 503, 504].includes(this.status) && this.code !== 'view-timeout';
  }
}

export function failureOf(error: unknown): Failure {
  return error instanceof Failure ? error : new Failure(0, 'no-answer', 'Ballast did not answer.');
}

/** Kept for the tab alone, so that closing it signs out. A browser that forbids storage keeps it until a reload. */
function stored(use: (storage: Storage) => unknown): string | undefined {
  try {
    const value = use(sessionStorage);
    return typeof value === 'string' ? value : undefined;
  } catch {
    return undefined;
  }
}

export const credential = {
  key: stored((storage) => storage.getItem(KEY_ITEM)),
  /** Called when the service stops accepting the caller. */
  onRefused: (): void => undefined,
  set(key: string | undefined): void {
    this.key = key;
    stored((storage) => (key === undefined ? storage.removeItem(KEY_ITEM) : storage.setItem(KEY_ITEM, key)));
  },
};

export function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([name, given = []]) =>
    [given].flat().flatMap((value) => (value === '' ? [] : [[name, String(value)]])),
  );
  return pairs.length === 0 ? path : `${path}?${new URLSearchParams(pairs).toString()}`;
}

export const portfolioPath = (id: string, rest: string): string => `portfolios/${encodeURIComponent(id)}/${rest}`;
export const proposalPath = (id: string, rest?: string): string =>
  `proposals/${encodeURIComponent(id)}${rest ? `/${rest}` : ''}`;

/** With a body it is a POST. Paths are relative, so that the page works under a proxy's prefix. */
export async function send(path: string, signal: AbortSignal, body?: object): Promise<Response> {
  const { key } = credential;
  const headers = new Headers(key === undefined ? {} : { authorization: `Bearer ${key}` });
  if (body && !(body instanceof FormData)) headers.set('content-type', 'application/json');
  const post = body && { method: 'POST', body: body instanceof FormData ? body : JSON.stringify(body) };
  const response = await fetch(`v1/${path}`, { ...post, headers, signal });
  if (response.ok) return response;
  const { code, detail, errors } = (await response.json().catch(() => ({}))) as Partial<Problem>;
  if (response.status === 401 && key === credential.key) credential.onRefused();
  throw new Failure(response.status, code ?? 'bad-answer', detail ?? `The answer was ${response.status}.`, errors);
}

export async function call<Answer>(path: string, body?: object, signal?: AbortSignal): Promise<Answer> {
  const deadline = AbortSignal.timeout(LONGEST_WAIT_MS);
  return (await (await send(path, signal ? AbortSignal.any([signal, deadline]) : deadline, body)).json()) as Answer;
}

/** A link cannot carry the key, so the file is fetched and then handed over. */
export async function download(path: string, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await send(path, AbortSignal.timeout(LONGEST_WAIT_MS))).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LONGEST_WAIT_MS);
}
