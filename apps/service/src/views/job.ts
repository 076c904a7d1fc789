import { serialize } from 'node:v8';
import { type Ledger, portfolioIn, sliceFor } from '#portfolio';
import type { ViewRequest } from '#risk';

export interface ViewJob {
  /** Serialized, so that later events cannot reach it. */
  ledger: Uint8Array;
  request: ViewRequest;
}

/** A view may look at any date, so every statement comes along, with what each of them holds. */
export function viewJobFor(ledger: Ledger, request: ViewRequest): ViewJob {
  const { portfolio: id, whatIf } = request;
  const portfolio = portfolioIn(ledger, id);
  const everHeld = portfolio.statements
    .slice(-1)
    .map((last) => ({ ...last, positions: portfolio.statements.flatMap(({ positions }) => positions) }));
  const slice = sliceFor({ ...ledger, portfolios: new Map([[id, { ...portfolio, statements: everHeld }]]) }, id);
  const mayNameOthers =
    whatIf &&
    (whatIf.instruments.length > 0 || whatIf.trades.some(({ instrument }) => !slice.instruments.has(instrument)));
  const instruments = mayNameOthers ? ledger.instruments : slice.instruments;
  return {
    ledger: serialize({ ...slice, instruments, portfolios: new Map([[id, { ...portfolio, proposals: [] }]]) }),
    request,
  };
}
