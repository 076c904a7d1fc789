import { readFileSync } from 'node:fs';

/** The cases that generate.py wrote. */
export function casesOf(family) {
  const text = readFileSync(new URL(`./values/${family}.jsonl`, import.meta.url), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Cases for `test.each`, named by their line in the file and by a label. */
export const named = (cases, label) => cases.map((one, index) => [`${index + 1}: ${label(one)}`, one]);
