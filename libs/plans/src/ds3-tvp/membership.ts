import { addMonths, type PlainDate } from '#calendar';
import { deny, type Account, type Circuit, type MinimumPeriod } from '#engine';
import { canPrice, checkMadeOf, checkPriceable, isMadeOf } from '../common/membership.js';
import { addToCounts, monthsSinceReview } from './monthly-counts.js';
import type { Ds3Plan } from './plan.js';

const MINIMUM_MONTHS = 12;

const coversAcna = ({ acnas }: Ds3Plan, { acna }: Circuit): boolean =>
  acnas.length === 0 || (acna !== undefined && acnas.includes(acna));

/** 5.6.19(A)(2), (D): every eligible DS3 under the plan's ACNAs joins the plan automatically. */
export const claims = (account: Account, plan: Ds3Plan, circuit: Circuit): boolean =>
  isMadeOf(circuit.shape, 'ds3', 'sal') && coversAcna(plan, circuit) && canPrice(account, plan, circuit.shape);

export const circuitsToClaim = (account: Account, plan: Ds3Plan): Circuit[] =>
  [...account.circuits.values()].filter((circuit) => circuit.planId === null && claims(account, plan, circuit));

/** An ACNA may be under only one running plan. A plan that lists no ACNAs covers them all. */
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

/** On a takeover, this plan year's earlier counts were taken in another system. The circuit is assumed to be in each. */
export function joined({ today }: Account, plan: Ds3Plan, circuit: Circuit): void {
  if (today === plan.enrolledOn) addToCounts(plan, circuit.shape, monthsSinceReview(plan));
}

/**
 * 5.6.19(M): only SALs that are installed after the plan began have a minimum period, which runs from their
 * establishment. On the day of a takeover, that includes those installed since the start of the term.
 */
export function minimumPeriod({ today }: Account, plan: Ds3Plan, establishedOn: PlainDate): MinimumPeriod | undefined {
  const isNew = today === plan.enrolledOn ? establishedOn > plan.termStart : establishedOn === today;
  return isNew ? { endsOn: addMonths(establishedOn, MINIMUM_MONTHS), clause: '5.6.19(M)', planId: plan.id } : undefined;
}
