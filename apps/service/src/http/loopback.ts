import type { IncomingHttpHeaders } from 'node:http';
import { isIPv4 } from 'node:net';
import { Refusal } from '#basics';

export function isLoopback(host: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(host) || (isIPv4(host) && host.startsWith('127.'));
}

const urlOf = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** Any web page can send requests to loopback, directly or by pointing its own name there. These headers give it away. */
export function refuseWebPages(headers: IncomingHttpHeaders): void {
  const own = urlOf(`http://${headers.host ?? ''}`);
  if (!own || !isLoopback(own.hostname)) {
    throw new Refusal('forbidden', 'wrong-host', 'Address Ballast as localhost or 127.0.0.1.');
  }
  const isCrossSite = headers['sec-fetch-site'] === 'cross-site' && headers['sec-fetch-mode'] !== 'navigate';
  if (isCrossSite || (headers.origin !== undefined && urlOf(headers.origin)?.host !== own.host)) {
    throw new Refusal('forbidden', 'wrong-origin', 'A web page from another origin may not use Ballast.');
  }
}
