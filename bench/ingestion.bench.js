import { EventStore } from '#event-store';
import { localPostgres } from '../test/support/postgres.js';
import { bareDatabase } from './support/bare.js';
import { batches, history } from './support/book.js';
import { elapsedMs } from './support/measure.js';
import { agree, compared } from './support/report.js';
import { asLines, scratchPath, serve } from './support/service.js';

const [EVENTS, BONDS, BATCH] = [300_000, 10_000, 5_000];
const bodies = [...batches(history(EVENTS, BONDS), BATCH)].map((batch) => Buffer.from(asLines(batch)));

async function ingest(name, ours, theirs) {
  const service = await serve(ours);
  const ms = await elapsedMs(async () => {
    for (const body of bodies) await service.post(body);
    await service.risk();
  });
  await service.stop();

  await (await EventStore.open(theirs)).close();
  const [source, bare] = [await bareDatabase(ours), await bareDatabase(theirs)];
  let baselineMs = 0;
  for (let after = 0; after < EVENTS; after += BATCH) {
    const rows = await source.read(after, after + BATCH);
    baselineMs += await elapsedMs(() => bare.insert(rows));
  }
  const summary = async (database) =>
    String(await database.rows('SELECT count(*), sum(length(data)), max(hash) FROM ballast_events'));
  agree('the rows stored', await summary(source), await summary(bare));
  await Promise.all([source.close(), bare.close()]);

  const rate = Math.round(EVENTS / ms).toLocaleString('en-US');
  compared(`Ingestion of 300,000 events over HTTP in batches of 5,000, on ${name}: ${rate},000 a second`, {
    ms,
    baseline: 'bare inserts of the same rows',
    baselineMs,
    must: { shareOfRate: 1 / 4 },
  });
}

await ingest('SQLite', scratchPath('ours.db'), scratchPath('bare.db'));
const postgres = await localPostgres();
try {
  const admin = await bareDatabase(postgres.url);
  await admin.rows('CREATE DATABASE bare');
  await admin.close();
  await ingest('Postgres', postgres.url, postgres.url.replace(/[^/]*$/, 'bare'));
} finally {
  await postgres.remove();
}
