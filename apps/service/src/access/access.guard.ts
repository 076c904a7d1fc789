import { type CanActivate, createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request, Response } from 'express';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { invariant, Refusal } from '#basics';
import { proposalIn } from '#portfolio';
import { ACCESS, type Access } from '../http/route.js';
import { Journal } from '../journal/journal.js';
import { Settings } from '../settings.js';
import { Authenticator } from './authenticator.js';
import { ANONYMOUS, type Caller, callerOf } from './caller.js';

const DEFAULT_REQUESTS_A_SECOND = 1_000;
const FAILURES_A_MINUTE = 300;

/** The caller that the guard let in. */
export const Called = createParamDecorator((_data, context) => callerOf(context.switchToHttp().getResponse()));

/** Stands before every route. One that does not say who may call it is a defect, and lets no one in. */
@Injectable()
export class AccessGuard implements CanActivate {
  private readonly requests: RateLimiterMemory;
  private readonly failures = new RateLimiterMemory({ points: FAILURES_A_MINUTE, duration: 60 });
  private readonly limitsAnonymous: boolean;

  constructor(
    private readonly reflector: Reflector,
    private readonly authenticator: Authenticator,
    private readonly journal: Journal,
    { variables }: Settings,
  ) {
    this.requests = new RateLimiterMemory({
      points: variables.BALLAST_RATE_LIMIT ?? DEFAULT_REQUESTS_A_SECOND,
      duration: 1,
    });
    this.limitsAnonymous = variables.BALLAST_RATE_LIMIT !== undefined;
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const access = this.reflector.get<Access | undefined>(ACCESS, context.getHandler());
    invariant(access, 'every route says who may call it');
    if (access.needs === 'nothing') return true;
    const [request, response] = [
      context.switchToHttp().getRequest<Request>(),
      context.switchToHttp().getResponse<Response>(),
    ];

    const caller = await this.authenticate(request, response);
    response.locals.caller = caller;
    if (caller !== ANONYMOUS || this.limitsAnonymous) await this.count(this.requests, caller.actor, response);
    caller.requireRole(access.needs);
    if (access.spansPortfolios) caller.requireEveryPortfolio();
    const { portfolio, proposal } = request.params;
    if (typeof portfolio === 'string') caller.requirePortfolio(portfolio);
    if (typeof proposal === 'string') {
      caller.requirePortfolio(await this.journal.read(({ ledger }) => proposalIn(ledger, proposal).portfolio));
    }
    return true;
  }

  /** Only failures count against an address, so that a guesser cannot lock out others behind the same proxy. */
  private async authenticate(request: Request, response: Response): Promise<Caller> {
    try {
      return await this.authenticator.callerOf(request.headers);
    } catch (error) {
      const isFailure = error instanceof Refusal && error.kind === 'unauthenticated';
      if (isFailure) await this.count(this.failures, request.socket.remoteAddress ?? '', response);
      throw error;
    }
  }

  private async count(limiter: RateLimiterMemory, key: string, response: Response): Promise<void> {
    const { consumedPoints, msBeforeNext } = await limiter.penalty(key);
    if (consumedPoints <= limiter.points) return;
    const seconds = Math.max(1, Math.ceil(msBeforeNext / 1_000));
    response.setHeader('Retry-After', seconds);
    throw new Refusal(
      'rate-limited',
      'rate-limited',
      `Too many requests. Try again in ${seconds} s, and send events in batches.`,
    );
  }
}
