import type { IncomingHttpHeaders } from 'node:http';
import { Injectable } from '@nestjs/common';
import { Refusal } from '#basics';
import { EventStore } from '#event-store';
import { refuseWebPages } from '../http/loopback.js';
import { Settings } from '../settings.js';
import { ANONYMOUS, Caller, ROLES } from './caller.js';
import { hashOfKey, KEY_PREFIX } from './keys.js';
import { OidcProvider, wrongCredential } from './oidc.js';

function credentialIn({ authorization, 'x-api-key': key }: IncomingHttpHeaders): string | undefined {
  if (authorization === undefined) return typeof key === 'string' ? key : undefined;
  const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (token === undefined) throw wrongCredential('send it as "Authorization: Bearer <key or token>"');
  return token;
}

/** Ballast is open until the first key is made or a provider is set. Revoking every key does not open it again. */
@Injectable()
export class Authenticator {
  private readonly provider: OidcProvider | undefined;
  private isClosed: boolean;

  constructor(
    private readonly store: EventStore,
    { variables }: Settings,
  ) {
    const issuer = variables.BALLAST_OIDC_ISSUER;
    this.provider = issuer === undefined ? undefined : new OidcProvider(issuer, variables);
    this.isClosed = this.provider !== undefined;
  }

  async needsCredentials(): Promise<boolean> {
    if (!this.isClosed && !(await this.store.readingTables(({ apiKeys }) => apiKeys.isEmpty()))) this.isClosed = true;
    return this.isClosed;
  }

  async callerOf(headers: IncomingHttpHeaders): Promise<Caller> {
    const credential = credentialIn(headers);
    if (credential === undefined) {
      if (await this.needsCredentials()) {
        throw new Refusal(
          'unauthenticated',
          'no-credential',
          'Send an API key or a token, as "Authorization: Bearer <it>".',
        );
      }
      refuseWebPages(headers);
      return ANONYMOUS;
    }
    if (this.provider && !credential.startsWith(KEY_PREFIX)) return this.provider.callerOf(credential);

    const key = await this.store.readingTables(({ apiKeys }) => apiKeys.withHash(hashOfKey(credential)));
    if (key?.revokedAt !== null) throw wrongCredential('the key is unknown or revoked');
    return new Caller(
      `key:${key.name}`,
      ROLES.find((role) => role === key.role),
      key.portfolios ?? undefined,
    );
  }
}
