import type { PlainDate } from '#calendar';
import type { PlanView, Standing } from '#contract';
import type { Plan } from './plan.js';
import type { Account, Appointment } from './rules.js';

export type { PlanView, Standing };

export const standingOf = (account: Account, plan: Plan): Standing | null =>
  plan.status === 'ended' ? null : (account.rulesOf(plan).standing?.(account, plan) ?? null);

export function viewOf(account: Account, plan: Plan): PlanView {
  const rules = account.rulesOf(plan);
  const appointments = rules.appointments(plan);
  const dateOf = (kind: Appointment['kind']): PlainDate | null =>
    appointments.find((each) => each?.kind === kind)?.on ?? null;
  return {
    planId: plan.id,
    plan: plan.name,
    status: plan.status,
    termYears: plan.termYears,
    termStart: plan.termStart,
    termEnd: plan.termEnd,
    commitment: plan.commitment,
    level: rules.rateBasis(plan).tables[0].level ?? null,
    circuits: account.circuitsOn(plan).size,
    standing: standingOf(account, plan),
    nextReviewOn: dateOf('review'),
    windowEndsOn: dateOf('window-end'),
    graceEndsOn: dateOf('grace-end'),
  };
}
