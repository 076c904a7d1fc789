import { useState } from 'preact/hooks';
import { counted } from '../format.js';
import { Card } from '../parts/card.js';
import { Field, Search } from '../parts/controls.js';
import { Table } from '../parts/table.js';
import { useBar } from '../shell/desk.js';
import { type Draft, isPlainNumber, isRecord, textOf, valueOf, withField } from './draft.js';

const BOUNDS = [
  { name: 'durationGap', label: 'Duration gap', unit: '± years', kind: 'number', usual: 'Half the limit' },
  { name: 'keyRateGap', label: 'Each key-rate gap', unit: '± years', kind: 'number', usual: 'Half the limit' },
  { name: 'minConvexityGap', label: 'Convexity gap', unit: 'at least, years²', kind: 'number', usual: 'Limit + 1' },
  { name: 'minCash', label: 'Cash', unit: 'at least', kind: 'amount', usual: 'Limit + 0.5% of assets' },
] as const;

const useIsOff = (): boolean => useBar('approver') !== undefined;

interface Props {
  draft: Draft;
  edit: (draft: Draft) => void;
}

interface EntryProps {
  label: string;
  hint?: string;
  value: unknown;
  read: (typed: string) => unknown;
  onChange: (value: unknown) => void;
  isLabelShown?: boolean;
  isText?: boolean;
}

/** It keeps the text as typed for as long as that still means its value, so that "0." can become "0.25". */
function Entry({ label, hint, value, read, onChange, isLabelShown, isText }: EntryProps) {
  const isOff = useIsOff();
  const [typed, setTyped] = useState<string>();
  const isTyped = typed !== undefined && JSON.stringify(read(typed)) === JSON.stringify(value);
  const change = (text: string) => {
    setTyped(text);
    onChange(read(text));
  };
  const text = isTyped ? typed : Array.isArray(value) ? value.join(' ') : textOf(value);
  const isOdd = !isText && typeof value === 'string' && !/^[-−]?\.?$/.test(value) && !isPlainNumber(value);
  const fault = isOdd ? 'Write a number, with a decimal point and no unit.' : undefined;
  return (
    <Field
      label={label}
      hint={hint}
      fault={fault}
      value={text}
      onChange={change}
      isLabelHidden={!isLabelShown}
      isOff={isOff}
    />
  );
}

function LimitsForm({ draft, edit }: Props) {
  const boundsOf = (side: string) => (isRecord(draft[side]) ? draft[side] : {});
  const entry = (side: 'limits' | 'targets', { name, label, kind, usual }: (typeof BOUNDS)[number]) =>
    isRecord(boundsOf(side)[name]) ? (
      <code>{textOf(boundsOf(side)[name])}</code>
    ) : (
      <Entry
        label={`${label} ${side.slice(0, -1)}`}
        hint={side === 'targets' && boundsOf('limits')[name] !== undefined ? usual : 'None'}
        value={boundsOf(side)[name]}
        read={(typed) => valueOf(typed, kind)}
        onChange={(value) => edit(withField(draft, side, withField(draft[side], name, value)))}
      />
    );
  const others = Object.keys({ ...boundsOf('limits'), ...boundsOf('targets') }).filter((limit) =>
    BOUNDS.every(({ name }) => name !== limit),
  );
  return (
    <Card title="Limits and targets" about="Passing a limit is a breach. A proposal aims at the tighter target.">
      <Table
        label="Limits and targets"
        rows={BOUNDS}
        columns={[
          {
            head: 'Of',
            kind: 'prose',
            cell: ({ label, unit }) => (
              <>
                {label} <small class="muted">{unit}</small>
              </>
            ),
          },
          { head: 'Limit', cell: (bound) => entry('limits', bound) },
          { head: 'Target', cell: (bound) => entry('targets', bound) },
        ]}
      />
      <p class="muted">
        {others.length > 0
          ? `Also set, and kept as they are: ${others.join(', ')}. `
          : 'Losses, issuers and turnover can be limited too. '}
        Choose JSON to edit those.
      </p>
    </Card>
  );
}

