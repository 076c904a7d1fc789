import { Refusal } from '#basics';
import type { NamedFile } from '#formats';

const MOST_FILES = 100;

/** The body is one file, or a form of several. */
export async function filesIn(body: Buffer, contentType: string, name: string): Promise<NamedFile[]> {
  const badBody = (message: string) => new Refusal('malformed', 'bad-body', message);
  if (body.length === 0) throw new Refusal('malformed', 'empty-body', 'The body is empty. Send a file.');
  if (!/^multipart\/form-data/i.test(contentType)) return [{ name, bytes: body }];
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the warning is against unbounded bodies, and this one is bounded
  const reading = new Response(new Uint8Array(body), { headers: { 'content-type': contentType } }).formData();
  const form = await reading.catch(() => Promise.reject(badBody('The form cannot be read. Check its boundary.')));
  const parts = [...form.values()];
  if (parts.length > MOST_FILES)
    throw new Refusal('too-large', 'too-many-files', `A form holds at most ${MOST_FILES} files.`);
  const files = parts.filter((part) => typeof part !== 'string');
  if (files.length === 0 || files.length < parts.length)
    throw badBody('Each part of the form must be a file. Options go in the query string.');
  return Promise.all(
    files.map(async (file) => ({ name: file.name.slice(0, 256), bytes: new Uint8Array(await file.arrayBuffer()) })),
  );
}
