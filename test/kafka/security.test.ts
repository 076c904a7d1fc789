import { readFileSync } from 'node:fs';
import { curveOn, deposit, opened } from '../support/events.js';
import { describeWithKafka, kafkaAndPostgres, readiness } from '../support/kafka.js';
import { certificate, kafkaProxy } from '../support/kafka-proxy.js';
import { eventually, scratchPaths } from '../support/scratch.js';

const pathOf = scratchPaths();
const user = { username: 'ballast', password: 'correct horse' };

describeWithKafka('a broker that demands TLS, a client certificate and SASL', () => {
  const rig = kafkaAndPostgres();
  let proxy, settings, stranger;

  beforeAll(async () => {
    const [server, client] = [certificate(pathOf), certificate(pathOf)];
    const [cert, key, ca] = [server.cert, server.key, client.cert].map((path) => readFileSync(path));
    proxy = await kafkaProxy(rig.kafka.brokers, { user, tlsOptions: { cert, key, ca, requestCert: true } });
    stranger = client.cert;
    settings = {
      BALLAST_KAFKA_CA_FILE: server.cert,
      BALLAST_KAFKA_CERT_FILE: client.cert,
      BALLAST_KAFKA_KEY_FILE: client.key,
      BALLAST_KAFKA_SASL: 'plain',
      BALLAST_KAFKA_USERNAME: user.username,
      BALLAST_KAFKA_PASSWORD: user.password,
      BALLAST_LOG_LEVEL: 'debug',
    };
  });
  afterAll(() => proxy?.close());

  test.each(['plain', 'scram-sha-256', 'scram-sha-512'])('is read from and written to with %s', async (mechanism) => {
    const site = await rig.site({ ...settings, BALLAST_KAFKA_SASL: mechanism });
    await site.send('trades', curveOn('2024-01-02'), opened(), deposit('2024-01-02', '75'));
    const service = await site.start({}, proxy.brokers);
    await eventually(async () => expect((await site.published('risk')).at(-1).data.assets.cash).toBe(75));
    expect(proxy.authenticated).toContain(mechanism.toUpperCase());
    expect(await service.stop()).toBe(0);
    expect(service.output.stderr).not.toContain(user.password);
  });

  test.each([
    ['a wrong password', () => ({ BALLAST_KAFKA_PASSWORD: 'wrong horse' }), /authentication failed/],
    ['a certificate that it does not trust', () => ({ BALLAST_KAFKA_CA_FILE: stranger }), /self.signed certificate/],
  ])('with %s the service says why, is not ready, and still stops cleanly', async (_what, change, cause) => {
    const service = await (await rig.site({ ...settings, ...change() })).start({}, proxy.brokers);
    const failure = () => service.output.stderr.split('\n').find((line) => line.includes('The consumer failed'));
    await eventually(() => expect(failure()).toMatch(cause));
    expect(await readiness(service)).toBe(503);
    expect(await service.stop()).toBe(0);
    expect(service.output.stderr).not.toContain('horse');
  });
});
