// Holds an OpenAPI document to the promise that routes, parameters and fields only gain members. The diff libraries
// are laxer: they let an optional field of an answer be dropped.
import { fileURLToPath } from 'node:url';

export const SNAPSHOT = fileURLToPath(new URL('openapi.json', import.meta.url));

const FIXED = ['type', 'format', 'default'];
const FLOORS = ['minimum', 'minLength', 'minItems'];
const CEILINGS = ['maximum', 'maxLength', 'maxItems'];
const differs = (a, b) => JSON.stringify(a) !== JSON.stringify(b);

function* narrowings(old, now) {
  yield* FLOORS.filter((key) => (now[key] ?? -Infinity) > (old[key] ?? -Infinity));
  yield* CEILINGS.filter((key) => (now[key] ?? Infinity) < (old[key] ?? Infinity));
  if (now.pattern !== undefined && now.pattern !== old.pattern) yield 'pattern';
  if (now.enum && !old.enum) yield 'enum';
  if (old.nullable && !now.nullable) yield 'nullable';
  if (now.additionalProperties === false && old.additionalProperties !== false) yield 'additionalProperties';
}

export function breakingChanges(before, after) {
  const resolved = (document, schema) =>
    schema?.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema;
  const branchesOf = (schema) => schema.anyOf ?? schema.oneOf;

  function* schemaBreaks(oldSchema, newSchema, at, isInput) {
    const [old, now] = [resolved(before, oldSchema), resolved(after, newSchema)];
    if (typeof old !== 'object') return;
    if (typeof now !== 'object') return yield `${at} is gone`;
    if (branchesOf(old) || (isInput && branchesOf(now))) {
      for (const branch of branchesOf(old) ?? [old]) {
        const tries = (branchesOf(now) ?? [now]).map((other) => [...schemaBreaks(branch, other, at, isInput)]);
        yield* tries.sort((a, b) => a.length - b.length)[0];
      }
      return;
    }
    for (const key of FIXED) if (key in old && differs(old[key], now[key])) yield `${at} has another ${key}`;
    for (const member of old.enum ?? []) if (now.enum?.includes(member) === false) yield `${at} has lost ${member}`;
    if (isInput) for (const key of narrowings(old, now)) yield `${at} takes less, by its ${key}`;
    if (!isInput && now.nullable && !old.nullable) yield `${at} may now be null`;
    const [stricter, laxer] = isInput ? [now, old] : [old, now];
    for (const name of stricter.required ?? []) {
      if (!laxer.required?.includes(name)) yield `${at}.${name} ${isInput ? 'is now required' : 'may now be absent'}`;
    }
    for (const [name, field] of Object.entries(old.properties ?? {})) {
      yield* schemaBreaks(field, now.properties?.[name], `${at}.${name}`, isInput);
    }
    for (const key of ['items', 'additionalProperties']) yield* schemaBreaks(old[key], now[key], `${at}[]`, isInput);
  }

  function* contentBreaks(old, now, at, isInput) {
    for (const [type, { schema }] of Object.entries(old?.content ?? {})) {
      if (now?.content?.[type]) yield* schemaBreaks(schema, now.content[type].schema, at, isInput);
      else yield `${at} as ${type} is gone`;
    }
  }

  function* operationBreaks(old, now, at) {
    if (!now) return yield `${at} is gone`;
    if (old.operationId !== now.operationId) yield `${at} has another operationId`;
    if (differs(old.tags, now.tags)) yield `${at} has other tags`;
    if (now.security && !old.security) yield `${at} now needs a credential`;
    if (now.requestBody?.required && !old.requestBody?.required) yield `${at} now needs a body`;
    const named = ({ parameters }, name) => parameters.find((each) => each.name === name);
    for (const { name, schema } of old.parameters)
      yield* schemaBreaks(schema, named(now, name)?.schema, `${at} ${name}`, true);
    for (const { name, required } of now.parameters) {
      if (required && !named(old, name)?.required) yield `${at} ${name} is now required`;
    }
    yield* contentBreaks(old.requestBody, now.requestBody, `${at} body`, true);
    for (const [status, answer] of Object.entries(old.responses)) {
      yield* contentBreaks(answer, now.responses[status], `${at} ${status}`, false);
    }
  }

  const breaks = Object.entries(before.paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, old]) => [
      ...operationBreaks(old, after.paths[path]?.[method], `${method} ${path}`),
    ]),
  );
  return [...new Set(breaks)];
}
