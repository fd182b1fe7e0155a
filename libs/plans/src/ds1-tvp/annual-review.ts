import type { EventOf } from '#contract';
import { aboutPlan, counted, forUnits, type Account, type Charge, type Price, type Standing } from '#engine';
import { wholePercentOf } from '#money';
import { acceptCommitment, checkCommitment } from '../common/commitment.js';
import {
  countedAfterMoves,
  openWindow,
  postAnnualReview,
  verdictOf,
  windowForDecrease,
  type ReviewWindow,
} from '../common/review.js';
import { postPlanChange } from '../common/term.js';
import { describeLowestRate, lowestRate, type Ds1VolumePlan } from '../ds1-volume/plan.js';
import { creditUpgrades, upgradeCredit, upgradeSteps } from '../ds1-volume/upgrade.js';
import { TVP } from './variant.js';

const MINIMUM_PERCENT = 97;
const PENALTY_MONTHS = 4;

/** 5.6.14(G): the commitment is met within an allowance of 3%. */
export function standing(account: Account, plan: Ds1VolumePlan): Standing {
  const sals = account.unitsOn(plan);
  const commitment = plan.commitment - upgradeCredit(plan, sals);
  return { counted: sals, minimum: wholePercentOf(commitment, MINIMUM_PERCENT), ceiling: commitment };
}

/** 5.6.14(I): the penalty is the lowest rate x the SALs short, or given up, x 4 months. */
const penalty = (kind: Charge['kind'], rate: Price, sals: number, steps: string[]): Charge => ({
  kind,
  clause: '5.6.14(I)',
  price: forUnits(rate, sals),
  amount: rate.total.times(sals).times(PENALTY_MONTHS),
  working: `${rate.formula} x ${counted(sals, 'SAL')} x ${PENALTY_MONTHS} months`,
  steps,
  details: { units: sals, months: PENALTY_MONTHS },
});

export function review(account: Account, plan: Ds1VolumePlan): void {
  // The rate is taken before upgrades are credited, because their credit can change the level and so the rates.
  const rate = lowestRate(account, plan);
  const figures = standing(account, plan);
  const verdict = verdictOf(figures);
  const upgrades = upgradeSteps(plan, figures.counted);
  creditUpgrades(account, plan, figures.counted);
  const isInAllowance = verdict === 'met' && figures.counted < plan.commitment;
  postAnnualReview(account, plan, {
    clause: '5.6.14(G)',
    verdict,
    standing: figures,
    working:
      `${verdict}: ${counted(figures.counted, 'SAL')} counted; ` +
      `a commitment of ${plan.commitment} calls for ${figures.minimum} (${MINIMUM_PERCENT}%) to ${plan.commitment}`,
    steps: [
      ...upgrades,
      `The minimum is ${MINIMUM_PERCENT}% of ${plan.commitment}, which rounds to ${figures.minimum}.`,
    ],
    readings: isInAllowance ? ['whole-quantities', account.reading('allowance-holds')] : ['whole-quantities'],
  });
  if (verdict === 'shortfall') {
    const salsShort = figures.minimum - figures.counted;
    const charge = penalty('shortfall-penalty', rate, salsShort, [
      `${figures.minimum} (${MINIMUM_PERCENT}% of ${plan.commitment}) - ` +
        `${figures.counted} counted = ${counted(salsShort, 'SAL')} short.`,
      describeLowestRate(account, plan, rate),
    ]);
    account.journal.charge(aboutPlan(plan), { ...charge, readings: ['whole-quantities'] });
    // 5.6.14(E): once a penalty is assessed, the count in service is the commitment.
    plan.commitment = figures.counted;
    postPlanChange(account, plan, 'shortfall', '5.6.14(E)');
  }
  openWindow(account, plan, verdict, figures.counted);
}

/**
 * 5.6.14(G): if the customer does not answer an `over` verdict, the commitment rises to the count, less the SALs that
 * were moved off the plan during the window.
 */
function absorbGrowth(account: Account, plan: Ds1VolumePlan, window: ReviewWindow): void {
  const sals = countedAfterMoves(window);
  if (sals <= plan.commitment) return;
  plan.commitment = sals;
  postPlanChange(account, plan, 'growth', '5.6.14(G)', window.readings);
}

/**
 * 5.6.14(G): the customer met the commitment only through the allowance, and did not answer. [allowance-holds] The
 * commitment stays. [allowance-resets] It falls to the count.
 */
function settleAllowance(account: Account, plan: Ds1VolumePlan, window: ReviewWindow): void {
  const reading = account.reading('allowance-holds');
  if (reading === 'allowance-holds') return;
  plan.commitment = window.counted;
  postPlanChange(account, plan, 'shortfall', '5.6.14(G)', [reading, ...window.readings]);
}

/** Acts on a window that has ended without an answer. */
export function followSilence(account: Account, plan: Ds1VolumePlan, window: ReviewWindow): void {
  if (window.verdict === 'over') absorbGrowth(account, plan, window);
  else if (window.verdict === 'met' && window.counted < plan.commitment) settleAllowance(account, plan, window);
}

/** 5.6.14(E), (G): an increase is free at any time; a decrease needs the window, and pays the penalty. */
export function changeCommitment(
  account: Account,
  plan: Ds1VolumePlan,
  { commitment }: EventOf<'commitment.changed'>,
): void {
  checkCommitment(commitment, TVP.leastCommitment);
  const decrease = plan.commitment - commitment;
  if (decrease > 0) {
    const { readings } = windowForDecrease(plan);
    const rate = lowestRate(account, plan);
    const charge = penalty('commitment-reduction', rate, decrease, [
      `The commitment falls from ${plan.commitment} to ${commitment}, by ${counted(decrease, 'SAL')}.`,
      describeLowestRate(account, plan, rate),
    ]);
    account.journal.charge(aboutPlan(plan), { ...charge, readings });
  }
  postPlanChange(account, plan, acceptCommitment(plan, commitment), decrease > 0 ? '5.6.14(G)' : '5.6.14(E)');
}
