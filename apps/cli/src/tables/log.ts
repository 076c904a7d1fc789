import { counted, printable } from '#basics';
import { oneSidedStart } from '#risk';
import { figure, type Manifest, type Receipt, type Replay, type Verification } from '#service';
import { sections, table } from './format.js';

export function receiptText({ accepted, duplicates, position, skipped }: Receipt, isDryRun: boolean): string {
  const others = skipped ? ` and ${counted(skipped, 'FIX message')} with no trade` : '';
  const counts = `${counted(accepted, 'event')}, and ${isDryRun ? 'pass' : 'passed'} over ${counted(duplicates, 'duplicate')}${others}`;
  return isDryRun
    ? `This would record ${counts}. Nothing was stored.`
    : `Recorded ${counts}. The log ends at position ${position}.`;
}

export function verificationText(
  { ok, position, hash = '', expectedAt, reason = '' }: Verification,
  what = 'log',
): string {
  if (!ok)
    return printable(
      `The ${what} fails${position > 0 || what === 'log' ? ` at position ${position}` : ''}: ${reason}.`,
    );
  const expected = expectedAt === undefined ? '' : `\nThe expected hash is at position ${expectedAt}.`;
  return `The ${what} is whole: ${counted(position, 'event')}.\nHead ${hash}${expected}`;
}

export function packText({ head }: Manifest, folder: string): string {
  return `Wrote ${counted(head.position, 'event')} and a report to ${printable(folder)}.\nHead ${head.hash}\nKeep this hash apart from the pack, for verify --expect-head.`;
}

export function replayText({ portfolio, position, known, reports, restated = [], unvalued = [] }: Replay): string {
  const changes = new Map(
    restated.map(({ date, surplusChange }) => [
      date,
      surplusChange === null ? 'no value now' : figure(surplusChange, 2),
    ]),
  );
  const isThen = known === 'then';
  const rows = reports.map(
    ({ date, assets, liabilities, surplus, durationGap, convexityGap, breaches, warnings, position }) => [
      date,
      ...[assets.value, liabilities.value, surplus].map((value) => figure(value, 0)),
      ...[figure(durationGap, 4), figure(convexityGap, 2), String(breaches.length), String(warnings.length)],
      ...(isThen ? [String(position), changes.get(date) ?? ''] : []),
    ],
  );
  const head = ['Date', 'Assets', 'Liabilities', 'Surplus', 'Duration gap', 'Convexity gap', 'Breaches', 'Warnings'];
  const [[first], oneSided] = [unvalued, oneSidedStart(reports)];
  return sections(
    `${printable(portfolio)}, as known ${isThen ? 'on each date, up to' : 'at'} position ${position}`,
    rows.length > 0 && table(isThen ? [...head, 'Position', 'Restated by'] : head, rows),
    rows.length + unvalued.length === 0 && 'Its curve has no publication in this range.',
    oneSided && `Warning: ${oneSided.message}`,
    isThen && rows.length > 0 && `Restated since: ${restated.length} of ${counted(rows.length, 'date')}.`,
    first &&
      printable(
        `${counted(unvalued.length, 'date')} had no value at the time. On ${first.date}, at position ${first.position}: ${first.reason}`,
      ),
  );
}
