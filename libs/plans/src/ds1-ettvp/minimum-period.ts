import { addMonths } from '#calendar';
import type { Account, Circuit } from '#engine';
import type { Ds1VolumePlan } from '../ds1-volume/plan.js';

const MINIMUM_MONTHS = 12;

/** 5.6.14(H): a circuit that joins after the plan's first day as an ETTVP must stay for 12 months. */
export function startMinimumPeriod({ today }: Account, plan: Ds1VolumePlan, circuit: Circuit): void {
  if (today === plan.kindSince || today === plan.enrolledOn) return;
  circuit.minimumPeriod = { endsOn: addMonths(today, MINIMUM_MONTHS), clause: '5.6.14(H)', planId: plan.id };
}
