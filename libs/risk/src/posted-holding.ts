import { type Decimal, ZERO } from '#basics';
import { type Flow, type Instrument, noMarket } from '#instruments';
import type { Day } from '#market';
import type { Holding, Statement } from '#portfolio';
import { type Exposure, ExposureSum } from './exposure.js';
import type { Posting } from './ladder.js';
import type { Mark, Market } from './market.js';
import type { Warning } from './report.js';
import { Repriced } from './repriced.js';
import { flowExposure } from './unit.js';
import { holdingWarnings } from './warnings.js';

/** A holding as it was valued when it was put on a ladder. */
export class PostedHolding implements Posting {
  readonly instrument: Instrument;
  readonly mark: Mark;
  readonly today: Day;
  readonly beta: number;
  readonly quantity: number;
  readonly amounts: readonly number[];
  /** The part of each unit that is not on a ladder. */
  readonly repriced: Repriced | undefined;
  /** What its model adds to cash, such as a future's margin. */
  readonly cash: Decimal;
  readonly warnings: Warning[] | undefined;
  private readonly since: Day;
  /** Fixed flows are not kept: a large book's would fill the memory, and they can be had again. */
  private readonly projected: readonly Flow[] | undefined;

  constructor(id: string, holding: Holding, statement: Statement | undefined, market: Market) {
    const [instrument, { today }, quantity] = [market.instrument(id), market, holding.size];
    const { model, underlyings = [] } = instrument;
    const isOpen = quantity !== 0 && instrument.lastDay > today;
    // A contract that is closed or over needs no quote, and must not be held up by one.
    const mark = model?.implied && !isOpen ? { spread: 0 } : market.mark(id);
    // A contract on bonds pays only at its end, so one that was closed needs nothing of them either.
    this.since = underlyings.length > 0 && quantity === 0 ? Infinity : holding.since;
    const { flows, standInDays, notices = [] } = instrument.project(this.since, market.view);
    const position = model && positionOf(holding, statement, market);

    this.instrument = instrument;
    this.mark = mark;
    this.today = today;
    this.beta = market.yieldBeta(id);
    this.quantity = quantity;
    this.amounts = holding.amounts(flows);
    this.projected = instrument.isFloating || model ? flows : undefined;
    this.repriced = model && isOpen ? new Repriced(model.pricer(market.view(), mark), today) : undefined;
    this.cash = model?.cash?.(position!, market.view()) ?? ZERO;
    const allNotices = [
      ...notices,
      ...((quantity !== 0 && model?.notices?.(market.view(), mark)) || []),
      ...(model?.cashNotices?.(position!, market.view()) ?? []),
    ];
    const warnings = holdingWarnings(id, holding, instrument, mark, { standInDays, notices: allNotices }, today);
    this.warnings = warnings.length > 0 ? warnings : undefined;
  }

  get spread(): number {
    return this.mark.spread;
  }

  get flows(): readonly Flow[] {
    return this.projected ?? this.instrument.project(this.since, noMarket).flows;
  }

  /** Its own part in the assets' exposure, which the ladder has netted with all the others. */
  exposure(market: Market, keyDays: readonly Day[]): Exposure {
    const own = flowExposure(market.view(), this, keyDays);
    if (this.repriced) own.add(this.repriced.exposure(keyDays), this.quantity);
    return new ExposureSum(market.today, keyDays).add(own, 1, this.beta);
  }
}

function positionOf(
  { quantity, settlements, statedOn, stated }: Holding,
  statement: Statement | undefined,
  market: Market,
) {
  const inStatement =
    statedOn === undefined
      ? undefined
      : { date: statedOn, quantity: stated, market: () => market.viewBehind(statement!) };
  return { quantity, settlements, statement: inStatement };
}
