import { addMonths } from '#calendar';
import { deny, type Account, type Circuit } from '#engine';
import { canPrice, checkMadeOf, checkPriceable, isMadeOf } from '../common/membership.js';
import { addToCounts, monthsSinceReview } from './monthly-counts.js';
import type { Ds3Plan } from './plan.js';

const MINIMUM_MONTHS = 12;

const coversAcna = ({ acnas }: Ds3Plan, { acna }: Circuit): boolean =>
  acnas.length === 0 || (acna !== undefined && acnas.includes(acna));

/** 5.6.19(A)(2), (D): every eligible DS3 under the plan's ACNAs is on it, without being asked. */
export const claims = (account: Account, plan: Ds3Plan, circuit: Circuit): boolean =>
  isMadeOf(circuit.shape, 'ds3', 'sal') && coversAcna(plan, circuit) && canPrice(account, plan, circuit.shape);

export const circuitsToClaim = (account: Account, plan: Ds3Plan): Circuit[] =>
  [...account.circuits.values()].filter((circuit) => circuit.planId === null && claims(account, plan, circuit));

/** An ACNA is under one running plan at most. An empty list stands for all of them. */
export function checkAcnasFree(account: Account, acnas: readonly string[], own?: Ds3Plan): void {
  const overlaps = (other: Ds3Plan): boolean =>
    acnas.length === 0 || other.acnas.length === 0 || acnas.some((acna) => other.acnas.includes(acna));
  const rival = (account.runningPlans('ds3-tvp') as Ds3Plan[]).find((other) => other !== own && overlaps(other));
  if (rival !== undefined)
    deny('acna-taken', `Plan ${rival.id} already covers ${rival.acnas.join(', ') || 'the whole account'}`);
}

export function checkJoin(account: Account, plan: Ds3Plan, circuit: Circuit): void {
  checkMadeOf(plan, circuit.shape, 'ds3', 'sal');
  if (!coversAcna(plan, circuit)) deny('acna-not-covered', `Plan ${plan.id} covers only ${plan.acnas.join(', ')}`);
  checkPriceable(account, plan, circuit.shape);
}

export function checkMoveOff(_account: Account, plan: Ds3Plan, circuit: Circuit): void {
  deny(
    'membership-automatic',
    `Circuit ${circuit.id} stays on plan ${plan.id} for as long as the plan covers its ACNA`,
  );
}

export function joined({ today }: Account, plan: Ds3Plan, circuit: Circuit): void {
  if (today === plan.enrolledOn) {
    // On a takeover, the circuit stands in the counts of this plan year that were taken elsewhere.
    addToCounts(plan, circuit.shape, monthsSinceReview(plan));
  } else if (circuit.establishedOn === today) {
    // 5.6.19(M): only what is newly installed after the enrollment date has a minimum period.
    circuit.minimumPeriod = { endsOn: addMonths(today, MINIMUM_MONTHS), clause: '5.6.19(M)', planId: plan.id };
  }
}
