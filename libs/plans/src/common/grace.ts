import { addDays, type PlainDate } from '#calendar';
import type { EventType } from '#contract';
import { aboutPlan, type Account, type Appointment, type Plan } from '#engine';
import { postPlanChange } from './term.js';

/** What follows a term's expiry. The plan goes on billing, and leaving or renewing is free. */
export interface Grace<State extends Plan> {
  readonly clause: string;
  /** The events that the customer may answer with. */
  options(plan: State): EventType[];
  /** What silence leads to, in words for the notice. */
  readonly otherwise: string;
  begin?(account: Account, plan: State): void;
  /** Absent if grace has no limit. */
  readonly limit?: { endsOn(plan: State): PlainDate; runOut(account: Account, plan: State): void };
}

/** 5.6.14(L), 5.6.19(I)(2). */
export const sixtyDaysAfterExpiry = (plan: Plan): PlainDate => addDays(plan.termEnd, 60);

function enterGrace<State extends Plan>(account: Account, plan: State, grace: Grace<State>): void {
  const { clause, otherwise } = grace;
  const options = grace.options(plan);
  const deadline = grace.limit?.endsOn(plan) ?? null;
  plan.status = 'grace';
  grace.begin?.(account, plan);
  postPlanChange(account, plan, 'expired', clause);
  account.journal.notice(aboutPlan(plan), {
    code: 'term-expired',
    clause,
    message: `The term has expired. Without ${options.join(' or ')}${deadline === null ? '' : ` by ${deadline}`}, ${otherwise}`,
    details: { options, deadline },
  });
}

/** The term's expiry while it is active, and then the end of its grace. */
export function expiryOrGraceEnd<State extends Plan>(plan: State, grace: Grace<State>): Appointment | undefined {
  const { limit } = grace;
  if (plan.status === 'active')
    return { kind: 'expiry', on: plan.termEnd, keep: (account): void => enterGrace(account, plan, grace) };
  if (plan.status === 'ended' || limit === undefined) return undefined;
  return { kind: 'grace-end', on: limit.endsOn(plan), keep: (account): void => limit.runOut(account, plan) };
}
