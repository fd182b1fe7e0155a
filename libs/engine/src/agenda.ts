import { earlierOf, type PlainDate } from '#calendar';
import { countLeading } from '#rates';
import type { AccountAggregate } from './account.js';
import type { Plan } from './plan.js';
import { PHASE_OF, type Appointment } from './rules.js';

/** The agenda holds each plan's next appointment, so that the fold can skip the days and the plans that have none. */
export class Agenda {
  private readonly nextDates = new Map<Plan, PlainDate>();
  private readonly plansByDate = new Map<PlainDate, Set<Plan>>();
  /** The keys of `plansByDate`, in order. */
  private readonly dates: PlainDate[] = [];
  /** Each plan's place in the order of enrollment. */
  private readonly turns = new Map<Plan, number>();

  constructor(private readonly account: AccountAggregate) {
    for (const plan of account.plans.values()) this.turns.set(plan, this.turns.size);
    this.reschedule(account.plans.values());
  }

  /** Returns the date of the earliest appointment, or `limit` if that is sooner. */
  nextDate(limit: PlainDate): PlainDate {
    return earlierOf(limit, this.dates[0] ?? limit);
  }

  /** Runs today's appointments of one phase, in the order that the plans were enrolled. */
  keep(phase: (typeof PHASE_OF)[Appointment['kind']]): void {
    const { account, turns } = this;
    const { plans } = account.changes;
    if (this.dates[0] === account.today) for (const plan of this.plansByDate.get(account.today) ?? []) plans.add(plan);
    if (plans.size === 0) return;
    // A plan that is enrolled today is among the changed ones, which are in the order that they first changed.
    for (const plan of plans) if (!turns.has(plan)) turns.set(plan, turns.size);
    for (const plan of [...plans].sort((a, b) => (turns.get(a) ?? 0) - (turns.get(b) ?? 0))) {
      for (const appointment of account.rulesOf(plan).appointments(plan)) {
        if (appointment?.on === account.today && PHASE_OF[appointment.kind] === phase) appointment.keep(account);
      }
    }
  }

  reschedule(plans: Iterable<Plan>): void {
    for (const plan of plans) {
      let next: PlainDate | undefined;
      for (const appointment of this.account.rulesOf(plan).appointments(plan))
        if (appointment !== undefined) next = earlierOf(next ?? appointment.on, appointment.on);
      if (next !== undefined && next <= this.account.today)
        throw new Error(`Plan ${plan.id} missed its appointment of ${next}`);
      if (next === this.nextDates.get(plan)) continue;
      this.remove(plan);
      if (next !== undefined) this.add(plan, next);
    }
  }

  private add(plan: Plan, date: PlainDate): void {
    this.nextDates.set(plan, date);
    if (!this.plansByDate.has(date)) this.dates.splice(this.positionOf(date), 0, date);
    this.plansByDate.set(date, (this.plansByDate.get(date) ?? new Set<Plan>()).add(plan));
  }

  private remove(plan: Plan): void {
    const date = this.nextDates.get(plan);
    if (date === undefined) return;
    this.nextDates.delete(plan);
    const plans = this.plansByDate.get(date);
    plans?.delete(plan);
    if (plans?.size !== 0) return;
    this.plansByDate.delete(date);
    this.dates.splice(this.positionOf(date), 1);
  }

  private positionOf(date: PlainDate): number {
    return countLeading(this.dates, (other) => other < date);
  }
}
