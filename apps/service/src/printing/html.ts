import { printable } from '#basics';

/** Users' text stays text, in HTML and in SVG. XML allows neither of the last two code points. */
export function escaped(text: string): string {
  return printable(text)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\ufffe\uffff]/g, '\ufffd');
}

/** Text that is already markup. Anything else that is put into a template is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.text;
  if (typeof content === 'object') return content.map(markupOf).join('');
  if (content === false || content === undefined) return '';
  return escaped(String(content));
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

/** One file that loads nothing and runs nothing. */
export function htmlPage(title: string, style: string, body: Html): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${new Html(style)}</style></head>
<body>${body}</body></html>
`.text;
}
