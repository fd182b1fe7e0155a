import { addDays, earlierOf, lastOfMonth, type PlainDate } from '#calendar';
import type { DatedEvent } from '#contract';
import type { Account } from './account.js';
import { Agenda } from './agenda.js';
import type { Circuit } from './circuit.js';
import { applyEvents, groupByDay, type AccountEvent } from './day-events.js';
import type { Day } from './entry.js';
import { Meter } from './meter.js';
import { viewOf, type PlanView } from './plan-view.js';
import { writeSnapshot } from './snapshot.js';

/** One account's history, played forward a day at a time. Days on which nothing can happen are skipped. */
export class Fold {
  private readonly eventsByDay: Map<PlainDate, AccountEvent[]>;
  /** Latest first, so that the next one is popped. */
  private readonly eventDates: PlainDate[];
  private readonly agenda: Agenda;
  private readonly meter: Meter;

  constructor(
    private readonly account: Account,
    events: readonly DatedEvent[],
  ) {
    this.eventsByDay = groupByDay(events, account.today);
    this.eventDates = [...this.eventsByDay.keys()].sort().reverse();
    this.agenda = new Agenda(account);
    this.meter = new Meter(account);
    account.changes.plans.clear();
  }

  /** Yields each day up to and including `date` that has entries, and every month's last day. */
  *through(date: PlainDate): Generator<Day> {
    for (let day = this.nextDay(); day <= date; day = this.nextDay()) {
      this.play(day);
      const entries = this.account.journal.take();
      if (entries.length > 0 || day === lastOfMonth(day)) yield { date: day, entries };
    }
  }

  /** The account's state, to resume from. No charge is accruing at a month's end, so it is only taken then. */
  snapshot(): string {
    const { today } = this.account;
    if (today !== lastOfMonth(today)) throw new Error(`A snapshot is taken on a month's last day, not on ${today}`);
    return writeSnapshot(this.account);
  }

  plans(): PlanView[] {
    return [...this.account.plans.values()].map((plan) => viewOf(this.account, plan));
  }

  plan(planId: string): PlanView | undefined {
    const plan = this.account.plans.get(planId);
    return plan && viewOf(this.account, plan);
  }

  unitsOn(planId: string): number {
    const plan = this.account.plans.get(planId);
    return plan ? this.account.unitsOn(plan) : 0;
  }

  circuits(): Iterable<Readonly<Circuit>> {
    return this.account.circuits.values();
  }

  get circuitCount(): number {
    return this.account.circuits.size;
  }

  private nextDay(): PlainDate {
    const { account } = this;
    let next = this.agenda.nextDate(lastOfMonth(addDays(account.today, 1)));
    next = earlierOf(next, this.eventDates.at(-1) ?? next);
    next = earlierOf(next, account.pricing.book.publications[account.edition]?.effectiveOn ?? next);
    for (const { until } of account.postponed) next = earlierOf(next, until);
    return next;
  }

  private play(day: PlainDate): void {
    const { account, agenda, meter } = this;
    account.journal.date = day;
    agenda.keep('reviews');
    agenda.keep('expiries');
    this.publishRates();
    applyEvents(account, this.takeEvents(day));
    agenda.keep('deadlines');
    meter.endDay();
    if (day === lastOfMonth(day)) meter.endMonth();
    agenda.reschedule(account.changes.plans);
    account.changes.plans.clear();
    account.changes.circuits.clear();
    account.changes.removed.length = 0;
  }

  private publishRates(): void {
    const { account } = this;
    const { publications } = account.pricing.book;
    for (
      let next = publications[account.edition];
      next?.effectiveOn === account.today;
      next = publications[account.edition]
    ) {
      account.edition += 1;
      for (const plan of account.plans.values()) {
        if (plan.status !== 'ended') account.rulesOf(plan).ratesPublished?.(account, plan, next);
      }
    }
  }

  private takeEvents(day: PlainDate): AccountEvent[] {
    const { account } = this;
    const events = this.eventsByDay.get(day) ?? [];
    if (this.eventsByDay.delete(day)) this.eventDates.pop();
    for (const { until, event } of account.postponed) if (until === day) events.push(event);
    account.postponed = account.postponed.filter(({ until }) => until > day);
    return events;
  }
}
