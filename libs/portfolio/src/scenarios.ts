import { z } from 'zod';
import { across, idField, listField, numberField, record, shown } from '#basics';
import { dayField, nominalYears, PERCENT_HINT, tenorField } from '#market';

export const MOST_SCENARIOS = 200;
export const MOST_SHIFT_BP = 2_000;

const shiftBpField = numberField(-MOST_SHIFT_BP, MOST_SHIFT_BP, 'Shifts are in basis points: write 100 for 1%.');

/** The names that Ballast's own scenarios start with. */
const RESERVED = /^(parallel[+-]|basel-|solvency2-|history[-:])/;

export const scenarioNameField = idField
  .refine((name) => !name.includes(','), 'A name has no comma, which parts the names in a list.')
  .refine((name) => !RESERVED.test(name), {
    error: ({ input }) => `${shown(input)} starts as the built-in scenarios do. Choose another name.`,
  });

/** The parts of a shift, which add. */
export const shiftFields = {
  parallelBp: shiftBpField.optional(),
  points: listField(record({ tenor: tenorField, shiftBp: shiftBpField }), 1, 200)
    .optional()
    .describe('Linear between tenors, and flat outside them'),
  period: record({ from: dayField, to: dayField }).optional().describe("The curve's own move between two dates"),
};
export type ShiftTerms = z.output<z.ZodObject<typeof shiftFields>>;

export const shiftRules = across<ShiftTerms>(({ parallelBp, points, period }, fault) => {
  if (parallelBp === undefined && !points && !period) fault([], 'Give parallelBp, points or period.');
  if (period && period.to <= period.from) fault(['period', 'to'], 'A period must end after it starts.');
  points?.forEach(({ tenor }, index) => {
    const before = points[index - 1]?.tenor;
    if (before && nominalYears(before) >= nominalYears(tenor)) {
      fault(['points', index, 'tenor'], `${tenor} does not come after ${before}. List the tenors from short to long.`);
    }
  });
});

const yearsField = numberField(0, 200, 'Maturities are in years.');
const sharePctField = numberField(0, 100, PERCENT_HINT);
const addOnBpField = numberField(0, MOST_SHIFT_BP, 'It is a size in basis points, with no sign.');

function byMaturity<Row extends z.ZodType<{ years: number }>>(row: Row) {
  return listField(row, 1, 200).refine(
    (rows) => rows.every(({ years }, index) => years > (rows[index - 1]?.years ?? -1)),
    'List the maturities from short to long, each once.',
  );
}

/** What a user may put in place of the built-in parameters of the rules from 2027. What is left out stays built in. */
export const solvency2Fields = {
  shocks: byMaturity(
    record({
      years: yearsField,
      upPct: sharePctField,
      upBp: addOnBpField,
      downPct: sharePctField,
      downBp: addOnBpField,
    }),
  ).optional(),
  floors: byMaturity(record({ years: yearsField, ratePct: numberField(-20, 20, PERCENT_HINT) })).optional(),
  ufrShiftBp: addOnBpField.optional(),
  confirmed: z.boolean().default(false).describe('Whether the sender has checked all of them against the regulation'),
};
export type Solvency2Terms = z.output<z.ZodObject<typeof solvency2Fields>>;
