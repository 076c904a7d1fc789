import { z } from 'zod';
import { parsedField } from '#basics';
import type { Day } from '#market';
import type { Ledger } from '#portfolio';
import type { Valuation } from '../book.js';
import { headingFields, type Warning, warningSchema } from '../report.js';

/** The book that a view looks at. */
export interface Subject {
  ledger: Ledger;
  valuation: Valuation;
  /** The same book on a later day, with no trading and with the forward rates come true. */
  rolledTo: (day: Day) => Valuation;
  /** The book that was held on an earlier business date. */
  heldOn: (day: Day) => Valuation;
  isWhatIf: boolean;
}

export interface View<Options extends z.ZodRawShape = z.ZodRawShape, Report extends z.ZodObject = z.ZodObject> {
  summary: string;
  /** Each is given as text, as in a query string or an argument. */
  options: Options;
  report: Report;
  compute(subject: Subject, options: z.output<z.ZodObject<Options>>): z.output<Report>;
}

type Figures<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>> & { warnings?: Warning[] };
const frameFields = { ...headingFields, warnings: z.array(warningSchema) };
type Framed<Shape extends z.ZodRawShape> = z.ZodObject<typeof frameFields & Shape>;

/** A view whose figures come under the book's heading, with the book's warnings and then its own. */
export function view<Options extends z.ZodRawShape, Shape extends z.ZodRawShape>(definition: {
  summary: string;
  options: Options;
  figures: Shape;
  compute: (subject: Subject, options: z.output<z.ZodObject<Options>>) => NoInfer<Figures<Shape>>;
}): View<Options, Framed<Shape>> {
  const { summary, options, figures, compute } = definition;
  return {
    summary,
    options,
    report: z.object({ ...frameFields, ...figures }),
    compute(subject, given) {
      const [{ heading, warnings }, own] = [subject.valuation, compute(subject, given)];
      return { ...heading, ...own, warnings: [...warnings, ...(own.warnings ?? [])] } as z.output<Framed<Shape>>;
    },
  };
}

export const ratio = z.number().nullable();

export function numberOption(least: number, most: number, form: 'number' | 'whole number' = 'number') {
  const pattern = form === 'number' ? /^\d+(\.\d+)?$/ : /^\d+$/;
  const parse = (text: string) => (pattern.test(text) && +text >= least && +text <= most ? +text : undefined);
  return parsedField(parse, `is not a ${form} from ${least} to ${most}.`, { pattern: pattern.source });
}
