import type { ImportReceipt } from '../api/shapes.js';
import { counted, exact, fixed } from '../format.js';
import { Badge } from '../parts/badges.js';
import { Card } from '../parts/card.js';
import { Notice, Sentences } from '../parts/notices.js';
import { Table } from '../parts/table.js';

function FileCard({ reading }: { reading: ImportReceipt['files'][number] }) {
  const { file, sheet, layout, columns, notes, leftOut } = reading;
  return (
    <Card title={sheet === undefined ? file : `${file}, sheet ${sheet}`} about={`Read as: ${layout}`}>
      {Object.keys(columns).length > 0 && (
        <Table
          label="Columns"
          rows={Object.entries(columns)}
          first={30}
          columns={[
            { head: 'Your column', kind: 'prose', cell: ([, header]) => header },
            { head: 'Taken as', cell: ([field]) => field },
          ]}
        />
      )}
      <Sentences of={notes} />
      {leftOut.length > 0 && (
        <>
          <Notice tone="warn">Left out, and so missing from every figure: {counted(leftOut.length, 'row')}.</Notice>
          <Table
            label="Rows left out"
            rows={leftOut}
            columns={[
              { head: 'Row', cell: ({ row }) => row },
              { head: 'Item', cell: ({ item }) => item },
              { head: 'Why', kind: 'prose', cell: ({ reason }) => reason },
            ]}
          />
        </>
      )}
    </Card>
  );
}

/** How files were read, and what they do to the book. */
export function Receipt({ receipt }: { receipt: ImportReceipt }) {
  const { files, recorded, duplicates, corrections, breaks, notes } = receipt;
  return (
    <div class="grid">
      <Card title="In the book" isWide>
        <p class="row">
          {Object.entries(recorded).map(([type, count]) => (
            <Badge key={type} tone="info">
              {fixed(count)} {type}
            </Badge>
          ))}
          {duplicates > 0 && <Badge tone="plain">{fixed(duplicates)} already there</Badge>}
        </p>
        {notes.map((note) => (
          <p key={note}>{note}</p>
        ))}
        {corrections.length > 0 && (
          <>
            <Notice tone="warn">{counted(corrections.length, 'correction')} to what the book holds.</Notice>
            <Table
              label="Corrections"
              rows={corrections}
              columns={[
                { head: 'Where', cell: ({ place }) => place },
                { head: 'Change', kind: 'prose', cell: ({ message }) => message },
              ]}
            />
          </>
        )}
        {breaks.length > 0 && (
          <>
            <Notice tone="warn">{counted(breaks.length, 'break')}. The statement replaces the book.</Notice>
            <Table
              label="Breaks"
              rows={breaks}
              columns={[
                { head: 'Portfolio', cell: ({ portfolio, date }) => `${portfolio}, ${date}` },
                { head: 'Holding', cell: ({ instrument }) => instrument ?? 'Cash' },
                { head: 'Book', kind: 'figure', cell: ({ book }) => exact(book) },
                { head: 'Stated', kind: 'figure', cell: ({ stated }) => exact(stated) },
                { head: 'Difference', kind: 'figure', cell: ({ difference }) => exact(difference) },
              ]}
            />
          </>
        )}
      </Card>
      {files.map((reading, index) => (
        <FileCard key={index} reading={reading} />
      ))}
    </div>
  );
}
