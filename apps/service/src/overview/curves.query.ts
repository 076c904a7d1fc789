import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { addTenor, dayText, fitCurve, nominalYears, yearsBetween, zeroRate } from '#market';
import { type Ledger, portfolioIn, type Publication, publicationInForce } from '#portfolio';
import { History } from '../journal/history.js';
import type { Moment } from '../journal/moment.js';

const ROLES = ['curve', 'liabilityCurve', 'swapCurve'] as const;

const publicationSchema = z.object({
  date: z.iso.date(),
  kind: z.enum(['par', 'zero']),
  points: z.array(
    z.object({
      tenor: z.string(),
      years: z.number().describe("The tenor's nominal length"),
      ratePct: z.number().describe('As quoted'),
      zeroPct: z.number().describe('The fitted zero rate to that pillar, continuously compounded'),
    }),
  ),
});

export const curvesSchema = z.object({
  portfolio: z.string(),
  position: z.int(),
  curves: z
    .array(
      publicationSchema.extend({
        curve: z.string(),
        roles: z.array(z.enum(ROLES)),
        previous: publicationSchema.nullable().describe('The last publication of an earlier date'),
      }),
    )
    .describe('A curve with no publication by the valuation date is left out'),
});
export type Curves = z.output<typeof curvesSchema>;

function publicationView({ date, quotes }: Publication): z.output<typeof publicationSchema> {
  const points = quotes.points.map(({ tenor, ratePct }) => {
    const zeroPct = 100 * zeroRate(fitCurve(quotes), yearsBetween(date, addTenor(date, tenor)));
    return { tenor, years: nominalYears(tenor), ratePct, zeroPct };
  });
  return { date: dayText(date), kind: quotes.kind, points: points.sort((a, b) => a.years - b.years) };
}

function curvesOf(ledger: Ledger, portfolio: string, asOf: number | undefined): Curves['curves'] {
  const { terms } = portfolioIn(ledger, portfolio);
  const today = publicationInForce(ledger, terms.curve, asOf)?.date ?? asOf;
  return [...new Set(ROLES.map((role) => terms[role]))].flatMap((curve) => {
    const latest = publicationInForce(ledger, curve, today);
    if (!latest) return [];
    const previous = publicationInForce(ledger, curve, latest.date - 1);
    const roles = ROLES.filter((role) => terms[role] === curve);
    return { curve, roles, ...publicationView(latest), previous: previous ? publicationView(previous) : null };
  });
}

export class CurvesQuery extends Query<Curves> {
  constructor(
    readonly portfolio: string,
    readonly moment: Moment,
  ) {
    super();
  }
}

@QueryHandler(CurvesQuery)
export class CurvesHandler implements IQueryHandler<CurvesQuery> {
  constructor(private readonly history: History) {}

  execute({ portfolio, moment }: CurvesQuery): Promise<Curves> {
    return this.history.read(moment, ({ ledger }) => ({
      portfolio,
      position: ledger.position,
      curves: curvesOf(ledger, portfolio, moment.asOf),
    }));
  }
}
