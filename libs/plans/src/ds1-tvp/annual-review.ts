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
import { lowestRate, type Ds1VolumePlan } from '../ds1-volume/plan.js';
import { creditUpgrades, upgradeCredit } from '../ds1-volume/upgrade.js';
import { TVP } from './variant.js';

const MINIMUM_PERCENT = 97;
const PENALTY_MONTHS = 4;

/** 5.6.14(G): the commitment is met within an allowance of 3%. */
export function standing(account: Account, plan: Ds1VolumePlan): Standing {
  const sals = account.unitsOn(plan);
  const commitment = plan.commitment - upgradeCredit(plan, sals);
  return { counted: sals, minimum: wholePercentOf(commitment, MINIMUM_PERCENT), ceiling: commitment };
}

/** 5.6.14(I): four months at the lowest rate for each SAL. */
const penalty = (kind: Charge['kind'], rate: Price, sals: number): Charge => ({
  kind,
  clause: '5.6.14(I)',
  price: forUnits(rate, sals),
  amount: rate.total.times(sals).times(PENALTY_MONTHS),
  working: `${rate.formula} x ${counted(sals, 'SAL')} x ${PENALTY_MONTHS} months`,
  details: { units: sals, months: PENALTY_MONTHS },
});

export function review(account: Account, plan: Ds1VolumePlan): void {
  const rateOfYesterday = lowestRate(account, plan);
  const figures = standing(account, plan);
  const verdict = verdictOf(figures);
  creditUpgrades(account, plan, figures.counted);
  const isInAllowance = verdict === 'met' && figures.counted < plan.commitment;
  postAnnualReview(account, plan, {
    clause: '5.6.14(G)',
    verdict,
    standing: figures,
    readings: isInAllowance ? ['whole-quantities', 'allowance-holds'] : ['whole-quantities'],
  });
  if (verdict === 'shortfall') {
    const charge = penalty('shortfall-penalty', rateOfYesterday, figures.minimum - figures.counted);
    account.journal.charge(aboutPlan(plan), { ...charge, readings: ['whole-quantities'] });
    // 5.6.14(E): once a penalty is assessed, the count in service is the commitment.
    plan.commitment = figures.counted;
    postPlanChange(account, plan, 'shortfall', '5.6.14(E)');
  }
  openWindow(account, plan, verdict, figures.counted);
}

/** 5.6.14(G): growth that the customer neither commits to nor converts is added to the commitment. */
export function absorbGrowth(account: Account, plan: Ds1VolumePlan, window: ReviewWindow): void {
  const sals = countedAfterMoves(window);
  if (window.verdict !== 'over' || sals <= plan.commitment) return;
  plan.commitment = sals;
  postPlanChange(account, plan, 'growth', '5.6.14(G)');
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
    windowForDecrease(plan);
    account.journal.charge(aboutPlan(plan), penalty('commitment-reduction', lowestRate(account, plan), decrease));
  }
  postPlanChange(account, plan, acceptCommitment(plan, commitment), decrease > 0 ? '5.6.14(G)' : '5.6.14(E)');
}
