import { writeFile } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import type { OutputTable } from '#formats';
import type { FileFormat } from '#service';
import type { Context } from './context.js';

export interface FileOutput {
  format?: FileFormat | undefined;
  output?: string | undefined;
}

export function withFileOutput(command: Command, ...conflicting: string[]): Command {
  const format = new Option('--format <format>', 'write a spreadsheet in place of tables').choices(['csv', 'xlsx']);
  const output = new Option('--output <file>', 'write it to this file; a name that ends in .xlsx gives a workbook');
  return command.addOption(format.conflicts(conflicting)).addOption(output.conflicts(conflicting));
}

export async function writeBytes(bytes: Uint8Array | string, output: string | undefined, flag = 'w'): Promise<void> {
  if (output === undefined) return new Promise((resolve) => process.stdout.write(bytes, () => resolve()));
  await writeFile(output, bytes, { flag }).catch(async (error: unknown) => {
    throw (await import('./failure.js')).unwritable(output, error);
  });
}

export async function writeTable(
  { service }: Context,
  table: OutputTable,
  { format, output }: FileOutput,
): Promise<void> {
  const chosen = format ?? (/\.xlsx$/i.test(output ?? '') ? 'xlsx' : 'csv');
  if (chosen === 'xlsx' && output === undefined && process.stdout.isTTY) {
    throw new (await import('./failure.js')).UsageError('A workbook is not for a terminal. Give --output FILE.');
  }
  await writeBytes((await service.fileOf(table, chosen)).bytes, output);
}
