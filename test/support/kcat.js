import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';

export const hasKcat = spawnSync('kcat', ['-V']).status === 0;

/** librdkafka's mock cluster. It lives as long as its standard input, so it cannot outlast the tests. */
export async function mockCluster(brokerCount = 3) {
  // kcat insists on an address, which the mock replaces with its own before anything connects.
  const args = ['-P', '-b', '127.0.0.1:1', '-t', 'unused', '-X', `test.mock.num.brokers=${brokerCount}`];
  const child = spawn('kcat', args, { stdio: ['pipe', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  let said = '';
  const brokers = await new Promise((resolve, reject) => {
    child.stderr.setEncoding('utf8').on('data', (text) => {
      const match = /replaced with (\S+)\n/.exec((said += text));
      if (match) resolve(match[1].split(','));
    });
    void closed.then(() => reject(new Error(`The mock cluster ended: ${said}`)));
  });
  return {
    brokers,
    async remove() {
      child.kill('SIGKILL');
      await closed;
    },
  };
}

/** Sends each `[key, value]` as a message. Neither may hold a tab or a line break. */
export async function sendByKcat(brokers, topic, codec, messages) {
  const args = ['-P', '-b', brokers.join(), '-t', topic, '-z', codec, '-K', '\t', '-X', 'linger.ms=200'];
  const child = spawn('kcat', [...args, '-X', 'max.in.flight=1'], { stdio: ['pipe', 'ignore', 'pipe'] });
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  child.stdin.end(
    Buffer.concat(messages.flatMap(([key, value]) => [key, '\t', value, '\n'].map((part) => Buffer.from(part)))),
  );
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`kcat exited with ${status}: ${said}`);
}
