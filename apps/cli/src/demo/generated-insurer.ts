import { addMonths, CALENDARS, type Day, dayAt, dayOf, dayText } from '#market';

export const PORTFOLIO = 'generated-life';

const CURVE = 'generated-usd';
const OPENING_DAY = dayOf(2024, 1, 2);
const PILLAR_YEARS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];
const BOND_YEARS = Array.from({ length: 30 }, (_each, index) => index + 1);
const [USUAL_LEVEL_PCT, USUAL_SLOPE_PCT] = [4.2, 0.6];
const JUMP_CHANCE = 0.04;

export interface BookShape {
  portfolio: string;
  /** Scales every amount. */
  size: number;
  /** The first payment to annuitants, and how slowly the later ones die away. */
  quarterlyMillions: number;
  runOffQuarters: number;
  bandYears: number;
}

export const LIFE: BookShape = {
  portfolio: PORTFOLIO,
  size: 1,
  quarterlyMillions: 8.2,
  runOffQuarters: 95,
  bandYears: 0.2,
};

export interface InputEvent {
  id: string;
  source: string;
  type: string;
  data: object;
}

/** Park and Miller's generator. It is seeded, so that every run tells the same story. */
function uniformFrom(seed: number): () => number {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

const millions = (count: number): string => (count * 1e6).toFixed(0);
const bondId = (years: number): string => `GEN-${2024 + years}`;

/** An annuity writer that holds shorter bonds than it owes, in a market whose rates drift down. None of it is real. */
export class GeneratedInsurer {
  private readonly uniform = uniformFrom(20_240_102);
  private count = 0;
  private levelPct = 4.4;
  private slopePct = 0.6;
  day: Day = OPENING_DAY;

  event(type: string, data: object): InputEvent {
    return { id: `e-${++this.count}`, source: 'demo', type, data };
  }

  opening(): InputEvent[] {
    const bonds = BOND_YEARS.map((years) => ({
      instrument: bondId(years),
      kind: 'bond',
      currency: 'USD',
      couponPct: 3 + Math.round(16 * this.uniform()) / 8,
      maturity: dayText(dayOf(2024 + years, 2 + 3 * (years % 4), 15)),
    }));
    return [this.curve(), ...bonds.map((bond) => this.event('instrument.defined', bond)), ...this.book(LIFE)];
  }

  /** Opens a portfolio today. */
  book(shape: BookShape): InputEvent[] {
    const { portfolio, size } = shape;
    const positions = BOND_YEARS.map((years) => ({
      instrument: bondId(years),
      quantity: `${Math.round(size * 40 * Math.exp(-years / 14) * (0.7 + 0.6 * this.uniform())) * 1e6}`,
    }));
    return [
      this.event('portfolio.opened', { portfolio, currency: 'USD', curve: CURVE }),
      this.event('holdings.stated', { portfolio, date: dayText(this.day), cash: millions(15 * size), positions }),
      this.liabilities(shape),
      this.policy(shape),
    ];
  }

  liabilities({ portfolio, size, runOffQuarters, quarterlyMillions }: BookShape): InputEvent {
    const cashflows = Array.from({ length: 200 }, (_each, quarter) => ({
      date: dayText(addMonths(this.day, 3 * (quarter + 1))),
      amount: (Number(millions(size * quarterlyMillions)) * Math.exp(-((quarter / runOffQuarters) ** 2))).toFixed(2),
    }));
    return this.event('liabilities.set', { portfolio, block: 'annuities', date: dayText(this.day), cashflows });
  }

  policy({ portfolio, size, bandYears }: BookShape, switches: object = {}): InputEvent {
    const maxQuantity = millions(50 * size);
    const universe = [
      ...BOND_YEARS.map((years) => ({ instrument: bondId(years), costBp: 1 + years / 4, lot: '100000', maxQuantity })),
      ...[10, 20, 30].map((years) => ({ swap: `${years}Y`, costBp: 3 + years / 3, lot: '100000', maxQuantity })),
    ];
    return this.event('policy.set', {
      portfolio,
      keyRates: ['2Y', '5Y', '10Y', '20Y', '30Y'],
      limits: { durationGap: 0.25, keyRateGap: bandYears, minConvexityGap: -5, minCash: millions(5 * size) },
      universe,
      staleAfterDays: 36_500,
      ...switches,
    });
  }

  /** Rates move within the day, now and then by a lot, and are drawn back so that a long run stays plausible. */
  tick(sizePct = this.uniform() < JUMP_CHANCE ? 0.6 : 0.03): InputEvent {
    this.levelPct += sizePct * (this.uniform() - 0.5) + 0.004 * (USUAL_LEVEL_PCT - this.levelPct);
    this.slopePct += 0.5 * sizePct * (this.uniform() - 0.5) + 0.004 * (USUAL_SLOPE_PCT - this.slopePct);
    return this.curve();
  }

  /** The next business day's curve, with no drift. The date stops at today's, since a later curve is refused. */
  nextClose(): InputEvent {
    const next = CALENDARS.US.following(this.day + 1);
    if (next <= dayAt(new Date().toISOString())) this.day = next;
    return this.tick(0.16);
  }

  /** Moves on a business day, and gives its curve. */
  nextCurve(): InputEvent {
    this.day = CALENDARS.US.following(this.day + 1);
    this.levelPct += 0.12 * (this.uniform() - 0.55);
    this.slopePct += 0.06 * (this.uniform() - 0.5);
    return this.curve();
  }

  /** The bond that the desk trades today, and how much. */
  order(): { instrument: string; quantity: string } {
    const thousands = 50 * Math.ceil(10 * this.uniform());
    return {
      instrument: bondId(Math.ceil(10 * this.uniform())),
      quantity: `${this.uniform() < 0.5 ? '-' : ''}${thousands}000`,
    };
  }

  trade(fields: object): InputEvent {
    return this.event('trade.booked', {
      portfolio: PORTFOLIO,
      tradeId: `T-${this.count}`,
      tradeDate: dayText(this.day),
      ...fields,
    });
  }

  private curve(): InputEvent {
    const points = PILLAR_YEARS.map((years) => ({
      tenor: years < 1 ? `${12 * years}M` : `${years}Y`,
      ratePct: Number((this.levelPct - this.slopePct * Math.exp(-years / 6)).toFixed(2)),
    }));
    return this.event('curve.published', {
      curve: CURVE,
      currency: 'USD',
      date: dayText(this.day),
      kind: 'par',
      points,
    });
  }
}
