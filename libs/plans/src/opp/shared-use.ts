import type { Account, Circuit, Notice } from '#engine';
import type { Opp } from './plan.js';

/** Returns the special access circuit whose facility a switched circuit shares, if that circuit is in service. */
export function facilityOf(account: Account, { traits }: Circuit): Circuit | undefined {
  const named = traits?.sharedWith === undefined ? undefined : account.circuits.get(traits.sharedWith);
  return named?.shape.service.startsWith('switched-') === true ? undefined : named;
}

/** 2.11.1.1(H): a switched circuit gets OPP rates only while its facility is on an OPP of the same length. */
export function withholding(account: Account, plan: Opp, circuit: Circuit): Notice | undefined {
  const facility = facilityOf(account, circuit);
  const facilityPlan = facility && account.planOf(facility);
  if (facility === undefined || (facilityPlan?.name === 'opp' && facilityPlan.termYears === plan.termYears))
    return undefined;
  return {
    code: 'shared-use-mismatch',
    clause: '2.11.1.1(H)',
    message: `Circuit ${circuit.id} bills month-to-month while ${facility.id}, which it shares, is not on a ${plan.termYears}-year OPP`,
    details: { sharedWith: facility.id },
  };
}
