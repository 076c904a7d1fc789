import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { across, idField, messageOf, nearest, parsedField, Refusal, validated } from '#basics';
import type { IfMissing } from '#event-store';
import { INPUT_TYPES } from '#portfolio';
import { isLoopback } from './http/loopback.js';

type Environment = Record<string, string | undefined>;

const seconds = (least: number, most: number) => z.coerce.number().min(least).max(most);
const listOf = (text: string): string[] => text.split(',').map((item) => item.trim());

const TOPIC = /^[\w.-]{1,249}$/;
const topicField = z.string().regex(TOPIC, 'A topic has only letters, digits, ".", "_" and "-".');

/** The event types that each input topic may carry. With none named, it may carry any. */
function parseInputs(text: string): Map<string, string[] | undefined> | undefined {
  const inputs = listOf(text).map((item) => item.split('='));
  const isType = (type: string) => (INPUT_TYPES as string[]).includes(type);
  const isSound = inputs.every(
    ([topic = '', types, extra]) =>
      TOPIC.test(topic) && extra === undefined && (types?.split('+').every(isType) ?? true),
  );
  const byTopic = new Map(inputs.map(([topic = '', types]) => [topic, types?.split('+')]));
  return isSound && byTopic.size === inputs.length ? byTopic : undefined;
}

function parseAccounts(text: string): Map<string, string> | undefined {
  const pairs = listOf(text).map((item) => item.split('=').map((part) => part.trim()));
  const accounts = new Map(pairs.map(([account = '', portfolio = '']) => [account, portfolio]));
  return pairs.every((pair) => pair.length === 2 && pair.every(Boolean)) && accounts.size === pairs.length
    ? accounts
    : undefined;
}

export function isSafeUrl(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, hostname } = new URL(text);
  return protocol === 'https:' || (protocol === 'http:' && isLoopback(hostname));
}

const urlField = z.string().refine(isSafeUrl, 'Give an https:// URL. Plain http:// is allowed only on loopback.');

const fileField = z.string().transform((path, context) => {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    context.issues.push({ code: 'custom', input: path, message: `The file cannot be read: ${messageOf(error)}` });
    return z.NEVER;
  }
});

const variablesSchema = z.object({
  BALLAST_SOLVE_SECONDS: seconds(0.001, 3_600).prefault(60),
  BALLAST_SNAPSHOT_EVENTS: z.coerce.number().int().min(1).default(5_000),
  BALLAST_QUIET_SECONDS: seconds(0, 60).prefault(1),
  BALLAST_SLOW_READER_SECONDS: seconds(1, 3_600).prefault(30),
  BALLAST_WAIT_SECONDS: seconds(1, 30 * 86_400).prefault(3_600),
  BALLAST_MOST_WAITING: z.coerce.number().int().min(0).max(1_000_000).default(200_000),
  BALLAST_RATE_LIMIT: z.coerce.number().int().min(1).optional(),
  BALLAST_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  BALLAST_FIX_ACCOUNTS: parsedField(parseAccounts, 'is not a list such as "ACC-1=life,ACC-2=pension".', {}).optional(),

  BALLAST_KAFKA: parsedField(
    (text) => (listOf(text).every((broker) => /^[\w.-]+:\d{1,5}$/.test(broker)) ? listOf(text) : undefined),
    'is not a list of brokers, such as "kafka-1:9092,kafka-2:9092".',
    {},
  ).optional(),
  BALLAST_KAFKA_GROUP: idField.default('ballast'),
  BALLAST_KAFKA_SESSION_SECONDS: seconds(3, 300).prefault(20),
  BALLAST_KAFKA_INPUT: parsedField(
    parseInputs,
    'is not a list of topics with any event types they are limited to, such as "trades,rates=curve.published+price.quoted".',
    {},
  ).prefault('ballast.trades,ballast.market'),
  BALLAST_KAFKA_RISK_TOPIC: topicField.default('ballast.risk'),
  BALLAST_KAFKA_PROPOSALS_TOPIC: topicField.default('ballast.proposals'),
  BALLAST_KAFKA_ORDERS_TOPIC: topicField.default('ballast.orders'),
  BALLAST_KAFKA_REJECTED_TOPIC: topicField.default('ballast.rejected'),
  BALLAST_KAFKA_TLS: z.stringbool().optional(),
  BALLAST_KAFKA_CA_FILE: fileField.optional(),
  BALLAST_KAFKA_CERT_FILE: fileField.optional(),
  BALLAST_KAFKA_KEY_FILE: fileField.optional(),
  BALLAST_KAFKA_SASL: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).optional(),
  BALLAST_KAFKA_USERNAME: z.string().optional(),
  BALLAST_KAFKA_PASSWORD: z.string().optional(),

  BALLAST_OIDC_ISSUER: urlField.optional(),
  BALLAST_OIDC_AUDIENCE: z.string().optional(),
  BALLAST_OIDC_JWKS_URL: urlField.optional(),
  BALLAST_OIDC_ROLES_CLAIM: z.string().default('roles'),
  BALLAST_OIDC_PORTFOLIOS_CLAIM: z.string().default('portfolios'),
});
type Variables = z.output<typeof variablesSchema>;

const GO_TOGETHER: (keyof Variables)[][] = [
  ['BALLAST_KAFKA_SASL', 'BALLAST_KAFKA_USERNAME', 'BALLAST_KAFKA_PASSWORD'],
  ['BALLAST_KAFKA_CERT_FILE', 'BALLAST_KAFKA_KEY_FILE'],
  ['BALLAST_OIDC_ISSUER', 'BALLAST_OIDC_AUDIENCE'],
];

const checkedSchema = variablesSchema.check(
  across((values, fault) => {
    for (const names of GO_TOGETHER) {
      const [given, missing] = [names.find((name) => values[name]), names.find((name) => !values[name])];
      if (given && missing) fault([missing], `This is required with ${given}.`);
    }
    if (values.BALLAST_OIDC_JWKS_URL && !values.BALLAST_OIDC_ISSUER) {
      fault(['BALLAST_OIDC_ISSUER'], 'This is required with BALLAST_OIDC_JWKS_URL.');
    }
    for (const stream of ['RISK', 'PROPOSALS', 'ORDERS', 'REJECTED'] as const) {
      const name = `BALLAST_KAFKA_${stream}_TOPIC` as const;
      if (values.BALLAST_KAFKA_INPUT.has(values[name])) fault([name], 'An output topic cannot also be an input.');
    }
  }),
);

const READ_ELSEWHERE = ['BALLAST_DB', 'BALLAST_HOST', 'BALLAST_PORT'];

/** The configuration, checked once. docs/operating.md describes each variable. */
export class Settings {
  /** A variable that names a file holds its content. */
  readonly variables: Variables;
  /** Sentences about variables that look like Ballast's, and are not. */
  readonly doubts: string[];

  constructor(
    readonly database: string,
    readonly ifMissing: IfMissing,
    environment: Environment,
  ) {
    const given = Object.entries(environment).filter(([name, value]) => name.startsWith('BALLAST_') && value);
    const known = [...Object.keys(variablesSchema.shape), ...READ_ELSEWHERE];
    this.doubts = given
      .filter(([name]) => !known.includes(name))
      .map(([name]) => `${name} is not a setting. The nearest is ${nearest(name, known)?.name ?? ''}.`);
    try {
      this.variables = validated(checkedSchema, Object.fromEntries(given));
    } catch (error) {
      throw error instanceof Refusal ? new Refusal('malformed', 'bad-setting', error.message, error.faults) : error;
    }
  }
}
