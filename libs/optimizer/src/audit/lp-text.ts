// CPLEX allows 255 characters in a name and 510 in a line. These leave a file that reads well.
const MOST_NAME_LENGTH = 64;
const LINE_WIDTH = 110;

export type Term = readonly [coefficient: number, variable: string];

/** A linear model being written in CPLEX LP format. Every variable is at least zero. */
export class LpText {
  private readonly taken = new Set<string>();
  private readonly legend: string[] = [];
  private readonly objective: Term[] = [];
  private readonly rows: string[] = [];
  private readonly bounds: string[] = [];
  private readonly integers: string[] = [];

  /** `words` make its name, and may be users' text after the first. */
  variable(words: readonly string[], about: string, { cost = 0, upper = Infinity, isInteger = false }): string {
    const name = this.name(words);
    this.legend.push(comment(`${name}: ${about}`));
    this.objective.push([cost, name]);
    // GLPK refuses a fractional bound on an integer, but takes the same thing as a row.
    if (isInteger && upper % 1 > 0) this.atMost(['cap', ...words], [[1, name]], upper);
    else if (upper < Infinity) this.bounds.push(` 0 <= ${name} <= ${upper}`);
    if (isInteger) this.integers.push(name);
    return name;
  }

  atMost(words: readonly string[], terms: readonly Term[], upper: number): void {
    this.rows.push(wrapped([`${this.name(words)}:`, ...this.sum(terms), `<= ${upper}`]));
  }

  text(heading: readonly string[]): string {
    if (this.rows.length === 0) this.atMost(['none'], [], 0);
    const objective = wrapped(['cost:', ...this.sum(this.objective)]);
    return [
      ...heading.map(comment),
      '',
      ...this.legend,
      '',
      'Minimize',
      objective,
      'Subject To',
      ...this.rows,
      ...(this.bounds.length > 0 ? ['Bounds', ...this.bounds] : []),
      ...(this.integers.length > 0 ? ['General', wrapped(this.integers)] : []),
      'End\n',
    ].join('\n');
  }

  /** The format has no empty sum. */
  private sum(terms: readonly Term[]): string[] {
    if (terms.length > 0) return terms.map(([size, name]) => `${size < 0 ? '-' : '+'} ${Math.abs(size)} ${name}`);
    return [`0 ${this.objective[0]?.[1] ?? this.variable(['nothing'], 'stands in where there is no trade', {})}`];
  }

  private name(words: readonly string[]): string {
    const plain = words.join('_').normalize('NFKD').replace(/\p{M}/gu, '');
    const stem = plain.replace(/[^A-Za-z0-9.]+/g, '_').slice(0, MOST_NAME_LENGTH);
    let name = stem;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}~${count}`;
    this.taken.add(name);
    return name;
  }
}

/** In printable ASCII, and over as many lines as it takes, so that no text can end a comment or upset a reader. */
function comment(text: string): string {
  const ascii = text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return (ascii.match(/.{1,200}/g) ?? ['']).map((line) => `\\ ${line}`.trimEnd()).join('\n');
}

function wrapped(pieces: readonly string[]): string {
  const lines = [''];
  for (const piece of pieces) {
    if (lines.at(-1)!.length + piece.length > LINE_WIDTH) lines.push('   ');
    lines.push(`${lines.pop()!} ${piece}`);
  }
  return lines.join('\n');
}
