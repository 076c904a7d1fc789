import { printable } from '#basics';

/** Text that is already markup. Anything else that is put into a template is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.text;
  if (typeof content === 'object') return content.map(markupOf).join('');
  if (content === false || content === undefined) return '';
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function markup(pieces: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(pieces.reduce((text, piece, index) => text + markupOf(contents[index - 1]) + piece));
}

/** The first `textColumns` are set to the left, and the figures after them to the right. */
export function table(head: readonly string[], rows: readonly (readonly Content[])[], textColumns = 1): Html {
  const kind = (column: number) => (column < textColumns ? 'text' : 'figure');
  const headings = head.map((name, column) => markup`<th class="${kind(column)}">${name}</th>`);
  const lines = rows.map(
    (row) => markup`<tr>${row.map((cell, column) => markup`<td class="${kind(column)}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<table><thead><tr>${headings}</tr></thead>\n<tbody>${lines}</tbody></table>\n`;
}

export function figure(value: number | null | undefined, places = 0): string {
  if (typeof value !== 'number') return 'n/a';
  return value
    .toLocaleString('en-US', { minimumFractionDigits: places, maximumFractionDigits: places })
    .replace(/^-(?=[0.]+$)/, '');
}

export const timeText = (instant: string): string =>
  instant.slice(0, 19).replace('T', '\u00a0').replaceAll('-', '\u2011');

const STYLE = `
@page { size: A4; margin: 16mm 14mm; @bottom-right { content: counter(page) " of " counter(pages); font: 8pt sans-serif; } }
body { font: 10pt/1.45 system-ui, sans-serif; color: #1b2430; max-width: 182mm; margin: 2em auto; }
h1 { font-size: 20pt; margin: 0; }
h2 { font-size: 14pt; margin: 1.6em 0 .3em; border-bottom: 2px solid #1b2430; overflow-wrap: anywhere; }
h3 { font-size: 11pt; margin: 1.4em 0 .3em; }
h2, h3 { break-after: avoid; }
p { margin: .4em 0; overflow-wrap: anywhere; }
code { font: 8.5pt ui-monospace, monospace; overflow-wrap: anywhere; }
table { border-collapse: collapse; width: 100%; font-size: 8.5pt; margin: .5em 0; }
th, td { padding: 2px 5px; border-bottom: 1px solid #d5dae1; vertical-align: top; }
th { border-bottom-color: #1b2430; }
tr, svg, .head { break-inside: avoid; }
.text { text-align: left; }
td.text bdi { overflow-wrap: anywhere; }
.figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.head { border: 1px solid #1b2430; padding: .4em .9em; margin: 1em 0; }
.quiet { color: #566170; }
svg { width: 100%; font-size: 11px; }
@media print { body { margin: 0; } section { break-before: page; } }
`;

/** One file that loads nothing and runs nothing. */
export function page(title: string, body: Html): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${new Html(STYLE)}</style></head>
<body>${body}</body></html>
`.text;
}
