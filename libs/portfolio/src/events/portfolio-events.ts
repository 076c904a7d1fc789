import {
  canonicalJson,
  currencyField,
  decimalField,
  didYouMean,
  idField,
  listField,
  record,
  Refusal,
  shown,
} from '#basics';
import { dayField } from '#market';
import { NO_CHANGE } from '../change.js';
import type { Ledger } from '../ledger.js';
import { instrumentFor, portfolioIn, refuseUnlessWhole, resolved } from '../lookups.js';
import { policySchema } from '../policy.js';
import { refuseOtherCurrency } from './curve-events.js';
import { eventKind, refuseIfAhead } from './event-kind.js';
import { markUsed } from './instrument-events.js';

const MOST_POSITIONS = 200_000;
const CURVE_ROLES = ['curve', 'liabilityCurve', 'swapCurve'] as const;

export const portfolioOpened = eventKind({
  schema: record({
    portfolio: idField,
    currency: currencyField,
    curve: idField,
    liabilityCurve: idField.optional(),
    swapCurve: idField.optional(),
  }).transform((data) => ({
    ...data,
    liabilityCurve: data.liabilityCurve ?? data.curve,
    swapCurve: data.swapCurve ?? data.curve,
  })),
  decide(ledger, terms) {
    const known = ledger.portfolios.get(terms.portfolio);
    if (known && canonicalJson(known.terms) !== canonicalJson(terms)) {
      const message = `Portfolio ${shown(terms.portfolio)} is already open with another currency or curve. Use a new id.`;
      throw Refusal.at('data.portfolio', 'portfolio-exists', message);
    }
    for (const role of CURVE_ROLES) refuseOtherCurrency(ledger, terms[role], terms.currency, `data.${role}`);
  },
  evolve(ledger, terms, _stamp, edit) {
    for (const role of CURVE_ROLES) {
      edit.getOrSet(ledger.curves, terms[role], { currency: terms.currency, publications: [], changedAt: 0 });
    }
    edit.getOrSet(ledger.portfolios, terms.portfolio, {
      terms,
      statements: [],
      trades: new Map(),
      cancelled: new Map(),
      movements: [],
      oddTrades: new Map(),
      farMovements: [],
      blocks: new Map(),
      policy: undefined,
      policySetAt: 0,
      changedAt: 0,
      proposalsChangedAt: 0,
      proposals: [],
    });
    return NO_CHANGE;
  },
});

export const holdingsStated = eventKind({
  schema: record({
    portfolio: idField,
    date: dayField,
    cash: decimalField,
    positions: listField(record({ instrument: idField, quantity: decimalField }), 0, MOST_POSITIONS),
  }),
  decide(ledger, data, stamp) {
    const portfolio = portfolioIn(ledger, data.portfolio, 'data.portfolio');
    refuseIfAhead(data.date, stamp);
    data.positions.forEach(({ instrument, quantity }, index) => {
      const known = instrumentFor(ledger, portfolio, instrument, `data.positions[${index}].instrument`);
      refuseUnlessWhole(known, quantity, `data.positions[${index}].quantity`);
    });
  },
  evolve(ledger, { portfolio, date, cash, positions }, { position }, edit) {
    for (const { instrument } of positions) markUsed(ledger, instrument, edit);
    edit.insertDated(portfolioIn(ledger, portfolio).statements, {
      date,
      position,
      cash,
      positions,
      absorbed: undefined,
    });
    return { kind: 'statement', portfolio };
  },
});

export const cashMoved = eventKind({
  schema: record({ portfolio: idField, date: dayField, amount: decimalField }),
  decide(ledger, { portfolio }) {
    portfolioIn(ledger, portfolio, 'data.portfolio');
  },
  evolve(ledger, { portfolio, date, amount }, { position }, edit) {
    const movement = { date, position, amount };
    edit.push(portfolioIn(ledger, portfolio).movements, movement);
    return { kind: 'movement', portfolio, movement };
  },
});

/** A misspelt sector would leave its holdings at a beta of 1. */
function refuseUnknownSectors({ instruments }: Ledger, betas: readonly { sector?: string | undefined }[]): void {
  if (betas.every(({ sector }) => sector === undefined)) return;
  const known = new Set([...instruments.values()].flatMap(({ terms }) => ('sector' in terms && terms.sector) || []));
  betas.forEach(({ sector }, index) => {
    if (sector === undefined || known.has(sector)) return;
    const message = `No instrument has the sector ${shown(sector)}.${didYouMean(sector, known)} Define one first, or leave this beta out.`;
    throw Refusal.at(`data.yieldBetas[${index}].sector`, 'invalid-field', message);
  });
}

export const policySet = eventKind({
  schema: policySchema,
  decide(ledger, policy) {
    const portfolio = portfolioIn(ledger, policy.portfolio, 'data.portfolio');
    policy.universe.forEach(({ instrument, costPerContract, lot }, index) => {
      if (instrument === undefined) return;
      const path = `data.universe[${index}]`;
      const known = instrumentFor(ledger, portfolio, instrument, `${path}.instrument`);
      refuseUnlessWhole(known, lot, `${path}.lot`);
      const needed = resolved(known).contract ? 'costPerContract' : 'costBp';
      if ((needed === 'costBp') === (costPerContract === undefined)) return;
      throw Refusal.at(
        `${path}.${needed}`,
        'wrong-kind',
        `The cost of trading ${shown(instrument)} is given as ${needed}.`,
      );
    });
    policy.yieldBetas.forEach(({ instrument }, index) => {
      if (instrument !== undefined)
        instrumentFor(ledger, portfolio, instrument, `data.yieldBetas[${index}].instrument`);
    });
    refuseUnknownSectors(ledger, policy.yieldBetas);
  },
  evolve(ledger, policy, _stamp, edit) {
    for (const { instrument } of policy.universe) if (instrument !== undefined) markUsed(ledger, instrument, edit);
    edit.assign(portfolioIn(ledger, policy.portfolio), 'policy', policy);
    return { kind: 'policy', portfolio: policy.portfolio };
  },
});
