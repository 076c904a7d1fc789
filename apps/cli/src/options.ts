import { type Command, InvalidArgumentError, Option } from 'commander';

export interface SharedOptions {
  db: string;
  json?: boolean;
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number up to 65535.');
}

/** Gathers the values of an option that may be given more than once. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function solverOption(): Option {
  return new Option('--solver <solver>', 'the solver to use').choices(['highs', 'jslp']).default('highs');
}

export function addSharedOptions(program: Command): void {
  const database = new Option('--db <database>', 'a SQLite path or a postgres:// URL').env('BALLAST_DB');
  program.addOption(database.default('ballast.db')).option('--json', 'print JSON in place of tables');
}

export function withKnowledgeOptions(command: Command): Command {
  return command
    .option('--position <n>', 'as it was known at this position in the log')
    .option('--known-at <time>', 'as it was known at this time, such as 2024-06-28T16:30:00Z');
}

export function withMomentOptions(command: Command): Command {
  return withKnowledgeOptions(
    command.option('--as-of <date>', 'on this business date, leaving out all that is dated later'),
  );
}
