import { Refusal, shown } from '#basics';
import type { Submission } from '#portfolio';

/** Each role may do all that the ones before it may. */
export const ROLES = ['reader', 'writer', 'approver'] as const;
export type Role = (typeof ROLES)[number];

function forbidden(message: string): Refusal {
  return new Refusal('forbidden', 'forbidden', message);
}

/** Who is asking, and what they may do. */
export class Caller {
  constructor(
    /** As it is recorded on each event. */
    readonly actor: string,
    readonly role: Role | undefined,
    /** With none, every portfolio. */
    readonly portfolios?: readonly string[],
  ) {}

  /** Someone who could open the database themselves. */
  static trusted(actor: string): Caller {
    return new Caller(actor, 'approver');
  }

  sees(portfolio: string): boolean {
    return this.portfolios?.includes(portfolio) ?? true;
  }

  requireRole(role: Role, what = 'This'): void {
    if (this.role && ROLES.indexOf(this.role) >= ROLES.indexOf(role)) return;
    throw forbidden(
      `${what} needs the ${role} role, and ${shown(this.actor)} has ${this.role ? `the ${this.role} role` : 'none'}.`,
    );
  }

  requirePortfolio(portfolio: string): void {
    if (!this.sees(portfolio)) throw forbidden(`${shown(this.actor)} is limited to other portfolios.`);
  }

  requireEveryPortfolio(what = 'This'): void {
    if (this.portfolios)
      throw forbidden(`${what} concerns every portfolio, and ${shown(this.actor)} is limited to some.`);
  }

  requireToSubmit({ type, data }: Submission): void {
    // A policy sets the limits, and can approve by itself.
    this.requireRole(type === 'policy.set' ? 'approver' : 'writer', type);
    if ('portfolio' in data) this.requirePortfolio(data.portfolio as string);
    else this.requireEveryPortfolio(type);
  }
}

export const ANONYMOUS = Caller.trusted('anonymous');
