import {
  canonicalJson,
  countWhile,
  decimalField,
  didYouMean,
  idField,
  lastWhile,
  listField,
  record,
  shown,
  validated,
} from '#basics';
import { refusalOf } from '../support/given.js';

const schema = record({ name: idField, amounts: listField(record({ amount: decimalField }), 0, 200) });
const faultsOf = (input) => refusalOf(() => validated(schema, input, { root: 'data' })).faults;

test('each unknown field is named with the nearest known one, before the field that it leaves missing', () => {
  expect(faultsOf({ nmae: 'a', 'amo\nunts': 1, amounts: [] })).toEqual([
    { path: 'data.nmae', message: 'Unknown field "nmae". The nearest known field is "name".' },
    { path: 'data.amo\\u000aunts', message: 'Unknown field "amo\\nunts". The nearest known field is "amounts".' },
    { path: 'data.name', message: 'This field is required.' },
  ]);
});

test('faults have the paths of their entries, and stop at 100', () => {
  const faults = faultsOf({ name: 'a', amounts: Array(200).fill({ amount: 'x' }) });
  expect([faults.length, faults[99].path]).toEqual([100, 'data.amounts[99].amount']);
});

test('a list that is too long is refused without reading its entries', () => {
  expect(faultsOf({ name: 'a', amounts: Array(201).fill('bad') })).toEqual([
    { path: 'data.amounts', message: 'There are 201 entries, and the most allowed is 200.' },
  ]);
});

test.each([
  ['', /empty/],
  ['x'.repeat(257), /longer than 256/],
  ['a\u0000b', /control/],
  ['\ud800', /broken/],
  [7, /Expected text/],
])('bad id %# is refused', (name, message) => {
  expect(faultsOf({ name, amounts: [] })[0].message).toMatch(message);
});

test('a quoted value is short, and cannot drive a terminal', () => {
  expect(shown('\u001b[2J\u202e')).toBe('"\\u001b[2J\\u202e"');
  expect(shown('x'.repeat(500))).toBe(`"${'x'.repeat(80)}…"`);
});

test('only a close name is suggested', () => {
  expect(didYouMean('pensoins', ['life', 'pensions'])).toBe(' Did you mean "pensions"?');
  expect(didYouMean('motor', ['life', 'pensions'])).toBe('');
});

test('canonical JSON sorts keys at every depth, and keeps the order of lists', () => {
  expect(canonicalJson({ b: [2, { d: 1, c: undefined, a: null }], a: 'x' })).toBe('{"a":"x","b":[2,{"a":null,"d":1}]}');
});

test('a sorted list is searched for its leading items', () => {
  const items = [1, 2, 2, 5];
  expect([0, 1, 2, 9].map((most) => countWhile(items, (item) => item <= most))).toEqual([0, 1, 3, 4]);
  expect([0, 4].map((most) => lastWhile(items, (item) => item <= most))).toEqual([undefined, 2]);
});
