import { addDays, type PlainDate } from '#calendar';
import type { EventType } from '#contract';
import { aboutPlan, type Account, type Appointment, type Plan } from '#engine';
import { postPlanChange } from './term.js';

/** Grace is the time after a term expires. The plan goes on billing, and the customer may leave or renew for free. */
export interface Grace<State extends Plan> {
  readonly clause: string;
  /** The events that the customer may answer with. */
  options(plan: State): EventType[];
  /** What happens if the customer does not answer, in words for the notice. */
  readonly otherwise: string;
  begin?(account: Account, plan: State): void;
  /** When grace ends, and what happens then. Without a limit, grace lasts until the customer answers. */
  readonly limit?: { endsOn(plan: State): PlainDate; runOut(account: Account, plan: State): void };
}

/** 5.6.14(L), 5.6.19(I)(2): the Term Volume Plans give the customer 60 days to answer. */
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

/** Schedules the expiry of an active plan, or the end of grace for a plan that has expired. */
export function expiryOrGraceEnd<State extends Plan>(plan: State, grace: Grace<State>): Appointment | undefined {
  const { limit } = grace;
  if (plan.status === 'active')
    return { kind: 'expiry', on: plan.termEnd, keep: (account): void => enterGrace(account, plan, grace) };
  if (plan.status === 'ended' || limit === undefined) return undefined;
  return { kind: 'grace-end', on: limit.endsOn(plan), keep: (account): void => limit.runOut(account, plan) };
}
