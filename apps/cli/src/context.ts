import { userInfo } from 'node:os';
import type { Command as ServiceCommand, Query } from '@nestjs/cqrs';
import type { Command } from 'commander';
import type { z } from 'zod';
import { describeFault, Refusal, validated } from '#basics';
import type { IfMissing } from '#event-store';
import * as service from '#service';
import { UsageError } from './failure.js';
import type { SharedOptions } from './options.js';
import { print } from './output.js';
import * as tables from './tables/index.js';

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user often has no entry in the password file.
    return `uid-${process.getuid?.() ?? 'unknown'}`;
  }
}

/** What a running command works with. Loading this file loads the service, so `--help` never does. */
export class Context {
  readonly service = service;
  readonly tables = tables;
  readonly actor = `cli:${userName()}`;
  readonly caller = service.Caller.trusted(this.actor);
  private readonly shared: SharedOptions;
  private application: service.Application | undefined;

  constructor(private readonly command: Command) {
    this.shared = command.optsWithGlobals<SharedOptions>();
  }

  settings(ifMissing: IfMissing, overrides: Record<string, string | undefined> = {}): service.Settings {
    if (this.shared.db === '')
      throw new UsageError('--db or BALLAST_DB is empty. Give a SQLite path or a postgres:// URL.');
    try {
      return new service.Settings(this.shared.db, ifMissing, { ...process.env, ...overrides });
    } catch (error) {
      throw error instanceof Refusal ? new UsageError(error.faults.map(describeFault).join(' ')) : error;
    }
  }

  /** The command's own options, read by the schema that reads the same request over HTTP. */
  options<Schema extends z.ZodType>(schema: Schema, more: object = {}, except: string[] = []): z.output<Schema> {
    const own = Object.entries(this.command.opts()).filter(([name]) => !except.includes(name));
    try {
      return validated(schema, { ...Object.fromEntries(own), ...more });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { path, message } = error.faults[0]!;
      throw new UsageError(`--${path.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}: ${message}`);
    }
  }

  async open(ifMissing: IfMissing = 'refuse'): Promise<service.Application> {
    return (this.application ??= await service.openApplication(this.settings(ifMissing)));
  }

  async ask<Result>(query: Query<Result>): Promise<Result> {
    return (await this.open()).queries.execute(query);
  }

  async send<Result>(command: ServiceCommand<Result>, ifMissing?: IfMissing): Promise<Result> {
    return (await this.open(ifMissing)).commands.execute(command);
  }

  async show<Result>(result: Result, asText: (result: Result) => string): Promise<void> {
    await print(this.shared.json ? JSON.stringify(result, null, 2) : asText(result));
  }

  async close(): Promise<void> {
    await this.application?.close();
  }
}
