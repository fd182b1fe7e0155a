import { addMonths, type PlainDate } from '#calendar';
import type { Account, MinimumPeriod } from '#engine';
import type { Ds1VolumePlan } from '../ds1-volume/plan.js';

const MINIMUM_MONTHS = 12;

/**
 * 5.6.14(H): SALs that join after the plan's first day as an ETTVP must stay for 12 months. On the day of a takeover,
 * those that are younger than the plan are taken to have joined it when they were established.
 */
export function minimumPeriod(
  { today }: Account,
  plan: Ds1VolumePlan,
  establishedOn: PlainDate,
): MinimumPeriod | undefined {
  const joinedOn = today === plan.enrolledOn ? establishedOn : today;
  if (joinedOn <= plan.kindSince) return undefined;
  return { endsOn: addMonths(joinedOn, MINIMUM_MONTHS), clause: '5.6.14(H)', planId: plan.id };
}
