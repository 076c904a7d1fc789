import { execFileSync } from 'node:child_process';
import { createHash, createHmac, pbkdf2Sync, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';

const API = {
  fetch: 1,
  metadata: 3,
  findCoordinator: 10,
  heartbeat: 12,
  saslHandshake: 17,
  versions: 18,
  saslAuthenticate: 36,
};
const SASL_FAILED = 58;

const int16 = (value) => Buffer.from([value >> 8, value]);
const int32 = (value) => Buffer.concat([int16(value >> 16), int16(value)]);
const string = (text) => Buffer.concat([int16(text.length), Buffer.from(text)]);
const sized = (...parts) => Buffer.concat([int32(Buffer.concat(parts).length), ...parts]);

/** A self-signed certificate for loopback, and its key, as files. */
export function certificate(pathOf) {
  const [cert, key] = [pathOf('cert.pem'), pathOf('key.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext'.split(' ');
  const names = 'subjectAltName=DNS:localhost,IP:127.0.0.1';
  execFileSync('openssl', [...request, names, '-out', cert, '-keyout', key], { stdio: 'ignore' });
  return { cert, key };
}

function onFrames(socket, handle) {
  let held = Buffer.alloc(0);
  socket.on('data', (bytes) => {
    held = Buffer.concat([held, bytes]);
    while (held.length >= 4 && held.length >= 4 + held.readUInt32BE()) {
      const end = 4 + held.readUInt32BE();
      handle(held.subarray(4, end));
      held = held.subarray(end);
    }
  });
}

/** The server's side of PLAIN (RFC 4616) and SCRAM (RFC 5802). It returns its last words, or nothing to refuse. */
function* authentication(mechanism, { username, password }) {
  const first = yield;
  if (mechanism === 'PLAIN') return first.endsWith(`\0${username}\0${password}`) ? '' : undefined;
  const [hash, bare, salt] = [`sha${mechanism.slice(-3)}`, first.slice('n,,'.length), randomBytes(16)];
  const challenge = `r=${/,r=([^,]*)/.exec(bare)[1]}server,s=${salt.toString('base64')},i=4096`;
  const [final, proof] = (yield challenge).split(',p=');
  const hmac = (key, text) => createHmac(hash, key).update(text).digest();
  const salted = pbkdf2Sync(password, salt, 4096, mechanism.slice(-3) / 8, hash);
  const [clientKey, said] = [hmac(salted, 'Client Key'), [bare, challenge, final].join()];
  const signature = hmac(createHash(hash).update(clientKey).digest(), said);
  const isProven = clientKey.map((byte, at) => byte ^ signature[at]).toString('base64') === proof;
  if (!isProven || !bare.startsWith(`n=${username},`)) return undefined;
  return `v=${hmac(hmac(salted, 'Server Key'), said).toString('base64')}`;
}

function withSaslVersions(frame) {
  if (frame.readInt16BE(4) !== 0) return frame;
  const count = frame.readInt32BE(6);
  const kept = Array.from({ length: count }, (_, index) => frame.subarray(10 + 6 * index, 16 + 6 * index)).filter(
    (entry) => ![API.saslHandshake, API.saslAuthenticate].includes(entry.readInt16BE()),
  );
  const added = [API.saslHandshake, 1, 1, API.saslAuthenticate, 0, 0].map(int16);
  return Buffer.concat([
    frame.subarray(0, 6),
    int32(kept.length + 2),
    ...kept,
    ...added,
    frame.subarray(10 + 6 * count),
  ]);
}

/**
 * Stands before each broker, and advertises itself in its place. It can end TLS and demand SASL, which the mock cluster
 * lacks. `set('cut')` drops connections, `set('silent')` keeps them and passes nothing, and `set('open')` mends both.
 */
export async function kafkaProxy(brokers, { tlsOptions, user } = {}) {
  const sockets = new Set();
  const authenticated = new Set();
  const counts = { heartbeats: 0, fetchedBytes: 0 };
  let state = 'open';

  function advertised(frame) {
    const copy = Buffer.from(frame);
    for (const { host, port, server } of routes) {
      const at = frame.indexOf(Buffer.concat([string(host), int32(port)]));
      if (at >= 0) copy.writeInt32BE(server.address().port, at + string(host).length);
    }
    return copy;
  }

  function relay(client, host, port) {
    if (state === 'cut') return void client.destroy();
    const broker = net.connect(port, host);
    for (const socket of [client, broker]) {
      sockets.add(socket.setNoDelay().on('error', () => undefined));
      socket.on('close', () => [client, broker].forEach((each) => sockets.delete(each.destroy())));
    }
    const asked = new Map();
    let [isLetIn, mechanism, exchange] = [!user];
    onFrames(client, (frame) => {
      if (state === 'silent') return;
      const [api, correlation] = [frame.readInt16BE(), frame.subarray(4, 8)];
      const body = frame.subarray(10 + frame.readInt16BE(8));
      if (api === API.saslHandshake) {
        mechanism = body.subarray(2).toString();
        (exchange = authentication(mechanism, user)).next();
        client.write(sized(correlation, int16(0), int32(1), string(mechanism)));
      } else if (api === API.saslAuthenticate) {
        const { value, done } = exchange.next(body.subarray(4).toString());
        if ((isLetIn = done && value !== undefined)) authenticated.add(mechanism);
        const outcome = value === undefined ? [int16(SASL_FAILED), string('Wrong password')] : [int16(0), int16(-1)];
        client.write(sized(correlation, ...outcome, sized(Buffer.from(value ?? ''))));
      } else if (isLetIn || api === API.versions) {
        asked.set(correlation.readInt32BE(), api);
        broker.write(sized(frame));
      } else client.destroy();
    });
    onFrames(broker, (frame) => {
      const api = asked.get(frame.readInt32BE());
      asked.delete(frame.readInt32BE());
      if (state === 'silent') return;
      if (api === API.heartbeat) counts.heartbeats++;
      if (api === API.fetch) counts.fetchedBytes += frame.length;
      if (api === API.versions) client.write(sized(withSaslVersions(frame)));
      else client.write(sized(api === API.metadata || api === API.findCoordinator ? advertised(frame) : frame));
    });
  }

  const routes = brokers.map((address) => {
    const [host, port] = [address.split(':')[0], Number(address.split(':')[1])];
    const accept = (client) => relay(client, host, port);
    const server = tlsOptions ? tls.createServer(tlsOptions, accept) : net.createServer(accept);
    return { host, port, server: server.listen(0, '127.0.0.1') };
  });
  await Promise.all(routes.map(({ server }) => once(server, 'listening')));
  const set = (next) => {
    state = next;
    if (next !== 'silent') for (const socket of sockets) socket.destroy();
  };
  return {
    brokers: routes.map(({ server }) => `127.0.0.1:${server.address().port}`),
    authenticated,
    counts,
    set,
    close() {
      set('cut');
      for (const { server } of routes) server.close();
    },
  };
}
