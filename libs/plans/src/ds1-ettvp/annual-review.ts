import type { EventOf } from '#contract';
import { aboutPlan, counted, deny, type Account, type Charge, type Standing } from '#engine';
import { Fraction } from '#money';
import { acceptCommitment, checkCommitment } from '../common/commitment.js';
import { postAnnualReview, verdictOf } from '../common/review.js';
import { postPlanChange } from '../common/term.js';
import { describeLowestRate, lowestRate, type Ds1VolumePlan } from '../ds1-volume/plan.js';
import { creditUpgrades, upgradeCredit, upgradeSteps } from '../ds1-volume/upgrade.js';
import { ETTVP, ninetyPercentOf } from './variant.js';

const PENALTY_MONTHS = 6;

/**
 * 5.6.14(G): an ETTVP has no allowance below its commitment, and a FiberConnect circuit counts as the DS1s that it
 * carries.
 */
export function standing(account: Account, plan: Ds1VolumePlan): Standing {
  const count = account.unitsOn(plan) + account.total((circuit) => circuit.traits?.ds1Equivalents ?? 0);
  return { counted: count, minimum: plan.commitment - upgradeCredit(plan, count), ceiling: null };
}

/**
 * 5.6.14(I): the penalty is the average MRC of a SAL x the shortfall x 6 months. A plan with no SALs has no average, so
 * the lowest rate is used.
 */
function shortfallPenalty(account: Account, plan: Ds1VolumePlan, { minimum, counted: count }: Standing): Charge {
  const salsShort = minimum - count;
  const sals = account.unitsOn(plan);
  const price = sals > 0 ? account.mrcOf(plan) : lowestRate(account, plan);
  const averageMrc = Fraction.of(price.total).dividedBy(Math.max(sals, 1));
  const rate = sals > 0 ? `${price.formula} / ${counted(sals, 'SAL')}` : price.formula;
  return {
    kind: 'shortfall-penalty',
    clause: '5.6.14(I)',
    price,
    amount: averageMrc.times(salsShort).times(PENALTY_MONTHS).toMoney(),
    working: `${rate} x ${counted(salsShort, 'SAL')} short x ${PENALTY_MONTHS} months`,
    steps: [
      `${minimum} committed - ${count} counted = ${counted(salsShort, 'SAL')} short.`,
      sals > 0 ? "The rate is the average of the plan's SALs, unrounded." : describeLowestRate(account, plan, price),
    ],
    details: { units: salsShort, months: PENALTY_MONTHS },
  };
}

export function review(account: Account, plan: Ds1VolumePlan): void {
  const figures = standing(account, plan);
  const verdict = verdictOf(figures);
  const sals = account.unitsOn(plan);
  // The penalty is priced before upgrades are credited, because their credit can change the level and so the rates.
  const penalty = verdict === 'shortfall' ? shortfallPenalty(account, plan, figures) : undefined;
  const upgrades = upgradeSteps(plan, figures.counted);
  creditUpgrades(account, plan, figures.counted);
  // 5.6.14(G): every review resets the commitment, whatever its verdict.
  const commitment = Math.max(plan.floor, ninetyPercentOf(sals));
  const equivalents = figures.counted - sals;
  const count =
    equivalents === 0
      ? counted(sals, 'SAL')
      : `${counted(sals, 'SAL')} + ${counted(equivalents, 'FiberConnect equivalent')} = ${figures.counted}`;
  postAnnualReview(account, plan, {
    clause: '5.6.14(G)',
    verdict,
    standing: figures,
    figures: { sals, fiberConnectEquivalents: equivalents, floor: plan.floor },
    working: `${verdict}: ${count} counted; a commitment of ${plan.commitment} has no allowance`,
    steps: [
      ...upgrades,
      `The next commitment is ${commitment}, the higher of the floor, ` +
        `${plan.floor}, and 90% of ${counted(sals, 'SAL')}, ${ninetyPercentOf(sals)}.`,
    ],
    readings: [],
  });
  if (penalty !== undefined) account.journal.charge(aboutPlan(plan), penalty);
  if (commitment === plan.commitment) return;
  plan.commitment = commitment;
  postPlanChange(account, plan, 'yearly-reset', '5.6.14(G)', ['ettvp-floor', 'whole-quantities']);
}

/** 5.6.14(E): the customer may raise an ETTVP's commitment, but never lower it. */
export function changeCommitment(
  account: Account,
  plan: Ds1VolumePlan,
  { commitment }: EventOf<'commitment.changed'>,
): void {
  checkCommitment(commitment, ETTVP.leastCommitment);
  if (commitment < plan.commitment)
    deny('decrease-not-allowed', `An ETTVP's commitment of ${plan.commitment} cannot be lowered`);
  postPlanChange(account, plan, acceptCommitment(plan, commitment), '5.6.14(E)');
}
