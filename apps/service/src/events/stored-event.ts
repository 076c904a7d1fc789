import { z } from 'zod';
import { idField, record } from '#basics';

const sha256Field = z.string().regex(/^[0-9a-f]{64}$/);

export const storedEventSchema = record({
  position: z.int().min(1),
  id: idField,
  source: idField.nullable(),
  type: z.string(),
  version: z.int().min(1).describe('Of the schema that `data` follows'),
  data: z.looseObject({}),
  attributes: z.looseObject({}).optional().describe("A CloudEvent's other attributes"),
  recordedAt: z.iso.datetime({ precision: 3 }),
  actor: z.string().max(1_000),
  hash: sha256Field,
});
