import { isScalar, parseDocument, visit } from 'yaml';
import { isRecord, messageOf } from '#basics';
import { parseJson } from '../json.js';
import { tooLarge, unreadable } from '../tables/sheet.js';

const MOST_YAML_CHARACTERS = 2 ** 21;
const MOST_YAML_INDENT = 64;

/** YAML would read the CUSIP 912828E10 as a number, and round a long amount. */
const TEXT_FIELDS = ['portfolio', 'instrument', 'minCash', 'lot', 'maxQuantity'];

export const isPolicyText = (text: string): boolean => /^\s*\{/.test(text) || /^(limits|universe) *:/m.test(text);

function parseYaml(text: string): unknown {
  if (text.length > MOST_YAML_CHARACTERS) throw tooLarge('A policy in YAML holds at most 2 MiB. Write it as JSON.');
  if (new RegExp(`[[{ ?-]{${MOST_YAML_INDENT * 4}}`).test(text)) throw tooLarge('The YAML is nested too deeply.');
  try {
    const document = parseDocument(text.replace(/\r\n?/g, '\n'), { logLevel: 'silent' });
    if (document.errors[0]) throw document.errors[0];
    visit(document, {
      Pair(_key, { key, value }) {
        const isText = isScalar(key) && TEXT_FIELDS.includes(String(key.value));
        if (isText && isScalar(value) && typeof value.value === 'number') value.value = value.source;
      },
    });
    return JSON.parse(JSON.stringify(document.toJS()));
  } catch (error) {
    throw unreadable(`This is not valid YAML: ${messageOf(error).split('\n')[0]!.replace(/:$/, '.')}`);
  }
}

/** The data of a `policy.set`, from YAML or JSON. */
export function readPolicy(text: string): Record<string, unknown> {
  const policy = /^\s*\{/.test(text) ? parseJson(text) : parseYaml(text);
  if (isRecord(policy)) return policy;
  throw unreadable('A policy is a mapping with limits and a universe.');
}
