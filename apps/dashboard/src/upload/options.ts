export interface UploadOption {
  name: string;
  label: string;
  hint?: string;
  choices?: string[];
}

/** For what a file leaves in doubt. Each is named as the command's flag is, since that is how a refusal names it. */
export const OPTIONS: UploadOption[] = [
  {
    name: 'kind',
    label: 'What it holds',
    choices: 'curve holdings trades prices bonds liabilities triangle mortality annuitants policy'.split(' '),
  },
  { name: 'curve', label: 'Name of the curve' },
  { name: 'currency', label: 'Currency', hint: 'USD' },
  { name: 'sheet', label: 'Sheet' },
  { name: 'map', label: 'Columns', hint: 'quantity=Held; price=Bid' },
  { name: 'dates', label: 'Order of dates', choices: ['day-first', 'month-first'] },
  { name: 'decimal', label: 'Decimal mark', choices: ['point', 'comma'] },
  { name: 'rates', label: 'Rates are in', choices: ['percent', 'decimal'] },
  { name: 'encoding', label: 'Code page', hint: 'windows-1252' },
  { name: 'curveKind', label: 'Kind of curve', choices: ['par', 'zero'] },
  {
    name: 'compounding',
    label: 'Compounding',
    choices: ['continuous', 'annual', 'semiannual', 'quarterly', 'monthly'],
  },
  { name: 'cash', label: 'Cash, if not listed' },
  { name: 'block', label: 'Liability block' },
  { name: 'scale', label: 'Liabilities are in', choices: ['units', 'thousands', 'millions', 'billions'] },
  { name: 'outflows', label: 'Payments are', choices: ['positive', 'negative'] },
  { name: 'timing', label: 'Paid at', choices: ['start', 'mid', 'end'] },
  { name: 'claims', label: 'Claims are', choices: ['cumulative', 'incremental'] },
  { name: 'tail', label: 'Tail factor', hint: '1.02' },
  { name: 'tableYear', label: 'Mortality year' },
];

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export const MAIN_LABELS = { portfolio: 'Portfolio', date: 'Date, if the file has none' };

/** Where on the page to find each flag that a refusal names. */
export function directionsFor(refusal: string): string[] {
  const named = new Set(refusal.match(/--[a-z-]+/g));
  return [
    ...Object.entries(MAIN_LABELS).map(([name, label]) => ({ name, place: `"${label}", above` })),
    ...OPTIONS.map(({ name, label }) => ({ name, place: `"${label}", under More options` })),
  ].flatMap(({ name, place }) => (named.has(flagOf(name)) ? [`Here, ${flagOf(name)} is the field ${place}.`] : []));
}
