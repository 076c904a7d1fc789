import { Card } from '../parts/card.js';
import { Link } from '../parts/link.js';
import { Notice } from '../parts/notices.js';
import { useDesk } from '../shell/desk.js';

const FILES: [title: string, about: string, sample: string][] = [
  [
    '1. A curve',
    "Your own, or a central bank's or the US Treasury's download as it is.",
    'date,curve,currency,curveKind,tenor,rate\n2024-06-28,USD,USD,par,2Y,4.70\n2024-06-28,USD,USD,par,30Y,4.50',
  ],
  [
    '2. Holdings',
    "A custodian's statement. It opens the portfolio, with a starting policy.",
    'date,instrument,quantity,coupon,maturity\n2024-06-28,BOND-2027,45000000,4.5,2027-05-15\n2024-06-28,BOND-2034,50000000,4.25,2034-05-15',
  ],
  [
    '3. Liabilities',
    'The expected payments, by date or by year.',
    'date,pensions\n2034-06-28,60000000\n2044-06-28,90000000',
  ],
];

/** What an empty database shows. */
export function Start() {
  const { identity } = useDesk();
  return (
    <>
      <header class="page-head">
        <div>
          <h1>There are no portfolios yet</h1>
          <p class="muted">
            Three files make one, as CSV or XLSX. You see how each was read before anything is stored.
          </p>
        </div>
        <Link page="upload" class="button primary">
          Upload your files
        </Link>
      </header>
      {identity.portfolios && (
        <Notice tone="info">Your key sees only: {identity.portfolios.join(', ') || 'none'}.</Notice>
      )}
      <div class="grid thirds">
        {FILES.map(([title, about, sample]) => (
          <Card key={title} title={title} about={about}>
            <pre tabIndex={0}>{sample}</pre>
          </Card>
        ))}
      </div>
      <div class="grid">
        <Card title="Or send events" about="From a trading system, over HTTP or Kafka. This page follows by itself.">
          <pre tabIndex={0}>curl {location.origin}/v1/events --data-binary @examples/pension.jsonl</pre>
          <p>
            <a href="docs">The API and every event</a>
          </p>
        </Card>
        <Card title="Or look around first" about="Generated portfolios on a moving market, in a database of their own.">
          <pre tabIndex={0}>ballast demo --serve</pre>
        </Card>
      </div>
    </>
  );
}
