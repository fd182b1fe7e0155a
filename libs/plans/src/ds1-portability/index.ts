import { deny, type Appointment, type PlanRules } from '#engine';
import { endPlan } from '../common/term.js';
import { ACCESS_SERVICE } from '../month-to-month/rates.js';
import { cancel, changeCommitment, enroll, terminationCharge } from './commitment.js';
import { chargeUncuredOverage, review, standing } from './monthly-review.js';
import type { Portability } from './plan.js';

const CLAUSE = '2.11.1.1(D)';

/** The plan ends at expiry, with no grace. An overage from its last review is still charged after that. */
function appointments(plan: Portability): Appointment[] {
  const due: Appointment[] = [];
  if (plan.status === 'active') {
    due.push({ kind: 'review', on: plan.nextReviewOn, keep: (account) => review(account, plan) });
    due.push({ kind: 'expiry', on: plan.termEnd, keep: (account) => endPlan(account, plan, 'expired', CLAUSE) });
  }
  if (plan.overage !== null)
    due.push({ kind: 'charge', on: plan.overage.dueOn, keep: (account) => chargeUncuredOverage(account, plan) });
  return due;
}

/** The DS1 OPP Portability Commitment. It holds no circuits: it counts those on the account's OPPs. */
export const ds1Portability: PlanRules<Portability> = {
  name: 'ds1-portability',
  clause: CLAUSE,
  rateBasis: () => ACCESS_SERVICE,
  appointments,
  standing,
  enroll,
  changeCommitment,
  cancel,
  owedOnCancelling: (account, plan) => [{ charge: terminationCharge(account, plan), times: 1 }],
  checkJoin: () => deny('plan-closed', 'A Portability Commitment holds no circuits; put the circuit on an OPP'),
};
