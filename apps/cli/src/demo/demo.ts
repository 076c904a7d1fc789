import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { counted, Refusal } from '#basics';
import type { Proposal } from '#optimizer';
import type { InstrumentReport, RiskReport } from '#risk';
import { type RunningService, serve, Settings, type Verification } from '#service';
import { note, print } from '../output.js';
import { proposalText, riskText, verificationText } from '../tables/index.js';
import { Client } from './client.js';
import { GeneratedInsurer, PORTFOLIO } from './generated-insurer.js';
import { MovingBook } from './moving-book.js';

const BUSINESS_DAYS = 60;
const REPLAYED_DAY = 20;
const USUAL_PORT = 3000;
const LABEL = 'Everything here is generated: the insurer, its bonds and the rates are made up.';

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

type Tell = (title: string, text: string) => Promise<void>;

async function tellStory(client: Client, insurer: GeneratedInsurer, tell: Tell): Promise<object> {
  const seenLive = await streamDays(client, insurer);
  const before = await client.risk();
  await tell(
    `1. ${BUSINESS_DAYS} days of rates and trades went in over HTTP, as ${counted(before.position, 'event')}`,
    riskText(before),
  );

  const proposal = await client.propose(PORTFOLIO);
  await tell('2. The cheapest trades that meet the targets', proposalText(proposal));

  await client.approve(proposal);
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

export interface DemoOptions {
  json?: boolean;
  serve?: boolean;
  port?: number;
}

async function start(database: string, options: DemoOptions): Promise<RunningService> {
  const on = (port: number) =>
    serve(new Settings(database, 'create', { BALLAST_LOG_LEVEL: 'error' }), '127.0.0.1', port);
  if (!options.serve || options.port !== undefined) return on(options.port ?? 0);
  return on(USUAL_PORT).catch((error: unknown) => {
    if (error instanceof Refusal && error.code === 'cannot-listen') return on(0);
    throw error;
  });
}

async function perform(url: string, options: DemoOptions, stopped: AbortSignal): Promise<void> {
  const [client, insurer] = [new Client(url), new GeneratedInsurer()];
  // With --json, standard output holds nothing else.
  const say = async (text: string) => (options.json ? options.serve && note(text) : print(text));
  const tell: Tell = async (title, text) => {
    if (!options.json) await print(`\n${title}\n${'─'.repeat(title.length)}\n${text}`);
  };
  await say(`Ballast demo. ${LABEL}`);
  const story = await tellStory(client, insurer, tell);
  if (options.json) await print(JSON.stringify(story, null, 2));
  if (options.serve && !stopped.aborted) {
    await say('\nAdding three more portfolios, and hedging all four through 200 more days…');
    const book = new MovingBook(client, insurer);
    await book.prepare();
    await say(`\nThe dashboard is at ${url}\nRates tick, and a simulated desk fills what you approve. Ctrl-C ends it.`);
    await book.run(stopped);
  }
  await say(`\n${LABEL} Its temporary database is now removed.`);
  if (!options.serve) await say('"ballast demo --serve" goes on to the dashboard, on a moving book.');
}

/** Runs the real service on a database of its own, whatever --db and BALLAST_DB say. */
export async function runDemo(options: DemoOptions): Promise<void> {
  const stopping = new AbortController();
  // Under npm, Ctrl-C arrives twice: from the terminal, and passed on.
  for (const signal of options.serve ? ['SIGINT', 'SIGTERM', 'SIGHUP'] : []) process.on(signal, () => stopping.abort());
  const folder = await mkdtemp(join(tmpdir(), 'ballast-demo-'));
  // A closed terminal or pipe ends the process at the next write, with no time for anything else.
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const service = await start(join(folder, 'demo.db'), options);
  await perform(service.url, options, stopping.signal).finally(() => service.close());
}
