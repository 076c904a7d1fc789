import { writeFileSync } from 'node:fs';
import { ballast, ballastJson } from '../support/ballast.js';
import { sql } from '../support/databases.js';
import { curveOn, deposit } from '../support/events.js';
import { describeWithKafka, kafkaAndPostgres } from '../support/kafka.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { fillsOf, smallFund } from '../support/small-fund.js';

const DAY = '2024-01-02';
const pathOf = scratchPaths();

describeWithKafka('what goes out', () => {
  const rig = kafkaAndPostgres();
  let site, service;

  /** Once the risk after a fresh deposit is out, so is all that came before it. */
  async function ordersOf(portfolio, type) {
    const { position } = await service.send(deposit(DAY, '1', { portfolio }));
    await eventually(async () => {
      const risks = await site.published('risk', portfolio);
      expect(risks.at(-1).position).toBeGreaterThanOrEqual(position);
    });
    const { position: next } = await service.send(deposit(DAY, '-1', { portfolio }));
    await eventually(async () => expect((await site.published('risk', portfolio)).at(-1).position).toBe(next));
    return (await site.published('orders', portfolio)).filter((order) => order.type === type);
  }

  async function proposed(portfolio) {
    await service.send(smallFund(portfolio));
    const proposal = await service.post(`/v1/portfolios/${portfolio}/proposals`);
    expect(proposal.trades.length).toBeGreaterThan(1);
    return proposal;
  }
  const orderIds = ({ id, trades }, suffix = '') => trades.map((_, index) => `${id}-${index + 1}${suffix}`);
  const ids = (messages) => messages.map(({ id }) => id);
  const announced = (portfolio, type) =>
    eventually(async () => {
      const found = (await site.published('proposals', portfolio)).filter((message) => message.type === type);
      expect(found).toHaveLength(1);
      return found[0];
    });

  beforeAll(async () => {
    site = await rig.site();
    service = await site.start();
  });

  test('a rate event alone leads to a proposal, approval to orders, and fills to executed', async () => {
    const fund = smallFund('rates');
    const hedge = await proposed('rates');
    await service.post(`/v1/proposals/${hedge.id}/approve`);
    await service.send(fillsOf(hedge));
    await service.send({ ...fund.at(-1), data: { ...fund.at(-1).data, auto: true } });
    expect((await service.get('/v1/portfolios/rates/risk')).breaches).toEqual([]);
    await announced('rates', 'proposal.executed');
    const earlier = new Set(ids(await site.published('proposals', 'rates')));

    await site.send('market', curveOn(DAY, 2));
    const { data: proposal } = await eventually(async () => {
      const news = (await site.published('proposals', 'rates')).filter(({ id }) => !earlier.has(id));
      expect(news).toMatchObject([{ type: 'proposal.proposed', key: 'rates' }]);
      return news[0];
    });
    expect(proposal.before.breaches).toMatchObject([{ limit: 'durationGap' }]);
    const own = async () =>
      (await site.published('orders', 'rates')).filter(({ data }) => data.proposal === proposal.id);
    expect(await own()).toEqual([]);

    await service.post(`/v1/proposals/${proposal.id}/approve`);
    await eventually(async () => expect(ids(await own())).toEqual(orderIds(proposal)));
    const trades = (await own()).map(({ data }) => data);
    expect(trades).toMatchObject(proposal.trades.map(({ instrument, quantity }) => ({ instrument, quantity })));
    await site.send('trades', fillsOf({ ...proposal, trades }));
    await eventually(async () => {
      const last = (await site.published('proposals', 'rates')).at(-1);
      expect(last).toMatchObject({ type: 'proposal.executed', data: { id: proposal.id } });
      expect((await site.published('risk', 'rates')).at(-1).data.breaches).toEqual([]);
    });
    expect((await service.get('/v1/portfolios/rates/risk')).breaches).toEqual([]);
    await service.send(fund.at(-1));
  });

  test('each message names its position, and a head whose hash is in the log', async () => {
    const { events } = await service.get('/v1/events');
    for (const suffix of ['risk', 'proposals', 'orders']) {
      const messages = await site.published(suffix, 'rates');
      expect(new Set(ids(messages)).size).toBe(messages.length);
      expect(messages.length).toBeGreaterThan(0);
      for (const { position, headposition, headhash } of messages) {
        expect(position).toBeLessThanOrEqual(headposition);
        expect(headhash).toBe(events[headposition - 1].hash);
        if (suffix === 'orders') expect(events[position - 1].type).toBe('proposal.approved');
      }
    }
  });

  test('two approvals at once send one set of orders', async () => {
    const proposal = await proposed('race');
    const approve = () => service.call('POST', `/v1/proposals/${proposal.id}/approve`);
    const answers = await Promise.all([approve(), approve()]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(ids(await ordersOf('race', 'order.placed'))).toEqual(orderIds(proposal));
  });

  test('a rejection cancels only what is unfilled', async () => {
    const proposal = await proposed('halted');
    await site.command('approve', proposal.id);
    const [whole, part] = fillsOf(proposal);
    const half = String(Number(part.data.quantity) / 2);
    await site.send('trades', whole, { ...part, data: { ...part.data, quantity: half } });
    await site.consumed();
    await service.post(`/v1/proposals/${proposal.id}/reject`);
    const cancels = await ordersOf('halted', 'order.cancelled');
    expect(ids(cancels)).toEqual(orderIds(proposal, '-cancelled').slice(1));
    expect(cancels[0].data.unfilled).toBe(half);
  });

  test('orders that another instance has sent are not sent again by one that is late to learn of it', async () => {
    const proposal = await proposed('taken');
    await ordersOf('taken', 'order.placed');
    const { position } = await service.get('/v1/portfolios/taken/risk');
    const checkpoint = `SELECT position FROM ballast_checkpoints WHERE subject = 'taken'`;
    await eventually(async () => expect(await sql(site.database, checkpoint)).toEqual([{ position: `${position}` }]));
    await sql(site.database, `UPDATE ballast_checkpoints SET position = position + 10 WHERE subject = 'taken'`);
    await service.post(`/v1/proposals/${proposal.id}/approve`);
    expect(await ordersOf('taken', 'order.placed')).toEqual([]);
  });

  test('a restart sends no order again, and a lost checkpoint repeats them under the same ids', async () => {
    const placed = await ordersOf('race', 'order.placed');
    const cancelled = await ordersOf('halted', 'order.cancelled');
    const filled = await site.published('orders', 'rates');
    expect(await service.stop()).toBe(0);
    await sql(site.database, `DELETE FROM ballast_checkpoints WHERE subject IN ('halted', 'rates')`);
    service = await site.start();
    expect(await ordersOf('race', 'order.placed')).toEqual(placed);
    expect(ids(await ordersOf('halted', 'order.cancelled'))).toEqual([...ids(cancelled), ...ids(cancelled)]);
    expect(await ordersOf('rates', 'order.placed')).toEqual(filled);
  });

  test('a restored export sends no order again, but cancels those rejected since', async () => {
    const pending = await proposed('restored');
    await service.post(`/v1/proposals/${pending.id}/approve`);
    expect(await service.stop()).toBe(0);
    const file = pathOf('export.jsonl');
    writeFileSync(file, (await ballast(['export', '--db', site.database])).stdout);
    site = await rig.site();
    await ballastJson(['import', file, '--db', site.database]);
    await site.command('reject', pending.id);
    service = await site.start();
    expect(ids(await ordersOf('restored', 'order.cancelled'))).toEqual(orderIds(pending, '-cancelled'));
    await ordersOf('race', 'order.placed');
    expect(ids(await site.published('orders'))).toEqual(orderIds(pending, '-cancelled'));
  });
});
