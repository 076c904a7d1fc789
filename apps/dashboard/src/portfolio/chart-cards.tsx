import { useState } from 'preact/hooks';
import { portfolioPath } from '../api/client.js';
import type { CashflowsReport, Curves, Replay } from '../api/shapes.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { Figure } from '../charts/figure.js';
import { curvePlot, flowsPlot, historyPlot, MEASURES } from '../charts/plots.js';
import { signed } from '../format.js';
import { ReportCard } from '../parts/card.js';
import { Choice } from '../parts/controls.js';
import { Notice, Sentences } from '../parts/notices.js';

export function CurveCard({ id }: { id: string }) {
  const answer = useAnswer<Curves>(portfolioPath(id, 'curves'));
  const [rates, setRates] = useState<'Quoted' | 'Zero'>('Quoted');
  const tools = <Choice label="Rates" of={['Quoted', 'Zero']} value={rates} onChange={setRates} />;
  return (
    <ReportCard title="The curve" about="In force, and on the date before." tools={tools} answer={answer}>
      {(report) =>
        report.curves.length === 0 ? (
          <p class="empty">No curve has been published.</p>
        ) : (
          <Figure plot={curvePlot(report, rates === 'Quoted' ? 'ratePct' : 'zeroPct')} />
        )
      }
    </ReportCard>
  );
}

export function FlowsCard({ id }: { id: string }) {
  const answer = useAnswer<CashflowsReport>(portfolioPath(id, 'cashflows'), { restMs: REST_MS.costly });
  return (
    <ReportCard title="Asset and liability flows" about="By calendar year, undiscounted." answer={answer}>
      {(report) =>
        report.cashflows.length === 0 ? <p class="empty">No flows are to come.</p> : <Figure plot={flowsPlot(report)} />
      }
    </ReportCard>
  );
}

const SPAN_MONTHS = { '3M': 3, '1Y': 12, '5Y': 60 };
type Span = keyof typeof SPAN_MONTHS;

/** The first of a month, so that the request stays the same from one day to the next. */
function startOf(span: Span, date: string): string {
  const [year = 0, month = 0] = date.split('-').map(Number);
  return new Date(Date.UTC(year, month - 1 - SPAN_MONTHS[span])).toISOString().slice(0, 10);
}

export function HistoryCard({ id, date }: { id: string; date: string | undefined }) {
  const [span, setSpan] = useState<Span>('3M');
  const [measure, setMeasure] = useState<(typeof MEASURES)[number]>('Surplus');
  const [known, setKnown] = useState<'As known now' | 'As known then'>('As known now');
  const query = { from: date && startOf(span, date), known: known === 'As known then' ? 'then' : undefined };
  const answer = useAnswer<Replay>(date && portfolioPath(id, 'replay'), { query, restMs: REST_MS.history });
  const tools = (
    <>
      <Choice label="Measure" of={MEASURES} value={measure} onChange={setMeasure} />
      <Choice label="Span" of={Object.keys(SPAN_MONTHS) as Span[]} value={span} onChange={setSpan} />
      <Choice label="Knowledge" of={['As known now', 'As known then']} value={known} onChange={setKnown} />
    </>
  );
  return (
    <ReportCard title="History" about="At each day's last curve." tools={tools} answer={answer} isWide>
      {({ reports, restated = [], unvalued = [] }) => {
        const begun = reports.findIndex(({ assets, liabilities }) => assets.value !== 0 || liabilities.value !== 0);
        if (begun < 0) return <p class="empty">The portfolio held and owed nothing on these dates.</p>;
        // The jump when the other side of the book arrives is no gain or loss, and would flatten all that follows.
        const whole = reports.findIndex(({ assets, liabilities }) => assets.value !== 0 && liabilities.value !== 0);
        const first = Math.max(begun, whole);
        const doubts = [
          ...(first > begun
            ? [`It starts on ${reports[first]!.date}, the first date with both assets and liabilities.`]
            : []),
          ...restated.map(
            (each) =>
              `${each.date} has since been ${each.surplusChange === null ? 'withdrawn' : `restated: its surplus by ${signed(each.surplusChange)}`}.`,
          ),
          ...unvalued.map((each) => `${each.date} had no value at the time. ${each.reason}`),
        ];
        return (
          <>
            <Figure plot={historyPlot(reports.slice(first), measure)} />
            {doubts.length > 0 && (
              <Notice tone="warn">
                <Sentences of={doubts} />
              </Notice>
            )}
          </>
        );
      }}
    </ReportCard>
  );
}
