import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { z } from 'zod';
import { idField, isRecord, messageOf, Refusal } from '#basics';
import { logger } from '../operating/logger.js';
import { isSafeUrl, type Settings } from '../settings.js';
import { Caller, ROLES } from './caller.js';

const PROVIDER_WAIT_MS = 5_000;
const CLOCK_TOLERANCE_SECONDS = 30;
const SCOPE_CLAIMS = ['scope', 'scp'];

// A token with an unknown key fetches the keys again, no more often than this. Until then a new key is refused.
const LEAST_REFETCH_MS = 1_000;

// Only signatures by a private key. With a shared-secret algorithm, the public key would serve to forge one.
const ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA'];

const discoverySchema = z.object({ issuer: z.string(), jwks_uri: z.string().refine(isSafeUrl) });

export function wrongCredential(why: string): Refusal {
  return new Refusal('unauthenticated', 'wrong-credential', `The credential is not accepted: ${why}.`);
}

/** A claim by its own name, or else by a dotted path such as `realm_access.roles`. */
function claimAt(payload: JWTPayload, name: string): unknown {
  return (
    payload[name] ??
    name.split('.').reduce<unknown>((within, key) => (isRecord(within) ? within[key] : undefined), payload)
  );
}

const textsOf = (claim: unknown): string[] => [claim].flat().filter((item) => typeof item === 'string');

/** Checks the JSON Web Tokens of one OpenID Connect provider. */
export class OidcProvider {
  private keys: Promise<JWTVerifyGetKey> | undefined;

  constructor(
    private readonly issuer: string,
    private readonly variables: Settings['variables'],
  ) {}

  async callerOf(token: string): Promise<Caller> {
    const payload = await this.verified(token);
    if (!idField.safeParse(payload.sub).success) throw wrongCredential('its subject is not a usable name');
    const rolesClaim = this.variables.BALLAST_OIDC_ROLES_CLAIM;
    const names = textsOf(claimAt(payload, rolesClaim));
    // Only a scope is a list of words. A group called "Expenses approver" must grant nothing.
    const roles = SCOPE_CLAIMS.includes(rolesClaim) ? names.flatMap((scope) => scope.split(' ')) : names;
    const portfolios = claimAt(payload, this.variables.BALLAST_OIDC_PORTFOLIOS_CLAIM);
    const role = ROLES.findLast((each) => roles.includes(each));
    return new Caller(`oidc:${payload.sub ?? ''}`, role, portfolios === undefined ? undefined : textsOf(portfolios));
  }

  private async verified(token: string): Promise<JWTPayload> {
    const rules = {
      issuer: this.issuer,
      audience: this.variables.BALLAST_OIDC_AUDIENCE,
      algorithms: ALGORITHMS,
      requiredClaims: ['exp', 'sub'],
      clockTolerance: CLOCK_TOLERANCE_SECONDS,
    };
    try {
      const keyFor: JWTVerifyGetKey = (header, input) => this.keyFor(header, input);
      return (await jwtVerify(token, keyFor, rules)).payload;
    } catch (error) {
      throw error instanceof Refusal ? error : wrongCredential(messageOf(error));
    }
  }

  private async keyFor(...request: Parameters<JWTVerifyGetKey>) {
    try {
      return await (
        await (this.keys ??= this.discover())
      )(...request);
    } catch (error) {
      if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys) throw error;
      logger.error({ part: 'oidc' }, `The provider's keys cannot be fetched: ${messageOf(error)}`);
      throw new Refusal(
        'unavailable',
        'provider-unavailable',
        'The identity provider cannot be reached. Try again shortly.',
      );
    }
  }

  private async discover(): Promise<JWTVerifyGetKey> {
    try {
      const url = this.variables.BALLAST_OIDC_JWKS_URL ?? (await this.discoveredUrl());
      return createRemoteJWKSet(new URL(url), {
        timeoutDuration: PROVIDER_WAIT_MS,
        cooldownDuration: LEAST_REFETCH_MS,
      });
    } catch (error) {
      this.keys = undefined;
      throw error;
    }
  }

  private async discoveredUrl(): Promise<string> {
    const url = `${this.issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
    const response = await fetch(url, { signal: AbortSignal.timeout(PROVIDER_WAIT_MS), redirect: 'error' });
    const { issuer, jwks_uri: keysUrl } = discoverySchema.parse(await response.json());
    if (issuer !== this.issuer) throw new Error(`it calls itself ${issuer}, not ${this.issuer}`);
    return keysUrl;
  }
}
