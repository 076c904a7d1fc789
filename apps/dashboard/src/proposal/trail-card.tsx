import { proposalPath } from '../api/client.js';
import type { Proposal, Trail, TrailEvent } from '../api/shapes.js';
import { REST_MS, useAnswer } from '../api/use-answer.js';
import { capitalized, exact, instant } from '../format.js';
import { Card, Facts, Loaded } from '../parts/card.js';
import { Download } from '../parts/controls.js';
import { Link } from '../parts/link.js';
import { Notice } from '../parts/notices.js';
import { Table } from '../parts/table.js';
import { useDesk } from '../shell/desk.js';

interface Step {
  what: string;
  position: number;
  detail: string;
  event?: TrailEvent;
}

function stepsOf({ made, breach, policy, inputs, decisions, orders, otherFills }: Trail): Step[] {
  const step = (what: string, event: TrailEvent | null | undefined, detail?: string): Step[] =>
    event ? [{ what, position: event.position, detail: detail ?? `${event.type} ${event.id}`, event }] : [];
  const fills = [...orders.flatMap((order) => order.fills), ...otherFills];
  return [
    ...step('Policy', policy),
    ...step('Holdings', inputs.holdings.statement),
    ...inputs.liabilities.flatMap(({ block, date, event }) => step('Liabilities', event, `${block}, ${date}`)),
    ...[...new Map(inputs.curves.map((each) => [each.curve, each])).values()].flatMap(({ curve, date, event }) =>
      step('Curve', event, `${curve}, ${date}`),
    ),
    ...step('Breach began', breach?.event),
    ...step('Proposed', made, ''),
    ...decisions.flatMap(({ verdict, reason = '', event }) => step(capitalized(verdict), event, reason)),
    ...fills.map(({ position, tradeId, instrument, quantity, price }) => {
      const detail = `${tradeId}: ${exact(quantity)} of ${instrument}${price === undefined ? '' : ` at ${price}`}`;
      return { what: 'Fill', position, detail };
    }),
  ].sort((a, b) => a.position - b.position);
}

/** Finding where a breach began is costly, so it is read again only while fills are expected. Key it by the status. */
export function TrailCard({ proposal: { id, portfolio, status, solver, engine } }: { proposal: Proposal }) {
  const { at } = useDesk();
  const answer = useAnswer<Trail>(proposalPath(id, 'trail'), {
    query: { position: at },
    follows: status === 'approved' && at === undefined ? 'news' : 'nothing',
    restMs: REST_MS.history,
  });
  const tools = (
    <Download path={proposalPath(id, 'model.lp')} name={`${id}.lp`}>
      Model as LP
    </Download>
  );
  return (
    <Card
      title="Trail"
      about="What it rests on, and what came of it. A position shows the book as it was then."
      tools={tools}
      isWide
    >
      <Loaded answer={answer}>
        {(trail) => (
          <>
            {trail.breach?.event === null && <Notice tone="plain">The breach began too far back to search.</Notice>}
            <Table
              label="Trail"
              rows={stepsOf(trail)}
              first={20}
              columns={[
                {
                  head: 'Position',
                  cell: ({ position }) => (
                    <Link page="portfolio" id={portfolio} at={position}>
                      {position}
                    </Link>
                  ),
                },
                { head: 'Step', cell: ({ what }) => <strong>{what}</strong> },
                { head: 'Detail', kind: 'prose', cell: ({ detail }) => detail },
                { head: 'By', cell: ({ event }) => event?.actor },
                { head: 'Recorded', cell: ({ event }) => event && instant(event.recordedAt) },
              ]}
            />
            <Facts
              of={[
                ['Solved by', `${solver}, in Ballast ${engine}`],
                [`Hash of its inputs, at ${trail.inputs.position}`, <code>{trail.inputs.hash}</code>],
              ]}
            />
          </>
        )}
      </Loaded>
    </Card>
  );
}
