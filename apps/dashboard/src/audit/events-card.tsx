import { useEffect, useState } from 'preact/hooks';
import type { EventSearch } from '../api/shapes.js';
import { useAnswer } from '../api/use-answer.js';
import { counted, exact, instant } from '../format.js';
import { Card, Facts, Loaded } from '../parts/card.js';
import { Field, Search, useSettled } from '../parts/controls.js';
import { Dialog } from '../parts/dialog.js';
import { Link } from '../parts/link.js';
import { Table } from '../parts/table.js';
import { useDesk } from '../shell/desk.js';

const PAGE_EVENTS = 20;
const MOST_SHOWN_CHARACTERS = 100_000;
const GIST_FIELDS = ['portfolio', 'curve', 'proposal', 'id', 'status', 'instrument', 'block', 'date', 'reason'];
const GIST_AMOUNTS = ['quantity', 'price', 'amount', 'cash'];
const GIST_LISTS = ['points', 'positions', 'cashflows', 'trades', 'universe'];

type LoggedEvent = EventSearch['events'][number];

/** The few fields that tell one event from its neighbours. */
function gistOf({ data }: LoggedEvent): string {
  const texts = GIST_FIELDS.map((field) => data[field]).filter((value) => typeof value === 'string');
  const amounts = GIST_AMOUNTS.flatMap((field) =>
    typeof data[field] === 'string' ? `${field} ${exact(data[field])}` : [],
  );
  const sizes = GIST_LISTS.flatMap((field) => {
    const list = data[field];
    return Array.isArray(list) ? counted(list.length, field === 'universe' ? 'tradable' : field.slice(0, -1)) : [];
  });
  return [...texts, ...amounts, ...sizes].join(' · ');
}

function EventDialog({ event, close }: { event: LoggedEvent; close: () => void }) {
  const { position, type, id, source, actor, recordedAt, hash, data, attributes } = event;
  const text = JSON.stringify(data, null, 2);
  const portfolio = typeof data.portfolio === 'string' ? data.portfolio : undefined;
  return (
    <Dialog title={`Event ${position}: ${type}`} onClose={close}>
      <Facts
        of={[
          ['Id', source === null ? id : `${id}, from ${source}`],
          ['Recorded', `${instant(recordedAt)}, by ${actor}`],
          ['Hash', <code>{hash}</code>],
          attributes && ['Attributes', <code>{JSON.stringify(attributes)}</code>],
        ]}
      />
      <pre tabIndex={0}>
        {text.slice(0, MOST_SHOWN_CHARACTERS)}
        {text.length > MOST_SHOWN_CHARACTERS && '\n… The rest is in GET /v1/events.'}
      </pre>
      <div class="tools">
        <Link page={portfolio === undefined ? 'portfolios' : 'portfolio'} id={portfolio} at={position} class="button">
          See the book just after it
        </Link>
      </div>
    </Dialog>
  );
}

export function EventsCard({ names, portfolio: given = '' }: { names: string[]; portfolio: string | undefined }) {
  const { at } = useDesk();
  const [type, setType] = useState('');
  const [typed, setTyped] = useState({ portfolio: given, text: '' });
  const filter = { ...useSettled(typed), type };
  // Where each older page starts. They hold only for the search that they were found by.
  const search = JSON.stringify([filter, at]);
  const [paging, setPaging] = useState({ search, starts: [] as number[] });
  const starts = paging.search === search ? paging.starts : [];
  const before = starts.at(-1) ?? (at === undefined ? undefined : at + 1);
  const answer = useAnswer<EventSearch>('events/search', {
    query: { ...filter, before, limit: PAGE_EVENTS },
    follows: before === undefined ? 'news' : 'nothing',
  });
  const [types, setTypes] = useState<string[]>([]);
  useEffect(() => answer.data && setTypes(answer.data.types), [answer.data?.types.length]);
  const [opened, open] = useState<LoggedEvent>();

  const tools = (
    <>
      <Field label="Type" hint="Any type" choices={types} value={type} onChange={setType} isLabelHidden />
      <Field
        label="Events of portfolio"
        hint="Any portfolio"
        suggestions={names}
        value={typed.portfolio}
        onChange={(portfolio) => setTyped({ ...typed, portfolio })}
        isLabelHidden
      />
      <Search label="Find text" value={typed.text} onChange={(text) => setTyped({ ...typed, text })} />
    </>
  );
  return (
    <Card title="Events" about="Newest first. A position opens the whole event." tools={tools} isWide>
      <Loaded answer={answer}>
        {({ events, next }) => (
          <>
            <Table
              label="Events"
              rows={events}
              keyOf={({ position }) => position}
              first={PAGE_EVENTS}
              empty={next === null ? 'No event matches.' : `None matches back to position ${next}. Older ones may.`}
              columns={[
                {
                  head: 'Position',
                  cell: (event) => (
                    <button class="link" onClick={() => open(event)}>
                      {event.position}
                    </button>
                  ),
                },
                { head: 'Type', cell: (event) => event.type },
                { head: 'About', kind: 'prose', cell: gistOf },
                { head: 'By', cell: ({ actor }) => actor },
                { head: 'Recorded', cell: ({ recordedAt }) => instant(recordedAt) },
              ]}
            />
            <div class="tools">
              <button disabled={starts.length === 0} onClick={() => setPaging({ search, starts: starts.slice(0, -1) })}>
                Newer
              </button>
              <button disabled={next === null} onClick={() => setPaging({ search, starts: [...starts, next!] })}>
                Older
              </button>
            </div>
          </>
        )}
      </Loaded>
      {opened && <EventDialog event={opened} close={() => open(undefined)} />}
    </Card>
  );
}
