import type { Solvency2Terms } from '#portfolio';

/** Regulation 2015/35, Articles 166 and 167: the change in each maturity's rate, in percent of that rate. */
export const SHOCKS_2016 = {
  years: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 90],
  upPct: [70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20],
  downPct: [75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20],
};

// Regulation 2026/269, for 1 to 50 years. They come from public transcriptions, not from the Official Journal.
const UP_PCT = [
  61, 53, 49, 46, 45, 41, 37, 34, 32, 30, 30, 30, 30, 29, 28, 28, 27, 26, 26, 25, 25, 24, 24, 23, 22, 22, 21, 21, 20,
  20, 20, 20, 20, 20, 20, 20, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21, 21,
];
const UP_BP = [
  214, 186, 172, 161, 158, 144, 130, 119, 112, 105, 105, 105, 105, 102, 98, 98, 95, 91, 91, 88, 87, 85, 82, 80, 78, 76,
  74, 72, 70, 69, 70, 71, 71, 71, 71, 72, 72, 72, 73, 73, 74, 74, 75, 75, 75, 75, 75, 74, 74, 73,
];
const DOWN_PCT = [
  58, 51, 44, 40, 40, 38, 37, 38, 39, 40, 41, 42, 43, 44, 45, 47, 48, 49, 49, 50, 49, 50, 51, 51, 52, 52, 53, 53, 53,
  53, 53, 53, 54, 54, 54, 54, 55, 55, 56, 57, 57, 58, 59, 61, 62, 62, 63, 64, 64, 65,
];
const DOWN_BP = [
  116, 99, 83, 74, 71, 67, 63, 62, 61, 61, 60, 60, 59, 58, 57, 56, 55, 54, 52, 50, 49, 49, 48, 48, 47, 46, 45, 44, 42,
  41, 40, 39, 37, 36, 35, 34, 33, 32, 31, 30, 29, 28, 27, 26, 25, 23, 22, 21, 19, 18,
];

/** Past 50 years the add-on is gone by 60, while the percentage moves to 20 at 90. */
const pctAtSixty = (byYear: readonly number[]): number => byYear.at(-1)! + (20 - byYear.at(-1)!) / 4;

export const PARAMETERS_2027 = {
  shocks: [
    ...UP_PCT.map((upPct, index) => ({
      years: index + 1,
      upPct,
      upBp: UP_BP[index]!,
      downPct: DOWN_PCT[index]!,
      downBp: DOWN_BP[index]!,
    })),
    { years: 60, upPct: pctAtSixty(UP_PCT), upBp: 0, downPct: pctAtSixty(DOWN_PCT), downBp: 0 },
    { years: 90, upPct: 20, upBp: 0, downPct: 20, downBp: 0 },
  ],
  floors: [
    { years: 7, ratePct: -1.25 },
    { years: 20, ratePct: -0.893 },
  ],
  ufrShiftBp: 15,
  confirmed: false,
} satisfies Solvency2Terms;
