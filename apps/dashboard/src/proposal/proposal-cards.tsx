import { proposalPath, withQuery } from '../api/client.js';
import type { LimitReading, Proposal, ViewReport } from '../api/shapes.js';
import type { Answer } from '../api/use-answer.js';
import { boundText, capitalized, exact, fixed, limitValue, plain } from '../format.js';
import { Card, Loaded } from '../parts/card.js';
import { Download } from '../parts/controls.js';
import { Table } from '../parts/table.js';
import { useDesk } from '../shell/desk.js';
import type { Pair } from './use-effect-of.js';

type Trade = Proposal['trades'][number];
type Named = Proposal['opposing'][number];

interface Props {
  proposal: Proposal;
  readings: readonly LimitReading[];
}

function readingFor(readings: readonly LimitReading[], { limit, tenor, name }: Named): LimitReading | undefined {
  return readings.find((each) => each.limit === limit && each.tenor === tenor && each.name === name);
}

function labelFor(readings: readonly LimitReading[], named: Named): string {
  const label = readingFor(readings, named)?.label;
  return label ? capitalized(label) : [named.limit, named.tenor, named.name].join(' ').trim();
}

/** Only a swap has no price. */
function sideOf({ quantity, price }: Trade): string {
  const [more, less] = price === undefined ? ['Receive fixed', 'Pay fixed'] : ['Buy', 'Sell'];
  return quantity.startsWith('-') ? less : more;
}

function fillOf({ quantity, filled = '0' }: Trade): string {
  const share = Number(filled) / Number(quantity);
  if (filled === quantity) return '✓ Filled';
  return share === 0
    ? '○ Open'
    : share < 0
      ? `${exact(filled.replace('-', ''))} the other way`
      : exact(filled.replace('-', ''));
}

export function TradesCard({ proposal }: Pick<Props, 'proposal'>) {
  const { at } = useDesk();
  const { id, trades, instruments, approval } = proposal;
  const termsOf = ({ instrument }: Trade) => {
    const terms = instruments.find((each) => each.instrument === instrument);
    return terms && `New: ${String(terms.fixedPct)}% from ${String(terms.start)} to ${String(terms.maturity)}`;
  };
  const tools = (
    <Download path={withQuery(proposalPath(id, 'files/orders.csv'), { position: at })} name={`${id}-orders.csv`}>
      Orders as CSV
    </Download>
  );
  return (
    <Card
      title="Trades"
      about="At the model's clean prices, for settlement on the valuation date."
      tools={tools}
      isWide
    >
      <Table
        label="Trades"
        rows={trades}
        first={50}
        columns={[
          { head: 'Side', cell: (trade) => <strong>{sideOf(trade)}</strong>, sortBy: sideOf },
          { head: 'Instrument', cell: ({ instrument }) => instrument, sortBy: ({ instrument }) => instrument },
          {
            head: 'Quantity',
            kind: 'figure',
            cell: ({ quantity }) => exact(quantity.replace('-', '')),
            sortBy: ({ quantity }) => Math.abs(Number(quantity)),
          },
          { head: 'Price', kind: 'figure', cell: ({ price }) => price && fixed(Number(price), 4) },
          { head: 'Cost', figure: ({ cost }) => cost, write: (cost) => fixed(cost, 2) },
          trades.some(({ premium }) => premium) && { head: 'Premium', figure: ({ premium = 0 }) => premium },
          trades.some(({ upfront }) => upfront) && {
            head: 'Paid to unwind',
            kind: 'figure',
            cell: ({ upfront }) => upfront && exact(upfront),
          },
          approval !== undefined && { head: 'Filled', kind: 'figure', cell: fillOf },
          instruments.length > 0 && { head: 'Terms', cell: termsOf },
        ]}
      />
    </Card>
  );
}

function Reading({ of }: { of: LimitReading | undefined }) {
  if (!of) return <>n/a</>;
  const text = limitValue(of.unit, of.value);
  return of.isBreached ? <strong class="bad-text">▲ {text}</strong> : <>{text}</>;
}

export function EffectCard({ answer }: { answer: Answer<Pair<ViewReport<'limits'>>> }) {
  return (
    <Card title="Limits, before and after" about="A triangle marks a breach.">
      <Loaded answer={answer}>
        {({ before, after }) => (
          <Table
            label="Limits, before and after"
            rows={after.limits}
            columns={[
              { head: 'Of', kind: 'prose', cell: ({ label }) => capitalized(label) },
              { head: 'Before', kind: 'figure', cell: (row) => <Reading of={readingFor(before.limits, row)} /> },
              { head: 'After', kind: 'figure', cell: (row) => <Reading of={row} /> },
              { head: 'Limit', kind: 'figure', cell: (row) => boundText(row, row.bound) },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}

/** A loosening of a size that someone might really make, since a shadow price holds only at the margin. */
const STEPS: Record<LimitReading['unit'], [size: number, text: string]> = {
  years: [0.01, '0.01 years'],
  'years²': [0.1, '0.1 years²'],
  'years³': [1, '1 year³'],
  '%': [0.1, '0.1 points'],
  currency: [100_000, '100,000'],
  trades: [1, '1 trade'],
  quantity: [100_000, '100,000'],
};

export function BindingCard({ proposal, readings }: Props) {
  const stepOf = (named: Named): [number, string] => {
    const unit = readingFor(readings, named)?.unit;
    return unit ? STEPS[unit] : [1, '1 unit'];
  };
  return (
    <Card
      title="What binds"
      about="The targets that hold the cost up, and what loosening each would save at the margin."
    >
      <Table
        label="Binding targets"
        rows={proposal.binding}
        empty="No target holds the cost up."
        columns={[
          { head: 'Target', kind: 'prose', cell: (row) => labelFor(readings, row) },
          { head: 'Loosened by', kind: 'figure', cell: (row) => stepOf(row)[1] },
          { head: 'Saves', figure: (row) => row.shadowPrice * stepOf(row)[0] },
        ]}
      />
    </Card>
  );
}

export function ConflictCard({ proposal: { conflict, opposing }, readings }: Props) {
  return (
    <Card
      title="What conflicts"
      about="No trades were found that meet every target. Loosened together like this, some do."
      isWide
    >
      <Table
        label="Conflicting targets"
        rows={conflict}
        columns={[
          { head: 'Target', kind: 'prose', cell: (row) => labelFor(readings, row) },
          { head: 'Now', figure: ({ target }) => target, write: plain },
          { head: 'Loosen by', figure: ({ needed }) => needed, write: plain },
          { head: 'To', figure: ({ loosened }) => loosened, write: plain },
        ]}
      />
      {opposing.length > 0 && <p>Also in the way: {opposing.map((named) => labelFor(readings, named)).join(', ')}.</p>}
    </Card>
  );
}
