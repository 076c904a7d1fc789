// Records the present OpenAPI document as the one that later versions must not break. It refuses to record a break.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import 'reflect-metadata';
import { serve, Settings } from '#service';
import { breakingChanges, SNAPSHOT } from '../test/compatibility/openapi.js';

const folder = mkdtempSync(join(tmpdir(), 'ballast-openapi-'));
const service = await serve(
  new Settings(join(folder, 'empty.db'), 'create', { BALLAST_LOG_LEVEL: 'error' }),
  '127.0.0.1',
  0,
);
const document = await (await fetch(`${service.url}/docs-json`)).json();
await service.close();
rmSync(folder, { recursive: true });

const breaks = breakingChanges(JSON.parse(readFileSync(SNAPSHOT, 'utf8')), document);
if (breaks.length > 0) throw new Error(`These would break programs:\n${breaks.join('\n')}`);
writeFileSync(SNAPSHOT, `${JSON.stringify(document, null, 1)}\n`);
