import { useState } from 'preact/hooks';
import { portfolioPath, withQuery } from '../api/client.js';
import type { PositionsReport, ProposalList, ViewReport } from '../api/shapes.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { boundText, capitalized, counted, exact, fixed, limitValue } from '../format.js';
import { LimitBadge, StatusBadge } from '../parts/badges.js';
import { Card, Loaded, ReportCard } from '../parts/card.js';
import { Download, Search } from '../parts/controls.js';
import { Link } from '../parts/link.js';
import { Table } from '../parts/table.js';
import { useDesk } from '../shell/desk.js';
import { AskButton } from './next-step.js';

const MOST_PROPOSALS = 50;

export function LimitsCard({ id }: { id: string }) {
  const answer = useAnswer<ViewReport<'limits'>>(portfolioPath(id, 'limits'));
  return (
    <ReportCard title="Limits" about="Passing a limit is a breach. A proposal aims at the target." answer={answer}>
      {({ limits }) => (
        <Table
          label="Limits"
          rows={limits.toSorted((a, b) => Number(b.isBreached) - Number(a.isBreached))}
          empty="No limits are set."
          first={10}
          columns={[
            { head: 'Of', kind: 'prose', cell: ({ label }) => capitalized(label) },
            { head: 'State', cell: (row) => <LimitBadge reading={row} /> },
            { head: 'Value', kind: 'figure', cell: ({ unit, value }) => limitValue(unit, value) },
            { head: 'Limit', kind: 'figure', cell: (row) => boundText(row, row.bound) },
            { head: 'Target', kind: 'figure', cell: (row) => boundText(row, row.target) },
          ]}
        />
      )}
    </ReportCard>
  );
}

export function ProposalsCard({ id }: { id: string }) {
  const answer = useAnswer<ProposalList>(portfolioPath(id, 'proposals'), { query: { limit: MOST_PROPOSALS } });
  const total = answer.data?.total ?? 0;
  const about = total > MOST_PROPOSALS ? `The latest ${MOST_PROPOSALS} of ${fixed(total)}.` : 'Newest first.';
  return (
    <Card title="Proposals" about={about} tools={<AskButton id={id} />}>
      <Loaded answer={answer}>
        {({ proposals }) => (
          <Table
            label="Proposals"
            rows={proposals.toReversed()}
            keyOf={(proposal) => proposal.id}
            first={8}
            empty="None has been made."
            columns={[
              {
                head: 'Proposal',
                cell: (proposal) => (
                  <Link page="proposal" id={proposal.id}>
                    {proposal.id}
                  </Link>
                ),
              },
              { head: 'Date', cell: ({ date }) => date },
              { head: 'Status', cell: ({ status }) => <StatusBadge status={status} /> },
              { head: 'Trades', figure: ({ trades }) => trades.length },
              { head: 'Cost', figure: ({ cost }) => cost },
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}

export function PositionsCard({ id }: { id: string }) {
  const { at } = useDesk();
  const answer = useAnswer<PositionsReport>(portfolioPath(id, 'positions'), { restMs: REST_MS.costly });
  const [search, setSearch] = useState('');
  const { data } = answer;
  const tools = (
    <>
      <Search label="Find an instrument" value={search} onChange={setSearch} />
      <Download path={withQuery(portfolioPath(id, 'files/positions.xlsx'), { position: at })} name="positions.xlsx">
        XLSX
      </Download>
    </>
  );
  const about =
    data && `${counted(data.positions.length, 'holding')}, and cash of ${exact(data.cash)} ${data.currency}.`;
  return (
    <ReportCard title="Positions" about={about} tools={tools} answer={answer} isWide>
      {({ positions }) => (
        <Table
          label="Positions"
          rows={positions.filter(({ instrument }) => instrument.toLowerCase().includes(search.trim().toLowerCase()))}
          keyOf={({ instrument }) => instrument}
          columns={[
            { head: 'Instrument', cell: (row) => row.instrument, sortBy: (row) => row.instrument },
            { head: 'Kind', cell: (row) => row.kind, sortBy: (row) => row.kind },
            { head: 'Maturity', cell: (row) => row.maturity, sortBy: (row) => row.maturity ?? '' },
            {
              head: 'Quantity',
              kind: 'figure',
              cell: (row) => exact(row.quantity),
              sortBy: (row) => Number(row.quantity),
            },
            { head: 'Price', kind: 'figure', cell: ({ price }) => price && fixed(Number(price), 4) },
            { head: 'Value', figure: ({ value }) => value },
            { head: 'Duration', figure: ({ duration }) => duration, write: (years) => fixed(years, 2) },
            { head: 'DV01', figure: ({ dv01 }) => dv01 },
          ]}
        />
      )}
    </ReportCard>
  );
}
