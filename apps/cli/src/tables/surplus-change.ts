import { minorDigits, printable } from '#basics';
import type { SurplusChange } from '#risk';
import { figure } from '#service';
import { sections, table } from './format.js';

const PART_LABELS: Record<SurplusChange['parts'][number]['name'], string> = {
  time: 'Time',
  rates: 'Rates',
  spreads: 'Spreads',
  volatility: 'Volatility',
  fixings: 'Fixings',
  trades: 'Trades',
  costs: 'Costs',
  liabilities: 'Liability changes',
  cash: 'Cash moved',
  statements: 'Statements',
  terms: 'Terms and redemptions',
};

export function surplusChangeText({
  portfolio,
  currency,
  from,
  to,
  parts,
  keyRates,
  residual,
  unvalued,
}: SurplusChange): string {
  const row = (label: string, ...amounts: number[]) => [
    label,
    ...amounts.map((each) => figure(each, minorDigits(currency))),
  ];
  const end = ({ position, date, assets, liabilities, surplus }: typeof from) =>
    row(`Position ${position}${date === null ? '' : `, ${date}`}`, assets, liabilities, surplus);
  const change = (
    label: string,
    { assetChange, liabilityChange, surplusChange }: Omit<(typeof parts)[number], 'name'>,
  ) => row(label, assetChange, liabilityChange, surplusChange);
  const rows = parts.flatMap((part) => [
    change(PART_LABELS[part.name], part),
    ...(part.name === 'rates' ? keyRates.map((key) => change(`  ${key.tenor}`, key)) : []),
  ]);
  const isShown = (cells: string[]) => cells.slice(1).some((cell) => /[1-9]/.test(cell));
  return sections(
    `The surplus of ${printable(portfolio)} changed by ${figure(to.surplus - from.surplus, minorDigits(currency))} ${currency}.`,
    table(
      ['', 'Assets', 'Liabilities', 'Surplus'],
      [end(from), ...rows.filter(isShown), ['Residual', '', '', figure(residual, minorDigits(currency))], end(to)],
    ),
    ...unvalued.map(({ fromPosition, toPosition, reason }) =>
      printable(
        `From position ${fromPosition} to ${toPosition} the book had no value, so that change is in the residual. ${reason}`,
      ),
    ),
  );
}
