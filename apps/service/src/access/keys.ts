import { createHash, randomBytes } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler, type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, record, Refusal, shown } from '#basics';
import { type ApiKey, EventStore } from '#event-store';
import { ROLES } from './caller.js';

export const KEY_PREFIX = 'ballast_';

/** A key is 256 random bits, so a plain hash is as hard to reverse as a slow one. */
export function hashOfKey(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}

export const keyRequestSchema = record({
  name: idField,
  role: z.enum(ROLES),
  portfolio: z.array(idField).min(1).optional(),
});

export class CreateKeyCommand extends Command<ApiKey & { key: string }> {
  constructor(
    readonly request: z.output<typeof keyRequestSchema>,
    readonly actor: string,
  ) {
    super();
  }
}

@CommandHandler(CreateKeyCommand)
export class CreateKeyHandler implements ICommandHandler<CreateKeyCommand> {
  constructor(private readonly store: EventStore) {}

  execute({ request: { name, role, portfolio }, actor }: CreateKeyCommand): Promise<ApiKey & { key: string }> {
    return this.store.appending(async (_log, _head, { apiKeys }) => {
      if (await apiKeys.named(name)) {
        throw new Refusal(
          'conflict',
          'key-exists',
          `The name ${shown(name)} is taken, and is never used twice. Choose another.`,
        );
      }
      const key = KEY_PREFIX + randomBytes(32).toString('base64url');
      const made = {
        name,
        role,
        portfolios: portfolio ?? null,
        createdAt: new Date().toISOString(),
        createdBy: actor,
        revokedAt: null,
      };
      await apiKeys.add(made, hashOfKey(key));
      return { ...made, key };
    });
  }
}

export class RevokeKeyCommand extends Command<ApiKey> {
  constructor(readonly name: string) {
    super();
  }
}

@CommandHandler(RevokeKeyCommand)
export class RevokeKeyHandler implements ICommandHandler<RevokeKeyCommand> {
  constructor(private readonly store: EventStore) {}

  execute({ name }: RevokeKeyCommand): Promise<ApiKey> {
    return this.store.writingTables(async ({ apiKeys }) => {
      await apiKeys.revoke(name, new Date().toISOString());
      const key = await apiKeys.named(name);
      if (key) return key;
      throw new Refusal('not-found', 'unknown-key', `There is no key named ${shown(name)}.`);
    });
  }
}

export class ListKeysQuery extends Query<{ keys: ApiKey[] }> {}

@QueryHandler(ListKeysQuery)
export class ListKeysHandler implements IQueryHandler<ListKeysQuery> {
  constructor(private readonly store: EventStore) {}

  async execute(): Promise<{ keys: ApiKey[] }> {
    return { keys: await this.store.readingTables(({ apiKeys }) => apiKeys.all()) };
  }
}
