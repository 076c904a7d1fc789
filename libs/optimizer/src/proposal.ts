import { z } from 'zod';
import { PROPOSAL_STATUSES } from '#portfolio';
import { limitFields, riskReportSchema } from '#risk';
import { SOLVER_NAMES } from './solvers/solver.js';

/** What a proposal may trade: what is paid for in full, swaps with futures and options, or all of the universe. */
export const SCOPES = ['bonds', 'overlay', 'both'] as const;
export type Scope = (typeof SCOPES)[number];

const decisionSchema = z.object({
  position: z.int(),
  actor: z.string(),
  at: z.iso.datetime(),
  reason: z.string().optional(),
});

export const proposalSchema = z.object({
  id: z.string(),
  portfolio: z.string(),
  date: z.iso.date(),
  position: z.int().describe('The last event that the optimizer knew'),
  status: z.enum(PROPOSAL_STATUSES),
  solver: z.enum(SOLVER_NAMES),
  scope: z.enum(SCOPES).optional().describe('Absent means both'),
  engine: z.string().describe('The version of Ballast that made it'),
  cost: z.number().describe("The trades' costs and premiums"),
  lowerBound: z.number().describe('No trades that meet the targets cost less, even in fractions of lots'),
  instruments: z.array(z.looseObject({ instrument: z.string() })).describe('The data of each new instrument.defined'),
  trades: z.array(
    z.object({
      instrument: z.string(),
      quantity: z.string(),
      price: z.string().optional(),
      upfront: z.string().optional().describe('Paid to unwind a swap. Negative is received'),
      cost: z.number().describe('Booked as fees'),
      premium: z.number().optional().describe('What a purchase of options costs at its price'),
      filled: z.string().optional().describe('Once approved, the quantity of the trades that name this proposal'),
    }),
  ),
  before: riskReportSchema,
  after: riskReportSchema,
  binding: z.array(
    z.object({ ...limitFields, shadowPrice: z.number().describe('The cost saved for each unit of loosening') }),
  ),
  conflict: z.array(
    z.object({
      ...limitFields,
      needed: z.number().describe('How far the target must be loosened, in its own unit'),
      target: z.number(),
      loosened: z.number().describe('The target after that loosening'),
    }),
  ),
  opposing: z.array(z.object(limitFields)).describe('Other targets that stand in the way of those in conflict'),
  proposedBy: z.string().optional(),
  proposedAt: z.iso.datetime().optional(),
  approval: decisionSchema.optional(),
  rejection: decisionSchema.optional(),
});
export type Proposal = z.output<typeof proposalSchema>;

/** What the optimizer works out. Recording it gives it an id. */
export const draftSchema = proposalSchema.omit({
  id: true,
  engine: true,
  proposedBy: true,
  proposedAt: true,
  approval: true,
  rejection: true,
});
export type Draft = z.output<typeof draftSchema>;
