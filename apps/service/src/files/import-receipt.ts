import { z } from 'zod';
import { receiptSchema } from '../events/submit-events.command.js';

const breakSchema = z.object({
  portfolio: z.string(),
  date: z.iso.date(),
  instrument: z.string().optional().describe('With none, the break is in cash'),
  book: z.string(),
  stated: z.string(),
  difference: z.string(),
});
export type Break = z.output<typeof breakSchema>;

export const importReceiptSchema = receiptSchema.extend({
  files: z.array(
    z.object({
      file: z.string(),
      sheet: z.string().optional(),
      layout: z.string(),
      columns: z.record(z.string(), z.string()).describe('The header that each field was found under'),
      notes: z.array(z.string()).describe('How the file was read'),
      leftOut: z.array(z.object({ row: z.int(), item: z.string(), reason: z.string() })),
    }),
  ),
  recorded: z.record(z.string(), z.int()).describe('The events that tables and policies became, counted by type'),
  corrections: z
    .array(z.object({ place: z.string(), message: z.string() }))
    .describe('What the files changed in the book'),
  breaks: z.array(breakSchema).describe('Where a statement differs from the book that it replaces'),
  notes: z.array(z.string()).describe('What was assumed, or left out, in the light of the book'),
});
export type ImportReceipt = z.output<typeof importReceiptSchema>;
