import { annuitants } from './annuitants.js';
import { bankOfEngland } from './bank-of-england.js';
import { ecbObservations, ecbPortal } from './ecb.js';
import { eiopa, eiopaVectors } from './eiopa.js';
import { eurex } from './eurex.js';
import { federalReserve } from './federal-reserve.js';
import { fedInvest } from './fedinvest.js';
import { holdings } from './holdings.js';
import type { Layout } from './layout.js';
import { liabilities } from './liabilities.js';
import { mortalityTable } from './mortality.js';
import { longCurve, transposedCurve, wideCurve } from './own-curve.js';
import { bondList, priceList } from './securities.js';
import { trades } from './trades.js';
import { claimsTriangle } from './triangle.js';
import { usTreasury } from './us-treasury.js';

/** The first that fits a row is taken, so the more particular come first. */
export const LAYOUTS: readonly Layout[] = [
  usTreasury,
  federalReserve,
  ecbPortal,
  ecbObservations,
  bankOfEngland,
  eiopa,
  eiopaVectors,
  fedInvest,
  eurex,
  claimsTriangle,
  mortalityTable,
  annuitants,
  trades,
  holdings,
  priceList,
  bondList,
  longCurve,
  wideCurve,
  transposedCurve,
  liabilities,
];

/** In a publisher's workbook, the sheet that is read unless another is chosen. */
export const USUAL_SHEET = /^(RFR_spot_no_VA|SW_Qb_no_VA|\d\. +(\w+ )?spot curve)$/i;
