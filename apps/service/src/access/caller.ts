import type { Response } from 'express';
import { Refusal, shown } from '#basics';
import type { Submission } from '#portfolio';

/** Each role may do all that the ones before it may. */
export const ROLES = ['reader', 'writer', 'approver'] as const;
export type Role = (typeof ROLES)[number];

// The ledger suggests the nearest of all portfolios for one that is unknown, since it does not know who is asking.
const SUGGESTED_PORTFOLIO = /(There is no portfolio "(?:[^"\\]|\\.)*"\.) Did you mean ("(?:[^"\\]|\\.)*")\?/g;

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

  /** A refusal's message, less any suggestion of a portfolio that the caller does not see. */
  mayBeTold(message: string): string {
    const names = this.portfolios?.map(shown);
    if (!names) return message;
    return message.replace(SUGGESTED_PORTFOLIO, (whole, unknown: string, name: string) =>
      names.includes(name) ? whole : unknown,
    );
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

/** Whoever the guard found a request to come from. */
export function callerOf(response: Response): Caller | undefined {
  return response.locals.caller as Caller | undefined;
}
