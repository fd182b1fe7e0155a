import { addDays, earlierOf, lastOfMonth, type PlainDate } from '#calendar';
import type { Alternative, DatedEvent, EventOf } from '#contract';
import type { AccountAggregate } from './account.js';
import { adjust, isAdjusting } from './adjustments.js';
import { Agenda } from './agenda.js';
import type { Circuit } from './circuit.js';
import { applyEvents, groupByDay, type AccountEvent, type PlayedEvent } from './day-events.js';
import type { Day } from './entry.js';
import type { Charge } from './journal.js';
import { Meter, updateWithholding } from './meter.js';
import { standingOf, viewOf, type PlanView, type Standing } from './plan-view.js';
import type { RateBasis } from './price.js';
import type { Pricing } from './pricing.js';
import type { Owed } from './rules.js';
import { copyMonthEnd, writeSnapshot, type MonthEnd } from './snapshot.js';

/**
 * A fold replays one account's events through its aggregate, a day at a time. It skips days on which nothing can
 * happen.
 */
export class Fold {
  private readonly eventsByDay: Map<PlainDate, PlayedEvent[]>;
  /** The days that still have events, latest first so that the next one can be popped. */
  private readonly eventDates: PlainDate[];
  private readonly agenda: Agenda;
  private readonly meter: Meter | undefined;

  constructor(
    private readonly account: AccountAggregate,
    events: readonly DatedEvent[],
    isMetered = true,
  ) {
    this.eventsByDay = groupByDay(events, account.today);
    this.eventDates = [...this.eventsByDay.keys()].sort().reverse();
    this.agenda = new Agenda(account);
    this.meter = isMetered ? new Meter(account) : undefined;
    account.changes.plans.clear();
  }

  /**
   * Yields each day up to and including `date` that has entries, and every month's last day. `beforeDeadlines` is called
   * on each day that is not skipped, once its events have applied and while its deadlines have yet to run out.
   */
  *through(date: PlainDate, beforeDeadlines?: (day: PlainDate) => void): Generator<Day> {
    for (let day = this.nextDay(); day <= date; day = this.nextDay()) {
      this.play(day, beforeDeadlines);
      const entries = this.account.journal.take();
      if (entries.length > 0 || day === lastOfMonth(day)) yield { date: day, entries };
    }
  }

  /**
   * Serialises the aggregate, so that a later fold can resume from it. This works only on a month's last day, because a
   * snapshot does not store the recurring charges that accrue within a month.
   */
  snapshot(): string {
    return writeSnapshot(this.atMonthEnd());
  }

  /** A snapshot that stays in memory. The fold that resumes from it shares this one's ids, so the two compare quickly. */
  copy(): MonthEnd {
    return copyMonthEnd(this.atMonthEnd());
  }

  plans(): PlanView[] {
    return [...this.account.plans.values()].map((plan) => viewOf(this.account, plan));
  }

  plan(planId: string): PlanView | undefined {
    const plan = this.account.plans.get(planId);
    return plan && viewOf(this.account, plan);
  }

  /** This is much quicker than the whole view of a plan. */
  standingOfPlan(planId: string): Standing | null {
    const plan = this.account.plans.get(planId);
    return plan ? standingOf(this.account, plan) : null;
  }

  /** The account's rate book, for pricing a circuit on other rates than its own. */
  get pricing(): Pricing {
    return this.account.pricing;
  }

  /** The rates that a plan gives its circuits on the last day folded, or last gave them. */
  basisOfPlan(planId: string): RateBasis | undefined {
    const plan = this.account.plans.get(planId);
    return plan && this.account.rulesOf(plan).rateBasis(plan);
  }

  isWindowAnswered(planId: string): boolean {
    const plan = this.account.plans.get(planId);
    const appointments = plan ? this.account.rulesOf(plan).appointments(plan) : [];
    return appointments.some((each) => each?.isAnswered === true);
  }

  /** If a rate increase freed a plan on the last day folded, returns the waived liability of leaving on that day. */
  waiverEarned(planId: string): Charge | undefined {
    const plan = this.account.plans.get(planId);
    if (plan === undefined || plan.status === 'ended') return undefined;
    return this.account.rulesOf(plan).waiverEarned?.(this.account, plan);
  }

