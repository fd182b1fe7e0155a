import { deny, runningMinimumPeriods, type PlanRules } from '#engine';
import { checkMadeOf, checkPriceable } from '../common/membership.js';
import { checkTermOffered } from '../common/term.js';
import { ETTVP } from '../ds1-ettvp/variant.js';
import { TVP } from '../ds1-tvp/variant.js';
import { rateBasis, type Ds1VolumePlan, type Variant } from './plan.js';
import { cancel, noteRateIncrease, terminationCharge, waiverEarned } from './termination.js';
import { enroll, increaseTerm, renew, type Change } from './terms.js';
import { reviewUpgrade } from './upgrade.js';

const VARIANTS = [TVP, ETTVP];

function changeTo(from: Variant, termYears: number): Change {
  checkTermOffered(
    termYears,
    VARIANTS.flatMap(({ terms }) => terms),
  );
  return { from, to: VARIANTS.find(({ terms }) => terms.includes(termYears)) ?? from };
}

/** The rules of 5.6.14 that both of its plans follow. Each adds its own review. */
export const ds1VolumeRules = (variant: Variant): Omit<PlanRules<Ds1VolumePlan>, 'appointments'> => ({
  name: variant.name,
  clause: '5.6.14',
  leavesFirst: ['circuit.upgraded'],
  rateBasis,
  enroll: (account, event) => enroll(account, event, variant),
  cancel: (account, plan, event) => cancel(account, plan, event, variant),
  owedOnCancelling: (account, plan, { multiplexing }) => [
    { charge: terminationCharge(account, plan, variant, multiplexing), times: 1 },
  ],
  increaseTerm: (account, plan, event) => increaseTerm(account, plan, event, changeTo(variant, event.termYears)),
  renew: (account, plan, event) => renew(account, plan, event, changeTo(variant, event.termYears)),
  ratesPublished: noteRateIncrease,
  waiverEarned: (account, plan) => waiverEarned(account, plan, variant),
  reviewUpgrade: (account, plan, circuit, upgrade) => reviewUpgrade(account, plan, circuit, upgrade, variant),
  checkChange: checkPriceable,
  checkJoin(account, plan, { shape }): void {
    checkMadeOf(plan, shape, 'ds1', 'sal');
    checkPriceable(account, plan, shape);
  },
  // 5.6.14(H): a circuit cannot be moved off inside its minimum period. Only an ETTVP imposes one, but both plans check
  // it, because the period goes on if the ETTVP is renewed as a TVP.
  checkMoveOff(account, plan, circuit): void {
    const period = runningMinimumPeriods(account, circuit).find(({ planId }) => planId === plan.id);
    if (period !== undefined)
      deny('minimum-period', `Circuit ${circuit.id} must stay on the plan until ${period.endsOn}`);
  },
});
