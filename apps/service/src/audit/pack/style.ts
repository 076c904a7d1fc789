/** Its spaces and hyphens do not break. */
export const timeText = (instant: string): string =>
  instant.slice(0, 19).replace('T', '\u00a0').replaceAll('-', '\u2011');

export const REPORT_STYLE = `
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
