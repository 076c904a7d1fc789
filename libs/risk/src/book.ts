import { type Decimal, invariant, lastWhile, Refusal, roundToMinorUnit, shown } from '#basics';
import { type Day, dayText, type Shift, type Tenor } from '#market';
import {
  type Change,
  DEFAULT_KEY_RATES,
  Holdings,
  instrumentIn,
  type Ledger,
  type Portfolio,
  portfolioIn,
  resolved,
  standingLiabilities,
  type StandingFlows,
  type Trade,
} from '#portfolio';
import { AssetLadders } from './asset-ladders.js';
import type { BalanceSheet } from './balance-sheet.js';
import { type Entitlements, entitlementsOf } from './entitlements.js';
import { ExposureSum } from './exposure.js';
import { anchorOf } from './ladder.js';
import { LiabilityLadder } from './liability-ladder.js';
import { type CurveRole, Market, type Supposed } from './market.js';
import { oddFactWarnings } from './odd-facts.js';
import type { PostedHolding } from './posted-holding.js';
import type { Heading, Warning } from './report.js';
import { measuresOf } from './measures.js';
import { IncompleteBook } from './unpriced.js';
import { balanceWarnings, liabilityWarnings, olderCurveWarnings, summarized } from './warnings.js';

// Coupons are not rounded to the minor unit, but beyond this their sum is only the noise of binary fractions.
const DERIVED_CASH_PLACES = 6;

/** A portfolio valued on its valuation date. It is valid until the ledger next changes. */
export interface Valuation {
  heading: Heading;
  portfolio: Portfolio;
  market: Market;
  holdings: Holdings;
  postings: ReadonlyMap<string, PostedHolding>;
  liabilityFlows: readonly StandingFlows[];
  keyRates: readonly Tenor[];
  keyDays: readonly Day[];
  cash: Decimal;
  sheet: BalanceSheet;
  warnings: Warning[];
  valueUnder: (shift: Shift) => { assets: number; liabilities: number };
}

/** One portfolio's risk projection. Told of each change to the ledger, it redoes only what that change affects. */
export class Book {
  private readonly portfolio: Portfolio;
  private holdings: Holdings | undefined;
  private assets: AssetLadders | undefined;
  private liabilities: LiabilityLadder | undefined;
  /** Finding these takes a pass over every trade, so they are kept until the statement's trades or their bonds change. */
  private entitlements: Entitlements | undefined;
  private latest: Omit<Valuation, 'heading'> | undefined;

  constructor(
    private readonly ledger: Ledger,
    portfolio: string,
    private asOf = Infinity,
    private supposed?: Supposed,
  ) {
    this.portfolio = portfolioIn(ledger, portfolio);
  }

  /** Call it straight after each event is folded. */
  notice(change: Change): void {
    const { terms } = this.portfolio;
    if ('portfolio' in change && change.portfolio !== terms.portfolio) return;
    if (change.kind === 'terms' && this.entitlements?.bonds.has(change.instrument))
      this.entitlements = this.latest = undefined;
    if ('instrument' in change && !this.reliesOn(change.instrument)) return;
    switch (change.kind) {
      case 'none':
      case 'proposal':
        return;
      case 'curve':
        if (![terms.curve, terms.swapCurve, terms.liabilityCurve].includes(change.curve)) return;
        if (change.curve === terms.curve) this.assets?.retie(change.retiesFrom);
        if (change.curve === terms.swapCurve) this.assets?.touchFloating();
        if (change.curve === terms.liabilityCurve && this.liabilities?.followsRates) this.liabilities = undefined;
        break;
      case 'fixing':
      case 'volatility':
        if (change.currency !== terms.currency) return;
        this.assets?.touchFloating();
        break;
      case 'quote':
        this.assets?.touch(change.instrument);
        break;
      case 'trade':
        if (change.before) this.noticeTrade(change.before, -1);
        if (change.after) this.noticeTrade(change.after, 1);
        break;
      case 'movement':
        this.holdings?.addMovement(change.movement);
        break;
      case 'terms':
      case 'statement':
        this.holdings = this.assets = this.liabilities = this.entitlements = undefined;
        break;
      case 'liabilities':
        this.liabilities = undefined;
        break;
      case 'policy':
        // It may have changed the yield betas, or whether future business counts.
        this.assets = this.liabilities = undefined;
        break;
    }
    this.latest = undefined;
  }

  private noticeTrade(trade: Trade, sign: 1 | -1): void {
    this.holdings?.addTrade(trade, sign);
    this.assets?.touch(trade.instrument);
    if (trade.tradeDate <= (this.holdings?.statementDay ?? Infinity)) this.entitlements = undefined;
  }

  /** It is refused with `IncompleteBook` while any holding cannot be priced. */
  valuation(): Valuation {
    const valued = (this.latest ??= this.value());
    return { heading: this.heading(valued.market), ...valued };
  }

  private heading({ today }: Market): Heading {
    const { portfolio, currency } = this.portfolio.terms;
    return { portfolio, date: dayText(today), position: this.ledger.position, currency };
  }

  /** Until the holdings are on their ladders, any instrument may matter. */
  private reliesOn(instrument: string): boolean {
    const { holdings, assets } = this;
    return !holdings || !assets || holdings.byInstrument.has(instrument) || assets.isUnderlying(instrument);
  }

