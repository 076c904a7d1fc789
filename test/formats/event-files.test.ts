import fc from 'fast-check';
import { parseJson, readEvents } from '#formats';
import { refusalOf } from '../support/given.js';

const events = [{ id: 'é-1', data: { note: 'a}\n{b' } }, { id: '2' }];
const lines = events.map((event) => JSON.stringify(event));
const read = (content, most = 10) => readEvents(Buffer.from(content), 'either', most);
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    'JSON Lines': lines.join('\n'),
    'Windows line ends and blank lines': `\r\n${lines.join('\r\n\r\n')}\r\n`,
    'old Macintosh line ends': lines.join('\r'),
    'two files with byte-order marks, joined': lines.map((line) => `\ufeff${line}\n`).join(''),
    'UTF-16': utf16(`\ufeff${lines.join('\n')}`),
    'big-endian UTF-16 with no mark': utf16(lines.join('\n')).swap16(),
    'an array': JSON.stringify(events),
    'an indented array': JSON.stringify(events, null, 2),
    'a page of the log': JSON.stringify({ events, position: 2 }, null, 2),
  }),
)('%s gives the same events', (_name, content) => {
  expect(read(content).events).toEqual(events);
});

test('one indented event is one event, and an empty file is none', () => {
  expect(read(JSON.stringify(events[0], null, 2)).events).toEqual([events[0]]);
  expect(read(' \n').events).toEqual([]);
});

test('a broken line is named by its number', () => {
  expect(refusalOf(() => read(`${lines[0]}\n\n{"id": }\n`)).message).toMatch(/^Line 3: This is not valid JSON/);
});

test('a broken first line is named too', () => {
  expect(refusalOf(() => read(`{"id": "cut\n${lines.join('\n')}`)).message).toMatch(/^Line 1: /);
});

test.each([
  ['Latin-1', Buffer.from(lines[0], 'latin1'), 'bad-encoding'],
  ['a key given twice', '{"a": 1, "a": 2}', 'malformed-json'],
  ['a key given twice, after text that ends in a backslash', String.raw`{"b": "\\", "a": 1, "a": 2}`, 'malformed-json'],
  ['deep nesting after an escaped quote', String.raw`["\"", ` + '['.repeat(20), 'too-deep'],
  ['a key that would set a prototype', '{"__proto__": {"a": 1}}', 'malformed-json'],
  ['a number past the range of a double', '{"a": 1e999}', 'malformed-json'],
  ['deep nesting', '['.repeat(1_000_000), 'too-deep'],
  ['too many events', '{}\n'.repeat(11), 'too-many-events'],
])('%s is refused', (_name, content, code) => {
  expect(refusalOf(() => read(content)).code).toBe(code);
});

test('a number keeps every digit', () => {
  expect(parseJson('[12345678901234567.89, 0.30000000000000004]')).toEqual(['12345678901234567.89', 0.1 + 0.2]);
});

test('ordinary JSON reads as the built-in parser reads it', () => {
  const isOrdinary = (text) => !/__proto__|e\+\d|\d{16}[,\]}]|\d{16}$/.test(text);
  const texts = fc.json({ maxDepth: 5 }).filter(isOrdinary);
  fc.assert(
    fc.property(texts, (text) => void expect(parseJson(text)).toEqual(JSON.parse(text))),
    { seed: 1, numRuns: 500 },
  );
});
