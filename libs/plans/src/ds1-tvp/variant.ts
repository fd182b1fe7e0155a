import type { Variant } from '../ds1-volume/plan.js';

const LATER_YEARS_PERCENT: Partial<Record<number, number>> = { 2: 5, 3: 10, 5: 15 };

export const TVP: Variant = {
  name: 'ds1-tvp',
  // 5.6.14(A), (D)
  terms: [1, 2, 3, 5],
  leastCommitment: 2,
  floorOf: () => 0,
  // 5.6.14(N)
  upgradesKeepingLevel: ['optical'],
  // 5.6.14(O)
  terminationPercents: (termYears) => ({ firstYear: 50, later: LATER_YEARS_PERCENT[termYears] ?? 0 }),
};
