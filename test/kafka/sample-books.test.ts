import { describeWithKcat, kafkaAndPostgres, seeded, untilNoneWaits } from '../support/kafka.js';
import { sendByKcat } from '../support/kcat.js';
import { bookEvents, describeWithReference, expectedAfter, expectSameRisk } from '../support/reference.js';
import { eventually } from '../support/scratch.js';

const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];

/** The events in order, with earlier ones repeated and garbage put between them. */
function spoiled(events, key, random, garbage) {
  return events.flatMap((event, index) => {
    const values = [JSON.stringify(event)];
    if (random(8) === 0) values.push(JSON.stringify(events[random(index + 1)]));
    if (random(25) === 0) {
      const noise = Buffer.from(Array.from({ length: 40 }, () => 128 + random(128)));
      garbage.push([noise, Buffer.from(values[0].slice(0, -9)), Buffer.from('{"id":"x","type":"joke"}')][random(3)]);
      values.push(garbage.at(-1));
    }
    return values.map((value) => [key, value]);
  });
}

describeWithReference('the sample books', () => {
  describeWithKcat('the sample books, sent by kcat', () => {
    const rig = kafkaAndPostgres();

    test.each(CODECS)('in %s, with repeats, garbage and trades first, end in the risk from QuantLib', async (codec) => {
      const [site, random, garbage] = [await rig.site(), seeded(CODECS.indexOf(codec) + 1), []];
      const events = ['life-opening.jsonl', 'life-activity.jsonl'].flatMap(bookEvents);
      const own = events.filter(({ data }) => data.portfolio);
      const market = events.filter(({ data }) => !data.portfolio);
      const send = (suffix, key, some) =>
        sendByKcat(rig.kafka.brokers, site.topic(suffix), codec, spoiled(some, key, random, garbage));
      const [service] = await Promise.all([site.start(), send('trades', 'life', own)]);
      await site.consumed();
      const trades = own.filter(({ type }) => type.startsWith('trade.'));
      expect((await service.get('/v1/messages')).counts.waiting).toBeGreaterThanOrEqual(trades.length);

      await send('market', 'UST', market);
      await site.consumed();
      await untilNoneWaits(service);

      const expected = expectedAfter('life-activity.jsonl').risk;
      expectSameRisk(await service.get('/v1/portfolios/life/risk'), expected);
      const stored = (await service.get('/v1/events?limit=1000')).events;
      expect(stored.map(({ id }) => id).sort()).toEqual(events.map(({ id }) => id).sort());
      await eventually(async () => {
        expectSameRisk((await site.published('risk', 'life')).at(-1).data, expected);
        const rejected = new Map((await site.published('rejected')).map(({ id, data }) => [id, data.valueBase64]));
        expect([...rejected.values()].sort()).toEqual(garbage.map((bytes) => bytes.toString('base64')).sort());
      });
      for (const suffix of ['trades', 'market']) {
        expect(await rig.client.codecsOf(site.topic(suffix))).toEqual(codec === 'none' ? [] : [codec]);
      }
      expect(await service.stop()).toBe(0);
    });
  });
});
