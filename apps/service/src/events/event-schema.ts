import { z } from 'zod';
import { envelopeFields, EVENT_KINDS, INPUT_TYPES } from '#portfolio';

/** Every event that a caller may send, for the OpenAPI document. */
export const eventSchema = z.union(
  INPUT_TYPES.map((type) =>
    z.looseObject({ ...envelopeFields, type: z.literal(type), data: EVENT_KINDS[type].schema }).meta({ title: type }),
  ),
);
