import { portfolioPath } from '../api/client.js';
import type { Overview, Stress, Summary } from '../api/shapes.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { Figure } from '../charts/figure.js';
import { keyRatePlot, shiftPlot } from '../charts/plots.js';
import { brief, fixed, percent, signed } from '../format.js';
import { StateBadge } from '../parts/badges.js';
import { Loaded, ReportCard } from '../parts/card.js';
import { Link } from '../parts/link.js';
import { Notice, Warnings } from '../parts/notices.js';
import { GapTile, type Standing, Tile } from '../parts/tiles.js';
import { LimitsCard, PositionsCard, ProposalsCard } from './book-cards.js';
import { CurveCard, FlowsCard, HistoryCard } from './chart-cards.js';
import { CapitalCard, StressCard, ValueAtRiskCard } from './loss-cards.js';
import { NextStep } from './next-step.js';

function Headline({ standing }: { standing: Standing }) {
  const { surplus, fundingRatio, currency, assets, liabilities } = standing.risk;
  return (
    <div class="tiles">
      <Tile label="Surplus" value={fixed(surplus)} unit={currency}>
        <p class="muted">
          {signed(liabilities.dv01 - assets.dv01)} for +1&nbsp;bp
          <br />
          Cash {fixed(assets.cash)}
        </p>
      </Tile>
      <Tile label="Funding ratio" value={percent(fundingRatio)}>
        <p class="muted">
          Assets {brief(assets.value)}
          <span class="wide-only">, duration {fixed(assets.duration, 2)}</span>
          <br />
          Liabilities {brief(liabilities.value)}
          <span class="wide-only">, duration {fixed(liabilities.duration, 2)}</span>
        </p>
      </Tile>
      <GapTile gap="durationGap" standing={standing} />
      <GapTile gap="convexityGap" standing={standing} />
    </div>
  );
}

/** These stay in place while the summary loads, so that the slider loses no one's choices. */
function Cards({ id, summary }: { id: string; summary: Summary | undefined }) {
  const stress = useAnswer<Stress>(portfolioPath(id, 'stress'), { restMs: REST_MS.costly });
  const told = summary?.risk?.warnings;
  return (
    <div class="grid">
      <ReportCard
        title="Key-rate gaps"
        about="Below zero, a fall in that rate loses surplus."
        answer={{ data: summary }}
      >
        {({ risk, limits, protect }) => risk && <Figure plot={keyRatePlot({ risk, limits, protect })} />}
      </ReportCard>
      <ReportCard title="Surplus against a parallel shift" about="The whole book, repriced." answer={stress}>
        {(report) => <Figure plot={shiftPlot(report)} />}
      </ReportCard>
      <CurveCard id={id} />
      <FlowsCard id={id} />
      <HistoryCard id={id} date={summary?.risk?.date} />
      <StressCard answer={stress} told={told} />
      <div class="stack">
        <CapitalCard id={id} told={told} />
        <ValueAtRiskCard id={id} told={told} />
      </div>
      <LimitsCard id={id} />
      <ProposalsCard id={id} />
      <PositionsCard id={id} />
    </div>
  );
}

export function PortfolioPage({ id }: { id: string }) {
  const { data, failure } = useAnswer<Overview>('overview', { query: { portfolio: id }, restMs: REST_MS.headline });
  const summary = data?.portfolios[0];
  return (
    <>
      <header class="page-head">
        <div>
          <div class="row">
            <h1>{id}</h1>
            {summary && <StateBadge state={summary.state} />}
          </div>
          <p class="muted">
            {summary?.risk && `Valued on ${summary.risk.date}, in ${summary.currency}, at position ${summary.position}`}
            &nbsp;
          </p>
        </div>
        <div class="tools">
          <Link page="audit" id={id} class="button">
            Audit this portfolio
          </Link>
          <Link page="policy" id={id} class="button">
            Policy
          </Link>
        </div>
      </header>
      <Loaded answer={{ data: summary, failure }}>
        {(known) => (
          <>
            <NextStep summary={known} />
            {known.risk ? (
              <>
                <Warnings of={known.risk.warnings} />
                <Headline standing={{ ...known, risk: known.risk }} />
              </>
            ) : (
              <Notice tone="warn">
                <strong>Its gaps and breaches are unknown.</strong> {known.unavailable?.detail}
              </Notice>
            )}
          </>
        )}
      </Loaded>
      {summary?.risk === null ? (
        <div class="grid">
          <CurveCard id={id} />
          <ProposalsCard id={id} />
        </div>
      ) : (
        (summary ?? !failure) && <Cards id={id} summary={summary} />
      )}
    </>
  );
}
