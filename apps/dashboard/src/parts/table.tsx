import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { fixed } from '../format.js';
import { Scroller } from './scroller.js';

const MORE_ROWS = 200;

interface Column<Row> {
  head: string;
  cell: (row: Row) => ComponentChildren;
  /** Figures are set to the right, and prose may wrap. */
  kind?: 'figure' | 'prose';
  sortBy?: (row: Row) => number | string;
}

/** A column of numbers, which can be sorted. By default they are written whole. */
interface Figures<Row> {
  head: string;
  figure: (row: Row) => number | null;
  write?: (value: number | null) => string;
}

function columnOf<Row>(given: Column<Row> | Figures<Row>): Column<Row> {
  if ('cell' in given) return given;
  const { head, figure, write = fixed } = given;
  return { head, kind: 'figure', cell: (row) => write(figure(row)), sortBy: (row) => figure(row) ?? -Infinity };
}

interface Props<Row> {
  label: string;
  columns: readonly (Column<Row> | Figures<Row> | false)[];
  rows: readonly Row[];
  keyOf?: (row: Row) => string | number;
  /** How many rows show until more are asked for. */
  first?: number;
  empty?: string;
}

export function Table<Row>({ label, columns: given, rows, keyOf, first = 12, empty = 'None.' }: Props<Row>) {
  const [most, setMost] = useState(first);
  const [order, setOrder] = useState<{ head: string; sign: number }>();
  if (rows.length === 0) return <p class="empty">{empty}</p>;
  const columns = given.filter((column) => column !== false).map(columnOf);
  const by = columns.find(({ head }) => head === order?.head)?.sortBy;
  const sorted = by ? rows.toSorted((a, b) => order!.sign * (Number(by(a) > by(b)) - Number(by(a) < by(b)))) : rows;
  const sortBy = ({ head, kind }: Column<Row>) =>
    setOrder({ head, sign: order?.head === head ? -order.sign : kind === 'figure' ? -1 : 1 });
  return (
    <>
      <Scroller label={label}>
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <th
                  key={column.head}
                  scope="col"
                  class={column.kind}
                  aria-sort={order?.head !== column.head ? undefined : order.sign > 0 ? 'ascending' : 'descending'}
                >
                  {column.sortBy && rows.length > 5 ? (
                    <button type="button" onClick={() => sortBy(column)}>
                      {column.head}
                    </button>
                  ) : (
                    column.head
                  )}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {sorted.slice(0, most).map((row, index) => (
              <tr key={keyOf?.(row) ?? index}>
                {columns.map(({ head, kind, cell }) => (
                  <td key={head} class={kind}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      {rows.length > most && (
        <button type="button" class="more" onClick={() => setMost(most + MORE_ROWS)}>
          Show more ({fixed(most)} of {fixed(rows.length)})
        </button>
      )}
    </>
  );
}