function SwitchesForm({ draft, edit }: Props) {
  const isOff = useIsOff();
  const check = (field: string, label: string) => (
    <label class="check">
      <input
        type="checkbox"
        disabled={isOff}
        checked={draft[field] === true}
        onChange={() => edit(withField(draft, field, draft[field] !== true))}
      />
      {label}
    </label>
  );
  return (
    <Card title="Watching" about="What is measured, and what Ballast does unasked.">
      <Entry
        label="Key rates"
        hint="3M 6M 1Y 2Y 3Y 5Y 7Y 10Y 15Y 20Y 30Y 50Y"
        value={draft.keyRates}
        read={(typed) => typed.toUpperCase().match(/[^\s,]+/g) ?? undefined}
        onChange={(value) => edit(withField(draft, 'keyRates', value))}
        isText
        isLabelShown
      />
      <Entry
        label="Days until a curve is stale"
        hint="4"
        value={draft.staleAfterDays}
        read={(typed) => valueOf(typed, 'number')}
        onChange={(value) => edit(withField(draft, 'staleAfterDays', value))}
        isLabelShown
      />
      {check('auto', 'Make a proposal when a limit is breached')}
      {check('autoApprove', 'Approve those proposals and send their orders, with no one deciding')}
    </Card>
  );
}

function UniverseForm({ draft, edit }: Props) {
  const isOff = useIsOff();
  const [search, setSearch] = useState('');
  const universe = Array.isArray(draft.universe) ? draft.universe.filter(isRecord) : [];
  const set = (entries: Draft[]) => edit(withField(draft, 'universe', entries));
  const offerOf = (entry: Draft) => ('swap' in entry ? 'swap' : 'instrument');
  const cell = (label: string, fieldOf: (entry: Draft) => string, hint?: string) => ({
    head: label,
    cell: (index: number) => {
      const field = fieldOf(universe[index]!);
      const kind = field === 'costBp' ? 'number' : field === offerOf(universe[index]!) ? 'text' : 'amount';
      // A name that is being typed stays, even while empty, since it says what kind of entry this is.
      const read = (typed: string) => valueOf(typed, kind) ?? (/^(instrument|swap|cost)/.test(field) ? '' : undefined);
      const change = (value: unknown) => set(universe.with(index, withField(universe[index], field, value)));
      return (
        <Entry
          label={`${label} ${index + 1}`}
          hint={hint}
          value={universe[index]![field]}
          read={read}
          onChange={change}
          isText={kind === 'text'}
        />
      );
    },
  });
  const kindOf = (entry: Draft) =>
    'swap' in entry
      ? `New swap${entry.forward ? `, starting in ${textOf(entry.forward)}` : ''}`
      : 'costPerContract' in entry
        ? 'Contract, cost for each'
        : 'Instrument';
  const add = (entry: Draft) => {
    setSearch('');
    set([entry, ...universe]);
  };
  const tools = (
    <>
      <Search label="Find an entry" value={search} onChange={setSearch} />
      <button disabled={isOff} onClick={() => add({ instrument: '', costBp: '' })}>
        Add an instrument
      </button>
      <button disabled={isOff} onClick={() => add({ swap: '', costBp: '', lot: '100000' })}>
        Add a swap
      </button>
    </>
  );
  const isFound = (entry: Draft) => textOf(entry[offerOf(entry)]).toLowerCase().includes(search.trim().toLowerCase());
  return (
    <Card title="What may be traded" about={counted(universe.length, 'entry', 'entries')} tools={tools} isWide>
      <Table
        label="Universe"
        rows={[...universe.keys()].filter((index) => isFound(universe[index]!))}
        first={10}
        columns={[
          { head: 'Kind', cell: (index) => kindOf(universe[index]!) },
          cell('Id or tenor', offerOf),
          cell('Cost, bp', (entry) => ('costPerContract' in entry ? 'costPerContract' : 'costBp')),
          cell('Lot', () => 'lot', '1000'),
          cell('Largest position', () => 'maxQuantity', 'No cap'),
          {
            head: 'Remove',
            cell: (index) => (
              <button
                disabled={isOff}
                aria-label={`Remove entry ${index + 1}`}
                onClick={() => set(universe.toSpliced(index, 1))}
              >
                ×
              </button>
            ),
          },
        ]}
      />
    </Card>
  );
}

export function PolicyForm(props: Props) {
  return (
    <div class="grid">
      <LimitsForm {...props} />
      <SwitchesForm {...props} />
      <UniverseForm {...props} />
    </div>
  );
}
