import { MigrationExecutor } from 'typeorm';
import { Refusal } from '#basics';
import type { Database, Session } from '../databases/database.js';
import { CreateLog } from './create-log.js';
import { CreateOperations } from './create-operations.js';

export const SCHEMA = { migrations: [CreateLog, CreateOperations], migrationsTableName: 'ballast_migrations' };

async function isCurrent(database: Database, session: Session): Promise<boolean> {
  if (!(await session.runner.hasTable(SCHEMA.migrationsTableName))) return false;
  const applied = await session.query<{ name: string }>(`SELECT name FROM ${SCHEMA.migrationsTableName}`);
  const known = SCHEMA.migrations.map((Migration) => new Migration().name as string);
  if (applied.every(({ name }) => known.includes(name))) return applied.length === known.length;
  throw new Refusal('invalid', 'newer-format', `A later Ballast has upgraded ${database.name}. Upgrade this one too.`);
}

/** Brings the schema up to date in one transaction. A current schema is only read, so a read-only role can open it. */
export async function migrate(database: Database): Promise<void> {
  if (await database.read((session) => isCurrent(database, session))) return;
  await database.write(async (session) => {
    await database.lockSchema(session);
    if (await isCurrent(database, session)) return;
    const executor = new MigrationExecutor(database.dataSource, session.runner);
    executor.transaction = 'none';
    await executor.executePendingMigrations();
  });
}
