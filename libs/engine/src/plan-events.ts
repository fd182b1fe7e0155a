import type { PlainDate } from '#calendar';
import type { DatedEvent, EventOf } from '#contract';
import type { AccountAggregate, Postponed } from './account.js';
import { deny } from './denial.js';
import type { Plan } from './plan.js';

type RunningPlanEvent = EventOf<
  'commitment.changed' | 'term.increased' | 'plan.renewed' | 'plan.extended' | 'notice.received' | 'plan.cancelled'
>;

export function runningPlan(account: AccountAggregate, planId: string): Plan {
  const plan = account.plans.get(planId) ?? deny('unknown-plan', `There is no plan ${planId}`);
  return plan.status === 'ended' ? deny('plan-ended', `Plan ${planId} has ended`) : plan;
}

/** The tariff section of the plan that an event concerns, if it concerns one. */
export function clauseFor(account: AccountAggregate, event: DatedEvent): string | null {
  const named = 'planId' in event ? event.planId : undefined;
  const planId = named ?? ('circuitId' in event ? account.circuits.get(event.circuitId ?? '')?.planId : undefined);
  const name = event.type === 'plan.enrolled' ? event.plan : account.plans.get(planId ?? '')?.name;
  return account.tariffs.plans.find((rules) => rules.name === name)?.clause ?? null;
}

/** Returns the later day that an event must wait for, if the plan requires more notice than the customer gave. */
export function delayOf(
  account: AccountAggregate,
  plan: Plan,
  { noticeOn }: Postponed['event'],
): PlainDate | undefined {
  const until = noticeOn === undefined ? undefined : account.rulesOf(plan).noticeRunsOut?.(plan, noticeOn);
  return until !== undefined && until > account.today ? until : undefined;
}

/** Postpones the event if it must wait for notice, and returns whether it did. */
export function waitsForNotice(account: AccountAggregate, plan: Plan | undefined, event: Postponed['event']): boolean {
  const until = plan && delayOf(account, plan, event);
  if (until === undefined) return false;
  account.postpone({ until, event: { ...event, meta: undefined } });
  return true;
}

export function enrollPlan(account: AccountAggregate, event: EventOf<'plan.enrolled'>): void {
  if (account.plans.has(event.planId)) deny('plan-exists', `The plan id ${event.planId} has been used`);
  account.rulesOf({ name: event.plan }).enroll(account, event);
}

export function applyToPlan(account: AccountAggregate, event: RunningPlanEvent): void {
  const plan = runningPlan(account, event.planId);
  const rules = account.rulesOf(plan);
  account.changes.plans.add(plan);
  if (event.type === 'commitment.changed' && rules.changeCommitment) rules.changeCommitment(account, plan, event);
  else if (event.type === 'term.increased' && rules.increaseTerm) rules.increaseTerm(account, plan, event);
  else if (event.type === 'plan.renewed' && rules.renew) rules.renew(account, plan, event);
  else if (event.type === 'plan.extended' && rules.extend) rules.extend(account, plan);
  else if (event.type === 'notice.received' && rules.receiveNotice) rules.receiveNotice(account, plan, event);
  else if (event.type !== 'plan.cancelled') deny('not-applicable', `${plan.name} does not take ${event.type}`);
  else if (!waitsForNotice(account, plan, event)) rules.cancel(account, plan, event);
}
