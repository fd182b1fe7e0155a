import type { EventOf } from '#contract';
import { aboutPlan, counted, deny, type Account, type Charge, type Standing } from '#engine';
import { acceptCommitment, checkCommitment } from '../common/commitment.js';
import { postAnnualReview, verdictOf } from '../common/review.js';
import { postPlanChange } from '../common/term.js';
import { lowestRate, type Ds1VolumePlan } from '../ds1-volume/plan.js';
import { creditUpgrades, upgradeCredit } from '../ds1-volume/upgrade.js';
import { ETTVP, ninetyPercentOf } from './variant.js';

const PENALTY_MONTHS = 6;

/** 5.6.14(G): there is no allowance, and FiberConnect counts as the DS1s that it carries. */
export function standing(account: Account, plan: Ds1VolumePlan): Standing {
  const count = account.unitsOn(plan) + account.total((circuit) => circuit.traits?.ds1Equivalents ?? 0);
  return { counted: count, minimum: plan.commitment - upgradeCredit(plan, count), ceiling: null };
}

/** 5.6.14(I): six months at the average rate, unrounded, for each SAL short. With no SALs, at the lowest rate. */
function shortfallPenalty(account: Account, plan: Ds1VolumePlan, salsShort: number): Charge {
  const sals = account.unitsOn(plan);
  const price = sals > 0 ? account.mrcOf(plan) : lowestRate(account, plan);
  const rate = sals > 0 ? `${price.formula} / ${counted(sals, 'SAL')}` : price.formula;
  return {
    kind: 'shortfall-penalty',
    clause: '5.6.14(I)',
    price,
    amount: price.total.times(salsShort).times(PENALTY_MONTHS).div(Math.max(sals, 1)),
    working: `${rate} x ${counted(salsShort, 'SAL')} short x ${PENALTY_MONTHS} months`,
    details: { units: salsShort, months: PENALTY_MONTHS },
  };
}

export function review(account: Account, plan: Ds1VolumePlan): void {
  const figures = standing(account, plan);
  const verdict = verdictOf(figures);
  const sals = account.unitsOn(plan);
  // Priced first, at the level that held the day before.
  const penalty =
    verdict === 'shortfall' ? shortfallPenalty(account, plan, figures.minimum - figures.counted) : undefined;
  creditUpgrades(account, plan, figures.counted);
  postAnnualReview(account, plan, {
    clause: '5.6.14(G)',
    verdict,
    standing: figures,
    figures: { sals, fiberConnectEquivalents: figures.counted - sals, floor: plan.floor },
    readings: [],
  });
  if (penalty !== undefined) account.journal.charge(aboutPlan(plan), penalty);

  // 5.6.14(G): met or not, the commitment is reset.
  const commitment = Math.max(plan.floor, ninetyPercentOf(sals));
  if (commitment === plan.commitment) return;
  plan.commitment = commitment;
  postPlanChange(account, plan, 'yearly-reset', '5.6.14(G)', ['ettvp-floor', 'whole-quantities']);
}

/** 5.6.14(E): the customer may only increase it. */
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
