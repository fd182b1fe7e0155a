import { earlierOf, type PlainDate } from '#calendar';
import type { Account } from './account.js';
import { PHASE_OF, type Appointment, type Plan } from './plan.js';

/** When each plan next needs waking. */
export class Agenda {
  private readonly nextDates = new Map<Plan, PlainDate>();

  constructor(private readonly account: Account) {
    this.reschedule(account.plans.values());
  }

  /** The first appointment, or `limit` if that is sooner. */
  nextDate(limit: PlainDate): PlainDate {
    let next = limit;
    for (const date of this.nextDates.values()) next = earlierOf(next, date);
    return next;
  }

  /** Keeps today's appointments of one phase, in the order that the plans were enrolled. */
  keep(phase: (typeof PHASE_OF)[Appointment['kind']]): void {
    const { account } = this;
    for (const plan of account.plans.values()) {
      if (this.nextDates.get(plan) !== account.today && !account.changes.plans.has(plan)) continue;
      account.changes.plans.add(plan);
      for (const appointment of account.rulesOf(plan).appointments(plan)) {
        if (appointment?.on === account.today && PHASE_OF[appointment.kind] === phase) appointment.keep(account);
      }
    }
  }

  reschedule(plans: Iterable<Plan>): void {
    for (const plan of plans) {
      const dates = this.account
        .rulesOf(plan)
        .appointments(plan)
        .flatMap((appointment) => appointment?.on ?? []);
      const [next] = dates.sort();
      if (next === undefined) this.nextDates.delete(plan);
      else if (next > this.account.today) this.nextDates.set(plan, next);
      else throw new Error(`Plan ${plan.id} missed its appointment of ${next}`);
    }
  }
}
