import { ballast } from '../support/ballast.js';
import { sql } from '../support/databases.js';
import { bond, trade } from '../support/events.js';
import { describeWithKafka, kafkaAndPostgres, metric, seeded, untilNoneWaits } from '../support/kafka.js';
import { eventually } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const [EVENTS, A_SEND, DAY] = [100_000, 5_000, '2024-01-02'];
const LONGEST_MS = 600_000;
const PORTFOLIOS = Array.from({ length: 12 }, (_, index) => `fund-${index}`);
const isInBreach = (portfolio) => PORTFOLIOS.indexOf(portfolio) % 3 > 0;

/** Trades in a strip that is defined late and in one that is not, with the quantities that they come to. */
function generated() {
  const random = seeded(2024);
  const totals = Object.fromEntries(PORTFOLIOS.map((portfolio) => [portfolio, { EARLY: 0, LATE: 0 }]));
  const messages = Array.from({ length: EVENTS }, (_, index) => {
    const [portfolio, quantity] = [PORTFOLIOS[random(PORTFOLIOS.length)], 1 + random(9)];
    const instrument = random(100) === 0 ? 'LATE' : 'EARLY';
    totals[portfolio][instrument] += quantity;
    const booked = trade(`T${index}`, instrument, String(quantity), '80', DAY, { portfolio });
    return { key: portfolio, value: { id: `t-${index}`, source: 'oms', ...booked } };
  });
  return { messages, totals };
}

async function portfoliosOf(service) {
  const series = (await service.get('/metrics')).matchAll(/^ballast_breaches\{portfolio="(.*)"\}/gm);
  return [...series].map(([, portfolio]) => portfolio);
}

describeWithKafka('two instances', () => {
  const rig = kafkaAndPostgres();

  test(
    'with one killed and Postgres restarted amid 100,000 events, none is lost or doubled',
    async () => {
      const site = await rig.site({ BALLAST_KAFKA_SESSION_SECONDS: '6' });
      const { messages, totals } = generated();
      const [doomed, survivor] = await Promise.all([site.start(), site.start()]);
      const funds = PORTFOLIOS.flatMap((portfolio) =>
        smallFund(portfolio, { auto: true, ...(!isInBreach(portfolio) && { limits: { durationGap: 50 } }) }),
      );
      await survivor.send(funds, bond('EARLY', 0, '2030-01-02'));
      await eventually(async () => {
        const shares = await Promise.all([doomed, survivor].map(portfoliosOf));
        expect(shares.flat().sort()).toEqual([...PORTFOLIOS].sort());
        for (const share of shares) expect(share.filter(isInBreach).length).toBeGreaterThan(0);
      });

      let sent = 0;
      async function sendUpTo(count) {
        for (; sent < count; sent += A_SEND) await site.sendMessages('trades', messages.slice(sent, sent + A_SEND));
      }
      const storedBy = (service) => metric(service, 'ballast_events_total{type="trade.booked"}');
      const until = (check) => eventually(check, LONGEST_MS);

      await sendUpTo(30_000);
      for (const each of [doomed, survivor]) await until(async () => expect(await storedBy(each)).toBeGreaterThan(0));
      await Promise.all([sendUpTo(50_000), doomed.stop('SIGKILL')]);
      await until(async () => expect(await portfoliosOf(survivor)).toHaveLength(PORTFOLIOS.length));
      await sendUpTo(70_000);
      const before = await storedBy(survivor);
      await sendUpTo(90_000);
      await until(async () => expect(await storedBy(survivor)).toBeGreaterThan(before));
      await rig.postgres.crash();
      await sendUpTo(EVENTS);
      await rig.postgres.start();
      await site.sendMessages('trades', messages.slice(0, A_SEND));
      await site.send('market', bond('LATE', 0, '2031-01-02'));
      await site.consumed(undefined, LONGEST_MS);
      await untilNoneWaits(survivor);

      const counting = `SELECT count(*) AS stored, count(DISTINCT id) AS ids FROM ballast_events WHERE source = 'oms'`;
      expect(await sql(site.database, counting)).toEqual([{ stored: '100000', ids: '100000' }]);
      expect((await survivor.get('/v1/messages')).counts).toEqual({ waiting: 0, rejected: 0, dismissed: 0 });
      for (const portfolio of PORTFOLIOS) {
        const { positions } = await survivor.get(`/v1/portfolios/${portfolio}/positions`);
        const quantities = Object.fromEntries(positions.map((each) => [each.instrument, Number(each.quantity)]));
        expect(quantities).toEqual({ SHORT: 10_000_000, ...totals[portfolio] });
        const { breaches, assets } = await survivor.get(`/v1/portfolios/${portfolio}/risk`);
        expect(breaches.length > 0).toBe(isInBreach(portfolio));
        await eventually(async () => {
          const { proposals } = await survivor.get(`/v1/portfolios/${portfolio}/proposals`);
          expect(proposals.filter(({ status }) => status === 'proposed')).toHaveLength(Number(isInBreach(portfolio)));
          expect((await site.published('risk', portfolio)).at(-1).data.assets).toEqual(assets);
        });
      }
      expect(await survivor.stop()).toBe(0);
      expect(await ballast(['verify', '--db', site.database])).toMatchObject({ status: 0 });
    },
    LONGEST_MS,
  );
});
