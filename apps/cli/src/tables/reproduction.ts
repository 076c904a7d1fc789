import { counted, printable } from '#basics';
import type { Reproduction } from '#service';
import { sections, table } from './format.js';

const MOST_FINDINGS_SHOWN = 50;

function findingText({
  id,
  portfolio,
  engine,
  outcome,
  figuresHold,
  differences,
  reason,
}: Reproduction['proposals'][number]): string {
  const verdict = {
    reproduced: 'is reproduced.',
    mismatch: 'does not follow from the log.',
    unsolved: 'could not be solved.',
    'engine-changed': `was made by Ballast ${engine}, and this version differs. ${
      figuresHold
        ? 'Its own trades still give its figures.'
        : 'Its figures do not follow from the log: verify it with that version.'
    }`,
  }[outcome];
  const cell = (value: unknown) => JSON.stringify(value).slice(0, 60);
  const rows = differences.map(({ path, recorded, solved }) => [`  ${path}`, cell(recorded), cell(solved)]);
  const line = printable(`${id} for ${portfolio} ${verdict} ${reason ?? ''}`.trim());
  return rows.length > 0 ? `${line}\n${table(['', 'Recorded', 'Solved again'], rows, 3)}` : line;
}

export function reproductionText({ proposals, counts }: Reproduction): string {
  const isFailure = ({ figuresHold }: (typeof proposals)[number]) => Number(figuresHold !== true);
  const others = proposals
    .filter(({ outcome }) => outcome !== 'reproduced')
    .sort((a, b) => isFailure(b) - isFailure(a));
  const tally = [
    `${counts.reproduced} reproduced`,
    counts['engine-changed'] > 0 && `${counts['engine-changed']} changed with the engine`,
    counts.mismatch > 0 && `${counts.mismatch} mismatched`,
    counts.unsolved > 0 && `${counts.unsolved} unsolved`,
  ];
  return sections(
    ...others.slice(0, MOST_FINDINGS_SHOWN).map(findingText),
    others.length > MOST_FINDINGS_SHOWN && 'There are more. --json lists them all.',
    `${counted(proposals.length, 'proposal')}: ${tally.filter(Boolean).join(', ')}.`,
  );
}
