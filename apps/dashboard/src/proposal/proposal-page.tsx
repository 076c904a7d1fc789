import { proposalPath } from '../api/client.js';
import type { Overview, Proposal } from '../api/shapes.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { Figure } from '../charts/figure.js';
import { keyRatePlot, shiftPlot } from '../charts/plots.js';
import { counted, fixed, instant, percent } from '../format.js';
import { StateBadge, StatusBadge } from '../parts/badges.js';
import { Card, Loaded } from '../parts/card.js';
import { Link } from '../parts/link.js';
import { Notice, Warnings } from '../parts/notices.js';
import { GapTile, Tile, Was } from '../parts/tiles.js';
import { Decision } from './decision.js';
import { BindingCard, ConflictCard, EffectCard, TradesCard } from './proposal-cards.js';
import { TrailCard } from './trail-card.js';
import { useEffectOf } from './use-effect-of.js';

function Decisions({ proposal: { approval, rejection } }: { proposal: Proposal }) {
  return (
    <>
      {Object.entries({ Approved: approval, Rejected: rejection }).map(
        ([verb, decision]) =>
          decision && (
            <Notice key={verb} tone={verb === 'Approved' ? 'good' : 'plain'}>
              {verb} by {decision.actor} at {instant(decision.at)}
              {decision.reason ? (
                <>
                  : <q>{decision.reason}</q>
                </>
              ) : (
                '.'
              )}
            </Notice>
          ),
      )}
    </>
  );
}

function Headline({ proposal, effect }: { proposal: Proposal; effect: ReturnType<typeof useEffectOf> }) {
  const { cost, lowerBound, yieldGivenUp, before, after } = proposal;
  return (
    <div class="tiles">
      <Tile label="Cost" value={fixed(cost)} unit={before.currency}>
        <p class="muted">
          Lower bound {fixed(lowerBound)}
          <br />
          {lowerBound > 0 && `${percent(cost / lowerBound - 1)} above it`}
          {yieldGivenUp !== undefined && `. It includes ${fixed(yieldGivenUp)} of yield given up`}
        </p>
      </Tile>
      <Tile
        label="Limits breached"
        value={
          <>
            <Was>{fixed(before.breaches.length)}</Was>
            {after.breaches.length}
          </>
        }
        isAlarming={after.breaches.length > 0}
      >
        <p class="muted">
          Surplus after {fixed(after.surplus)}
          <br />
          Funding ratio {percent(after.fundingRatio)}
        </p>
      </Tile>
      <GapTile gap="durationGap" standing={effect.after} before={effect.before} />
      <GapTile gap="convexityGap" standing={effect.after} before={effect.before} />
    </div>
  );
}

function Body({ proposal }: { proposal: Proposal }) {
  const { id, portfolio, status, date, position, proposedBy, trades, explanation = [] } = proposal;
  const query = { portfolio };
  const summary = useAnswer<Overview>('overview', { query, restMs: REST_MS.headline }).data?.portfolios[0];
  const effect = useEffectOf(proposal);
  const newer = summary?.proposal?.id;
  const hasTrades = trades.length > 0;
  return (
    <>
      <header class="page-head">
        <div>
          <div class="row">
            <h1>Proposal {id}</h1>
            <StatusBadge status={status} />
          </div>
          <p class="row muted">
            <Link page="portfolio" id={portfolio}>
              {portfolio}
            </Link>
            {summary && <StateBadge state={summary.state} />}
            <span>
              {counted(trades.length, 'trade')} by {proposedBy}, on the book of {date} at{' '}
              <Link page="portfolio" id={portfolio} at={position}>
                position {position}
              </Link>
            </span>
          </p>
        </div>
        <Decision proposal={proposal} />
      </header>
      {(status === 'superseded' || status === 'expired') && (
        <Notice tone="warn">
          {status === 'expired' ? 'The valuation date moved' : 'A newer proposal was made'} before this one was decided.{' '}
          {newer !== undefined && newer !== id && (
            <Link page="proposal" id={newer}>
              Go to {newer}
            </Link>
          )}
        </Notice>
      )}
      <Decisions proposal={proposal} />
      {status === 'approved' && (
        <Notice tone="info">
          Ballast does not trade. The desk takes these orders from Kafka, if that is connected, or as the CSV below. The
          book changes as their fills are booked.
        </Notice>
      )}
      <Warnings of={[...proposal.before.warnings, ...proposal.after.warnings]} />
      {hasTrades && <Headline proposal={proposal} effect={effect} />}
      <div class="grid">
        {status === 'infeasible' && <ConflictCard proposal={proposal} readings={effect.before.limits} />}
        <Card title="Key-rate gaps" about={hasTrades && 'Before and after the trades.'}>
          <Figure plot={keyRatePlot(effect.after, hasTrades ? effect.before : undefined)} />
        </Card>
        <Card title="Surplus against a parallel shift" about={hasTrades && 'Flatter is safer. Costs are included.'}>
          <Loaded answer={effect.stress}>
            {({ before, after }) => <Figure plot={shiftPlot(after, hasTrades ? before : undefined)} />}
          </Loaded>
        </Card>
        {explanation.length > 0 && (
          <section class="card wide" aria-label="Explanation">
            <p>{explanation.join(' ')}</p>
          </section>
        )}
        {hasTrades && (
          <>
            <TradesCard proposal={proposal} />
            <EffectCard answer={effect.limits} />
            <BindingCard proposal={proposal} readings={effect.after.limits} />
          </>
        )}
        <TrailCard key={status} proposal={proposal} />
      </div>
    </>
  );
}

export function ProposalPage({ id }: { id: string }) {
  const answer = useAnswer<Proposal>(proposalPath(id), { restMs: REST_MS.headline });
  return (
    <>
      {!answer.data && <h1>Proposal {id}</h1>}
      <Loaded answer={answer}>{(proposal) => <Body proposal={proposal} />}</Loaded>
    </>
  );
}
