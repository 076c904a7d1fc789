import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { counted } from '#basics';
import type { Proposal } from '#optimizer';
import type { InstrumentReport, RiskReport } from '#risk';
import { type Receipt, serve, Settings, type Verification } from '#service';
import { print } from '../output.js';
import { proposalText, riskText, verificationText } from '../tables/index.js';
import { GeneratedInsurer, type InputEvent, PORTFOLIO } from './generated-insurer.js';

const BUSINESS_DAYS = 60;
const REPLAYED_DAY = 20;
const LABEL = 'Everything here is generated: the insurer, its bonds and the rates are made up.';

class Client {
  constructor(private readonly url: string) {}

  async call<Answer>(path: string, body?: unknown): Promise<Answer> {
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    const response = await fetch(`${this.url}/v1/${path}`, body === undefined ? {} : post);
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as Answer;
  }

  send(events: InputEvent | InputEvent[]): Promise<Receipt> {
    return this.call('events', events);
  }

  risk(query = ''): Promise<RiskReport> {
    return this.call(`portfolios/${PORTFOLIO}/risk${query}`);
  }
}

/** Streams the days, and gives the report that was live on the one to be replayed. */
async function streamDays(client: Client, insurer: GeneratedInsurer): Promise<RiskReport> {
  let seenLive!: RiskReport;
  await client.send(insurer.opening());
  for (let day = 1; day <= BUSINESS_DAYS; day++) {
    await client.send(insurer.nextCurve());
    const order = insurer.order();
    const { price } = await client.call<InstrumentReport>(`instruments/${order.instrument}`);
    await client.send(insurer.trade({ ...order, price: price.toFixed(4), fees: '25' }));
    if (day === REPLAYED_DAY) seenLive = await client.risk();
  }
  return seenLive;
}

async function tellStory(client: Client, tell: (title: string, text: string) => Promise<void>): Promise<object> {
  const insurer = new GeneratedInsurer();
  const seenLive = await streamDays(client, insurer);
  const before = await client.risk();
  await tell(
    `1. ${BUSINESS_DAYS} days of rates and trades went in over HTTP, as ${counted(before.position, 'event')}`,
    riskText(before),
  );

  const proposal = await client.call<Proposal>(`portfolios/${PORTFOLIO}/proposals`, {});
  await tell('2. The cheapest trades that meet the targets', proposalText(proposal));

  await client.call(`proposals/${proposal.id}/approve`, { reason: 'Demonstration' });
  await client.send(
    proposal.trades.map(({ cost, ...trade }) => insurer.trade({ ...trade, fees: cost, proposal: proposal.id })),
  );
  const [{ status }, after] = [await client.call<Proposal>(`proposals/${proposal.id}`), await client.risk()];
  await tell(`3. Approved and filled, the proposal is ${status}`, riskText(after));

  const replayed = await client.risk(`?position=${seenLive.position}`);
  const verdict = JSON.stringify(replayed) === JSON.stringify(seenLive) ? 'the same as' : 'NOT the same as';
  await tell(`4. An earlier day, replayed from the log: ${verdict} the report given then`, riskText(replayed));

  const verification = await client.call<Verification>('verify');
  await tell('5. The hash chain', verificationText(verification));
  return { generated: true, before, proposal, after, replayed, verification };
}

/** Runs the real service on a database of its own, whatever --db and BALLAST_DB say. */
export async function runDemo(asJson: boolean): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'ballast-demo-'));
  try {
    const service = await serve(
      new Settings(join(folder, 'demo.db'), 'create', { BALLAST_LOG_LEVEL: 'error' }),
      '127.0.0.1',
      0,
    );
    try {
      if (!asJson) await print(`Ballast demo. ${LABEL}`);
      const tell = async (title: string, text: string) => {
        if (!asJson) await print(`\n${title}\n${'─'.repeat(title.length)}\n${text}`);
      };
      const story = await tellStory(new Client(service.url), tell);
      await print(asJson ? JSON.stringify(story, null, 2) : `\n${LABEL} Its temporary database is now removed.`);
    } finally {
      await service.close();
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
