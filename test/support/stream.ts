import { once } from 'node:events';
import { get } from 'node:http';
import { eventually } from './scratch.js';

/** Reads server-sent events over a socket of its own. */
export async function openStream(url, { query = '', headers = {} } = {}) {
  const request = get(`${url}/v1/stream${query}`, { headers, agent: false });
  const [response] = await once(request, 'response');
  request.on('error', () => undefined);
  const events = [];
  let rest = '';
  response.setEncoding('utf8').on('data', (text) => {
    const blocks = (rest + text).split('\n\n');
    rest = blocks.pop();
    for (const block of blocks) {
      const { id, event, data } = Object.fromEntries(block.split('\n').map((line) => line.split(/: (.*)/s, 2)));
      if (data) events.push({ cursor: id, name: event, ...JSON.parse(data) });
    }
  });
  response.on('error', () => undefined);
  return {
    response,
    events,
    ended: new Promise((resolve) => response.on('close', resolve)),
    close: () => request.destroy(),
    ofType: (type) => events.filter((event) => event.type === type),
    /** The first event that fits, once it has come. */
    until: (fits) =>
      eventually(() => {
        const found = events.find(fits);
        if (found) return found;
        throw new Error(`Not among ${events.map(({ id }) => id).join(', ')}`);
      }),
  };
}
