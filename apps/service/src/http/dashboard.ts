import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import type { NextFunction, Request, Response } from 'express';

const FILES = new Map([
  ['/', 'index.html'],
  ...['dashboard.js', 'dashboard.css', 'icon.svg', 'licences.txt'].map((name) => [`/${name}`, name] as const),
]);

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...['script-src', 'style-src', 'img-src', 'connect-src'].map((source) => `${source} 'self'`),
  ...['base-uri', 'form-action', 'frame-ancestors'].map((source) => `${source} 'none'`),
  "require-trusted-types-for 'script'",
].join('; ');

/** The page holds no data, so it needs no credential. What it shows comes from the same routes as anyone's. */
export async function serveDashboard(request: Request, response: Response, next: NextFunction): Promise<void> {
  const name = FILES.get(request.path);
  if (name === undefined || !['GET', 'HEAD'].includes(request.method)) {
    next();
    return;
  }
  const bytes = await readFile(createRequire(import.meta.url).resolve(`#dashboard/${name}`));
  response.type(extname(name)).set({
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'Cache-Control': 'no-cache',
    ETag: `"${createHash('sha256').update(bytes).digest('base64url')}"`,
  });
  response.send(bytes);
}
