import { randomUUID } from 'node:crypto';
import { fileOptionsSchema, loadFileReader } from '#formats';
import { Caller, ImportFilesCommand, ListEventsQuery, openApplication, Settings } from '#service';
import { scratchPaths } from '../support/scratch.js';

const readFiles = await loadFileReader();

const named = (contents) =>
  [contents].flat().map((content, index) => ({ name: `file${index + 1}`, bytes: Buffer.from(content) }));

export const read = (contents, options = {}) => readFiles(named(contents), fileOptionsSchema.parse(options));

/** What files say, without where they say it. */
export function facts(contents, options) {
  const plain = (key, value) => (key === 'place' ? undefined : value instanceof Map ? [...value] : value);
  return JSON.parse(JSON.stringify(read(contents, options).entries, plain));
}

/** Gives a function that opens an empty book in this process. */
export function books() {
  const [pathOf, open] = [scratchPaths(), []];
  afterEach(() => Promise.all(open.splice(0).map((application) => application.close())));
  return async () => {
    const path = pathOf('book.db');
    const application = await openApplication(new Settings(path, 'create', {}));
    open.push(application);
    return {
      ...application,
      path,
      take(contents, { isDryRun = false, caller = Caller.trusted('test'), events = [], ...options } = {}) {
        const inputs = events.map(([type, data]) => ({ event: { id: randomUUID(), type, data } }));
        const request = { files: named(contents), options: fileOptionsSchema.parse(options), inputs, isDryRun };
        return application.commands.execute(new ImportFilesCommand(request, caller));
      },
      async data(type) {
        const { events } = await application.queries.execute(new ListEventsQuery(0, 2_000));
        return events.filter((event) => event.type === type).map(({ data }) => data);
      },
    };
  };
}
