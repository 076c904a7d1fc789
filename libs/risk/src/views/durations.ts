import { z } from 'zod';
import { parallelShift } from '#market';
import { surplusOf } from '../balance-sheet.js';
import { perUnitOf } from '../exposure.js';
import { assetProfile, liabilityProfile, type RateProfile } from '../profile.js';
import { revalue } from '../revaluation.js';
import { ratio, view } from './view.js';

const momentsSchema = z.object({ d1: ratio, d2: ratio, d3: ratio });
const sideSchema = momentsSchema.extend({ value: z.number(), mSquared: ratio.describe('D2 less the square of D1') });
const partSchema = z.object({ value: z.number(), duration: ratio });

function momentsOf(profile: RateProfile, value: number): z.output<typeof momentsSchema> {
  const moment = (order: 1 | 2 | 3) => perUnitOf(profile.dollarMoment(order), value);
  return { d1: moment(1), d2: moment(2), d3: moment(3) };
}

function sideOf(profile: RateProfile, value: number): z.output<typeof sideSchema> {
  const { d1, d2, d3 } = momentsOf(profile, value);
  return { value, d1, d2, d3, mSquared: d1 === null || d2 === null ? null : d2 - d1 ** 2 };
}

export const durationsView = view({
  summary: 'D1, D2, D3 and M², surplus duration, basis risk, and Asset I and II',
  options: {},
  figures: {
    assets: sideSchema,
    liabilities: sideSchema,
    gap: momentsSchema,
    surplus: z.number(),
    surplusDuration: ratio,
    basisRiskPct: ratio.describe('The share of the surplus lost to +100 bp, to first order. Null with no surplus'),
    revaluedBasisRiskPct: ratio.describe('The same by full revaluation'),
    immunizingDuration: ratio.describe("The assets' duration at which the duration gap is zero"),
    assetI: partSchema.describe('The assets that back the liabilities, matched to them as far as they reach'),
    assetII: partSchema.describe('The rest, with the duration that is left over'),
  },
  compute({ valuation }) {
    const { assets, liabilities } = valuation.sheet;
    const [held, owed] = [assetProfile(valuation), liabilityProfile(valuation)];
    const surplus = surplusOf(valuation.sheet);
    const surplusDuration = perUnitOf(assets.dollarDuration - liabilities.dollarDuration, surplus);
    const lost = surplus - revalue(valuation, parallelShift(100)).surplus;
    const isFunded = surplus > 0;
    const backing = isFunded ? liabilities : assets;
    const message =
      'The liabilities are worth as much as the assets or more, so there is no Asset II and no surplus to lose a share of.';
    return {
      assets: sideOf(held, assets.value),
      liabilities: sideOf(owed, liabilities.value),
      gap: momentsOf(held.add(owed, -1), assets.value),
      surplus,
      surplusDuration,
      basisRiskPct: isFunded ? surplusDuration : null,
      revaluedBasisRiskPct: isFunded ? perUnitOf(100 * lost, surplus) : null,
      immunizingDuration: perUnitOf(liabilities.dollarDuration, assets.value),
      assetI: { value: backing.value, duration: perUnitOf(backing.dollarDuration, backing.value) },
      assetII: isFunded ? { value: surplus, duration: surplusDuration } : { value: 0, duration: null },
      warnings: isFunded ? [] : [{ code: 'no-surplus', message }],
    };
  },
});