  /** Moves on to a later business date of a ledger that is not changing, so that a replay redoes only what each day adds. */
  advanceTo(asOf: Day): void {
    const { ledger, portfolio, asOf: from } = this;
    invariant(asOf >= from, 'a book moves only forward');
    const isNew = ({ date }: { date: Day }) => date > from && date <= asOf;
    const held = [...(this.holdings?.byInstrument.keys() ?? [])].map((id) => instrumentIn(ledger, id));
    if (portfolio.statements.some(isNew) || held.some((record) => resolved(record, from) !== resolved(record, asOf))) {
      this.holdings = this.assets = undefined;
    }

    this.asOf = asOf;
    this.latest = this.liabilities = this.entitlements = undefined;
    for (const { instrument } of this.holdings?.advanceTo(asOf, portfolio) ?? []) this.assets?.touch(instrument);
    for (const { terms, quotes } of held) {
      if ((lastWhile(quotes, ({ date }) => date <= asOf)?.date ?? from) > from) this.assets?.touch(terms.instrument);
    }
    this.assets?.touchFloating();
    this.assets?.touchModelled();
  }

  /** Changes to another market, or with none back to the log's. Only what follows the market is posted again. */
  suppose(supposed?: Supposed): void {
    if (supposed === this.supposed) return;
    for (const each of [this.supposed, supposed]) for (const id of each?.marks?.keys() ?? []) this.assets?.touch(id);
    this.supposed = supposed;
    this.assets?.touchFloating();
    this.assets?.touchModelled();
    if (this.liabilities?.followsRates) this.liabilities = undefined;
    this.latest = undefined;
  }

  private value(): Omit<Valuation, 'heading'> {
    const { ledger, portfolio, asOf } = this;
    const market = new Market(ledger, portfolio.terms, asOf, undefined, this.supposed);
    const { today } = market;

    const holdings = (this.holdings ??= new Holdings(ledger, portfolio, asOf));
    if (!this.assets?.canReach(today, anchorOf(today))) this.assets = new AssetLadders(holdings, anchorOf(today));
    if (!this.liabilities?.holdsOn(today)) {
      this.liabilities = new LiabilityLadder(
        standingLiabilities(portfolio, holdings.statementDay, asOf),
        market,
        portfolio.terms.currency,
      );
    }
    const { assets, liabilities } = this;
    const unpriced = assets.bringTo(market);

    const keyRates = portfolio.policy?.keyRates ?? DEFAULT_KEY_RATES;
    const keyDays = market.keyDays(keyRates);
    const rolesUsed: CurveRole[] = assets.usesSwapCurve(today) ? ['swapCurve'] : [];
    const liabilityCurve = () => {
      rolesUsed.push('liabilityCurve');
      return market.curve('liabilityCurve');
    };
    const owed = liabilities.exposure(today, liabilityCurve, keyDays);
    const partWarnings = [
      ...[...assets.warnings.values()].flat(),
      ...liabilities.standing.flatMap(liabilityWarnings),
      ...olderCurveWarnings(market, portfolio.terms, rolesUsed),
      ...oddFactWarnings(ledger, portfolio, market, asOf),
      ...(this.entitlements ??= entitlementsOf(portfolio, market)).warnings,
    ];
    if (unpriced.length > 0) {
      throw new IncompleteBook({
        ...this.heading(market),
        unpriced,
        liabilities: measuresOf(owed),
        warnings: summarized(partWarnings),
      });
    }

    const received = assets.modelCash().plus(assets.paidThrough(today).toFixed(DERIVED_CASH_PLACES));
    const cash = holdings.bookedCash.plus(received).minus(liabilities.benefitsPaidThrough(today));
    const sheet = {
      assets: new ExposureSum(today, keyDays),
      liabilities: owed,
      cash: cash.toNumber() + 0,
      initialMargin: assets.initialMargin(today),
    };
    sheet.assets.addPresentValue(today, sheet.cash);
    assets.measure(market, keyDays, sheet.assets);
    this.refuseUnlessFinite(sheet);

    const roundedCash = roundToMinorUnit(cash, portfolio.terms.currency);
    const warnings = summarized([
      ...partWarnings,
      ...balanceWarnings(roundedCash, sheet, holdings.statementDay, today),
    ]);
    const [postings, liabilityFlows] = [assets.posted, liabilities.standing];
    const valueUnder = (shift: Shift) => ({
      assets: sheet.cash + assets.valueUnder(market, shift),
      liabilities: liabilities.valueUnder(market, shift),
    });
    return {
      portfolio,
      market,
      holdings,
      postings,
      liabilityFlows,
      keyRates,
      keyDays,
      cash,
      sheet,
      warnings,
      valueUnder,
    };
  }

  private refuseUnlessFinite({ assets, liabilities }: BalanceSheet): void {
    if (Number.isFinite(assets.dollarConvexity - liabilities.dollarConvexity)) return;
    const message = `The value of ${shown(this.portfolio.terms.portfolio)} overflows. Check its latest curves and quotes.`;
    throw new Refusal('invalid', 'value-overflow', message);
  }
}
