import { useState } from 'preact/hooks';
import { portfolioPath } from '../api/client.js';
import type { Stress, ViewReport, Warning } from '../api/shapes.js';
import { type Answer, REST_MS, useAnswer } from '../api/use-answer.js';
import { fixed, percent, signed } from '../format.js';
import { Facts, ReportCard } from '../parts/card.js';
import { ChangeBar } from '../parts/change-bar.js';
import { Choice } from '../parts/controls.js';
import { Warnings } from '../parts/notices.js';
import { Table } from '../parts/table.js';

interface Props {
  id: string;
  /** The book's own warnings, which stand at the top of the page. */
  told: readonly Warning[] | undefined;
}

export function StressCard({ answer, told }: { answer: Answer<Stress> } & Pick<Props, 'told'>) {
  return (
    <ReportCard title="Stress" about="The change in surplus under each scenario, worst first." answer={answer}>
      {({ scenarios, warnings }) => {
        const largest = Math.max(...scenarios.map(({ surplusChange }) => Math.abs(surplusChange)));
        return (
          <>
            <Table
              label="Scenarios"
              rows={scenarios.toSorted((a, b) => a.surplusChange - b.surplusChange)}
              first={16}
              columns={[
                { head: 'Scenario', cell: ({ name }) => name },
                { head: 'Change', figure: ({ surplusChange }) => surplusChange, write: signed },
                { head: 'Loss or gain', cell: (row) => <ChangeBar change={row.surplusChange} largest={largest} /> },
                { head: 'Funding ratio', figure: ({ fundingRatio }) => fundingRatio, write: percent },
              ]}
            />
            <Warnings of={warnings} told={told} />
          </>
        );
      }}
    </ReportCard>
  );
}

export function CapitalCard({ id, told }: Props) {
  const answer = useAnswer<ViewReport<'solvency2'>>(portfolioPath(id, 'solvency2'), { restMs: REST_MS.costly });
  return (
    <ReportCard title="Capital" about="Solvency II, for interest-rate risk." answer={answer}>
      {({ capital, currency, binding, rules, up, down, warnings }) => (
        <>
          <p class="tile-value">
            <strong>{fixed(capital)}</strong> <small>{currency}</small>
          </p>
          <Facts
            of={[
              [`Rates up${binding === 'up' ? ', which binds' : ''}`, signed(up.surplusChange)],
              [`Rates down${binding === 'down' ? ', which binds' : ''}`, signed(down.surplusChange)],
              ['Rules of', rules],
            ]}
          />
          <Warnings of={warnings} told={told} />
        </>
      )}
    </ReportCard>
  );
}

const METHODS = {
  historical: 'Historical',
  'variance-covariance': 'Variance-covariance',
  'cash-flow-mapping': 'Cash-flow mapping',
  'principal-components': 'Principal components',
  'monte-carlo': 'Monte Carlo',
};

const HORIZON_DAYS = { '1 day': 1, '10 days': 10 };
type Horizon = keyof typeof HORIZON_DAYS;

export function ValueAtRiskCard({ id, told }: Props) {
  const [horizon, setHorizon] = useState<Horizon>('1 day');
  const options = { query: { horizonDays: HORIZON_DAYS[horizon] }, restMs: REST_MS.history };
  const answer = useAnswer<ViewReport<'value-at-risk'>>(portfolioPath(id, 'value-at-risk'), options);
  const { data } = answer;
  return (
    <ReportCard
      title="Value at risk"
      about={data && `The surplus's loss at ${data.confidencePct}%, from ${data.window} days to ${data.to}.`}
      tools={
        <Choice label="Horizon" of={Object.keys(HORIZON_DAYS) as Horizon[]} value={horizon} onChange={setHorizon} />
      }
      answer={answer}
    >
      {({ methods, warnings }) => (
        <>
          <Table
            label="Methods"
            rows={methods}
            columns={[
              {
                head: 'Method',
                cell: ({ method }) => METHODS[method],
              },
              { head: 'Value at risk', figure: ({ valueAtRisk }) => valueAtRisk },
              { head: 'Expected shortfall', figure: ({ expectedShortfall }) => expectedShortfall },
            ]}
          />
          <Warnings of={warnings} told={told} />
        </>
      )}
    </ReportCard>
  );
}