  /**
   * Plays the day of a cancellation without it, drops the day's entries, and returns what the cancellation would have
   * charged. The fold must have been played through the day before. If the day has events, which may go before or after
   * a cancellation, or the plan's rules cannot tell, it plays nothing and returns nothing.
   */
  owedOnCancelling(cancellation: EventOf<'plan.cancelled'>): Owed[] | undefined {
    const { account } = this;
    const { planId, effectiveOn: day } = cancellation;
    const plan = account.plans.get(planId);
    const hasEvents = this.eventsByDay.has(day) || [...account.postponed].some(({ until }) => until === day);
    if (plan === undefined || hasEvents || day <= account.today || this.nextDay() < day) return undefined;
    if (account.rulesOf(plan).owedOnCancelling === undefined) return undefined;
    let owed: Owed[] | undefined;
    this.play(day, () => {
      owed = plan.status === 'active' ? account.rulesOf(plan).owedOnCancelling?.(account, plan, cancellation) : [];
    });
    account.journal.take();
    return owed;
  }

  unitsOn(planId: string): number {
    const plan = this.account.plans.get(planId);
    return plan ? this.account.unitsOn(plan) : 0;
  }

  /** The alternative readings that are in force for the account on a day. */
  alternativesOn(date: PlainDate): ReadonlySet<Alternative> {
    return this.account.choices.on(date);
  }

  circuits(): Iterable<Readonly<Circuit>> {
    return this.account.circuits.values();
  }

  circuit(circuitId: string): Readonly<Circuit> | undefined {
    return this.account.circuits.get(circuitId);
  }

  /** The day on which an event that waits for notice to run out will be tried again. */
  postponedUntil(eventId: string): PlainDate | undefined {
    return [...this.account.postponed].find(({ event }) => event.id === eventId)?.until;
  }

  get circuitCount(): number {
    return this.account.circuits.size;
  }

  private atMonthEnd(): AccountAggregate {
    const { today } = this.account;
    if (today !== lastOfMonth(today)) throw new Error(`A snapshot is taken on a month's last day, not on ${today}`);
    return this.account;
  }

  private nextDay(): PlainDate {
    const { account } = this;
    let next = this.agenda.nextDate(lastOfMonth(addDays(account.today, 1)));
    next = earlierOf(next, this.eventDates.at(-1) ?? next);
    next = earlierOf(next, account.pricing.book.publications[account.edition]?.effectiveOn ?? next);
    for (const { until } of account.postponed) next = earlierOf(next, until);
    return next;
  }

  private play(day: PlainDate, beforeDeadlines?: (day: PlainDate) => void): void {
    const { account, agenda, meter } = this;
    account.journal.date = day;
    agenda.keep('reviews');
    agenda.keep('expiries');
    this.publishRates();
    const events = this.takeEvents(day);
    applyEvents(
      account,
      events.filter((event): event is AccountEvent => !isAdjusting(event)),
    );
    // A wait ends only now, so that a disconnect which is due today has followed today's renaming of its circuit.
    for (const postponed of account.postponed) if (postponed.until <= day) account.endWait(postponed);
    beforeDeadlines?.(day);
    agenda.keep('deadlines');
    updateWithholding(account);
    meter?.endDay();
    if (day === lastOfMonth(day)) meter?.endMonth();
    adjust(account.journal, events.filter(isAdjusting));
    agenda.reschedule(account.changes.plans);
    account.changes.plans.clear();
    account.changes.circuits.clear();
    account.changes.removed.length = 0;
    account.changes.renamed.length = 0;
  }

  private publishRates(): void {
    const { account } = this;
    const { publications } = account.pricing.book;
    const dayBefore = account.edition;
    while (publications[account.edition]?.effectiveOn === account.today) account.edition += 1;
    if (account.edition === dayBefore) return;
    for (const plan of account.plans.values()) {
      if (plan.status !== 'ended') account.rulesOf(plan).ratesPublished?.(account, plan, dayBefore);
    }
  }

  private takeEvents(day: PlainDate): PlayedEvent[] {
    const { account } = this;
    const events = this.eventsByDay.get(day) ?? [];
    if (this.eventsByDay.delete(day)) this.eventDates.pop();
    for (const { until, event } of account.postponed) if (until === day) events.push(event);
    return events;
  }
}
