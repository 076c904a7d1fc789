import { applyDecorators, SetMetadata } from '@nestjs/common';
import type { Role } from '../access/caller.js';
import { type Description, documented } from './openapi.js';

export const ACCESS = Symbol('access');

export interface Access {
  needs: Role | 'nothing';
  /** Whether it is closed to a caller who is limited to some portfolios. */
  spansPortfolios?: boolean;
}

/** Says who may call a route, and describes it in the OpenAPI document. */
export function Route(summary: string, route: Access & Description) {
  return applyDecorators(SetMetadata(ACCESS, route), ...documented(summary, route.needs, route));
}
