import { useState } from 'preact/hooks';
import { portfolioPath } from '../api/client.js';
import type { SurplusChange } from '../api/shapes.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { fixed, signed } from '../format.js';
import { Card, Loaded } from '../parts/card.js';
import { ChangeBar } from '../parts/change-bar.js';
import { Field, useSettled } from '../parts/controls.js';
import { Link } from '../parts/link.js';
import { Notice } from '../parts/notices.js';
import { Table } from '../parts/table.js';
import { Tile } from '../parts/tiles.js';
import { useDesk } from '../shell/desk.js';

const CAUSES: Record<SurplusChange['parts'][number]['name'], string> = {
  time: 'Time',
  rates: 'Rates',
  spreads: 'Spreads',
  volatility: 'Volatility',
  fixings: 'Fixings',
  trades: 'Trades',
  costs: 'Costs',
  liabilities: 'Liability changes',
  cash: 'Cash moved',
  statements: 'Statements',
  terms: 'Terms and redemptions',
};

function Parts({ label, rows }: { label: string; rows: [name: string, change: number][] }) {
  const largest = Math.max(1, ...rows.map(([, change]) => Math.abs(change)));
  return (
    <div>
      <Table
        label={label}
        rows={rows}
        first={15}
        columns={[
          { head: label, cell: ([name]) => name },
          { head: 'Change', kind: 'figure', cell: ([, change]) => signed(change) },
          { head: 'Loss or gain', cell: ([, change]) => <ChangeBar change={change} largest={largest} /> },
        ]}
      />
    </div>
  );
}

function Explanation({ change }: { change: SurplusChange }) {
  const { portfolio, currency, from, to, surplusChange, parts, keyRates, residual, unvalued } = change;
  const end = (label: string, { position, date, surplus }: SurplusChange['from']) => (
    <Tile label={label} value={fixed(surplus)} unit={currency}>
      <p class="muted">
        <Link page="portfolio" id={portfolio} at={position}>
          Position {position}
        </Link>
        {date && `, ${date}`}
      </p>
    </Tile>
  );
  const causes = parts.filter((part) => Math.abs(part.surplusChange) >= 0.5);
  return (
    <div class="grid thirds explanation">
      <div class="stack">
        {end('Surplus before', from)}
        <Tile label="Change" value={signed(surplusChange)} unit={currency} />
        {end('Surplus after', to)}
      </div>
      <Parts
        label="Cause"
        rows={[
          ...causes.map((part): [string, number] => [CAUSES[part.name], part.surplusChange]),
          ['Residual', residual],
        ]}
      />
      <Parts label="Rates, by key rate" rows={keyRates.map((key) => [key.tenor, key.surplusChange])} />
      {unvalued.map(({ fromPosition, toPosition, reason }) => (
        <div key={fromPosition} class="wide">
          <Notice tone="warn">
            From position {fromPosition} to {toPosition} the book had no value, so that change is in the residual.{' '}
            {reason}
          </Notice>
        </div>
      ))}
    </div>
  );
}

export function SurplusCard({ names, portfolio: given }: { names: string[]; portfolio: string | undefined }) {
  const { at } = useDesk();
  // The list reorders as breaches come and go, and the choice must not go with it.
  const [portfolio, setPortfolio] = useState(given);
  if (portfolio === undefined && names.length > 0) setPortfolio(names[0]);
  const [typed, setTyped] = useState('');
  const answer = useAnswer<SurplusChange>(portfolio && portfolioPath(portfolio, 'surplus-change'), {
    query: { fromPosition: useSettled(typed.trim()), toPosition: at },
    follows: at === undefined ? 'news' : 'nothing',
    restMs: REST_MS.history,
  });
  if (portfolio === undefined) return null;
  const choices = [...new Set([portfolio, ...names])].sort();
  const tools = (
    <>
      <Field label="Portfolio" choices={choices} value={portfolio} onChange={setPortfolio} isLabelHidden />
      <Field label="From position" hint="From position" value={typed} onChange={setTyped} isLabelHidden />
    </>
  );
  const about = 'Up to the slider, from a position or else from the start of the valuation date.';
  return (
    <Card title="Why the surplus changed" about={about} tools={tools} isWide>
      <Loaded answer={answer}>{(change) => <Explanation change={change} />}</Loaded>
    </Card>
  );
}
