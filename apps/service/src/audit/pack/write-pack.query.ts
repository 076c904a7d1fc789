import { createHash } from 'node:crypto';
import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { messageOf, Refusal } from '#basics';
import { checkedPages, DamagedLog, EMPTY_HEAD, EventStore, type Head, storedEventOf } from '#event-store';
import { portfolioIn } from '#portfolio';
import { VERSION } from '../../version.js';
import { LogSummary } from './log-summary.js';
import { type Digest, type Manifest, PACK_FILES, PACK_FORMAT, PACK_VERSION } from './manifest.js';
import { reportOf } from './report.js';

async function write(path: string, texts: AsyncIterable<string> | Iterable<string>): Promise<Digest> {
  const digest = createHash('sha256');
  let bytes = 0;
  async function* counting() {
    for await (const text of texts) {
      const chunk = Buffer.from(text);
      digest.update(chunk);
      bytes += chunk.length;
      yield chunk;
    }
  }
  await pipeline(counting, createWriteStream(path, { flags: 'wx', flush: true }));
  return { bytes, sha256: digest.digest('hex') };
}

/**
 * Where a pack is put together. A folder that exists is filled and not replaced, since it may be a mount, a link or
 * someone's working directory, and has permissions of its own.
 */
export function partialFolderOf(name: string): string {
  const [folder, suffix] = [resolve(name), `.partial-${process.pid}`];
  return existsSync(folder) ? join(folder, suffix) : folder + suffix;
}

/** The manifest goes last, since it is what makes a folder a pack. */
async function moveFiles(from: string, to: string): Promise<void> {
  for (const name of [PACK_FILES.events, PACK_FILES.report, PACK_FILES.manifest])
    await rename(join(from, name), join(to, name));
  await rmdir(from);
}

/** It reads the log and changes nothing in it. The pack appears only once it is complete. */
export class WritePackQuery extends Query<Manifest> {
  constructor(
    readonly folder: string,
    readonly actor: string,
    readonly portfolios: readonly string[] = [],
    readonly progress?: (done: number, all: number) => void,
  ) {
    super();
  }
}

@QueryHandler(WritePackQuery)
export class WritePackHandler implements IQueryHandler<WritePackQuery> {
  constructor(private readonly store: EventStore) {}

  async execute(query: WritePackQuery): Promise<Manifest> {
    const folder = resolve(query.folder);
    const [held] = await readdir(folder).catch(() => []);
    if (held !== undefined) {
      const message = `${query.folder} already holds files, such as ${held}. Name a new folder.`;
      throw new Refusal('conflict', 'unwritable-file', message);
    }
    const partial = partialFolderOf(folder);
    try {
      await mkdir(partial, { recursive: true });
      const manifest = await this.fill(partial, query);
      await (dirname(partial) === folder ? moveFiles : rename)(partial, folder);
      return manifest;
    } catch (error) {
      await rm(partial, { recursive: true, force: true }).catch(() => undefined);
      if (!(error instanceof Error && 'syscall' in error)) throw error;
      throw new Refusal('unavailable', 'unwritable-file', `Cannot write ${query.folder}: ${messageOf(error)}`);
    }
  }

  private async fill(folder: string, { actor, portfolios, progress }: WritePackQuery): Promise<Manifest> {
    // The end is fixed at the start, so that the pack of a busy log finishes, and never within a batch.
    const { position, hash } = await this.store.head();
    const about: Omit<Manifest, 'files'> = {
      format: PACK_FORMAT,
      version: PACK_VERSION,
      engine: VERSION,
      createdAt: new Date().toISOString(),
      createdBy: actor,
      head: { position, hash },
    };
    const summary = new LogSummary(portfolios);
    const events = await write(join(folder, PACK_FILES.events), this.lines(about.head, summary, progress));
    for (const portfolio of portfolios) portfolioIn(summary.ledger, portfolio);
    const report = await write(join(folder, PACK_FILES.report), [await reportOf(summary, about, events)]);
    const manifest = { ...about, files: { [PACK_FILES.events]: events, [PACK_FILES.report]: report } };
    await write(join(folder, PACK_FILES.manifest), [`${JSON.stringify(manifest, null, 2)}\n`]);
    return manifest;
  }

  private async *lines(head: Head, summary: LogSummary, progress: WritePackQuery['progress']): AsyncGenerator<string> {
    let last = EMPTY_HEAD;
    for await (const page of checkedPages(this.store, EMPTY_HEAD, head.position)) {
      for (const row of page) summary.add(row);
      last = page.at(-1)!;
      yield page.map((row) => `${JSON.stringify(storedEventOf(row))}\n`).join('');
      progress?.(last.position, head.position);
    }
    if (last.hash !== head.hash) throw new DamagedLog(head.position, 'the event is not the one that the head records');
  }
}
