/** A string is always text. An exact decimal and a date say what they are, so that a spreadsheet can compute with them. */
export type OutputValue = string | number | { decimal: string } | { date: string } | null | undefined;

export interface OutputTable {
  name: string;
  head: readonly string[];
  rows: readonly (readonly OutputValue[])[];
}
