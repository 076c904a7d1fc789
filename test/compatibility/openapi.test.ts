import { readFileSync } from 'node:fs';
import { services } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';
import { breakingChanges, SNAPSHOT } from './openapi.js';

const [serve, pathOf] = [services(), scratchPaths()];
const snapshot = () => JSON.parse(readFileSync(SNAPSHOT, 'utf8'));

test('the API breaks nothing in its snapshot, and "npm run openapi" has put all that is new in it', async () => {
  const served = await (await serve(pathOf('empty.db'))).get('/docs-json');
  expect(breakingChanges(snapshot(), served)).toEqual([]);
  expect(breakingChanges(served, snapshot())).toEqual([]);
});

const receipt = ({ components }) => components.schemas.Receipt;
const reading = ({ paths }) => paths['/v1/events'].get;
const kinds = ({ components }) => components.schemas.Event.anyOf;
const cashMoved = (document) =>
  kinds(document).find(({ properties }) => properties.type.enum[0] === 'cash.moved').properties.data;

function breaksAfter(change) {
  const changed = snapshot();
  change(changed);
  return breakingChanges(snapshot(), changed).join('\n');
}

test.each([
  ['get /v1/verify is gone', (api) => delete api.paths['/v1/verify']],
  ['200.skipped is gone', (api) => delete receipt(api).properties.skipped],
  ['200.accepted may now be absent', (api) => receipt(api).required.shift()],
  ['200.accepted may now be null', (api) => (receipt(api).properties.accepted.nullable = true)],
  ['200.accepted has another type', (api) => (receipt(api).properties.accepted.type = 'string')],
  ['after is now required', (api) => (reading(api).parameters.find(({ name }) => name === 'after').required = true)],
  ['after is gone', (api) => (reading(api).parameters = [])],
  ['post /v1/events body', (api) => kinds(api).shift()],
  ['data.reason is now required', (api) => cashMoved(api).required.push('reason')],
  ['data.portfolio takes less, by its maxLength', (api) => (cashMoved(api).properties.portfolio.maxLength = 8)],
])('the check finds that %s', (words, change) => {
  expect(breaksAfter(change)).toContain(words);
});

test('the check lets fields be gained', () => {
  const gain = (api) => {
    for (const schema of [receipt(api), cashMoved(api)]) schema.properties.note = { type: 'string' };
    receipt(api).required.push('note');
  };
  expect(breaksAfter(gain)).toBe('');
});
