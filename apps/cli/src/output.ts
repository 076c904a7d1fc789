import { once } from 'node:events';

export const EXIT = { done: 0, refused: 1, usage: 2 };

export async function print(text: string): Promise<void> {
  if (!process.stdout.write(`${text}\n`)) await once(process.stdout, 'drain');
}

/** Progress and errors, which stay out of the results. */
export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}
