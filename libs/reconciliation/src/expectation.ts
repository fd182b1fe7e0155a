/** Our side of a reconciliation: one account's charges for one period, and what is known of its circuits. */
import { addMonths, firstOfMonth, lastOfMonth, monthOf, type Month, type PlainDate } from '#calendar';
import { descriptionOn, EVERY_ACCOUNT, NotFound } from '#contract';
import type { BillingEvent, EntryKind, Line, Service } from '#contract';
import { counted, dueMonths, eventsInForce, type DueEntry, type Fold } from '#engine';
import { dollars, money, sumAmounts, toCents, type Amount } from '#money';
import { circuitLives, type AccountHistory, type CircuitLife, type Steps } from '#outlook';
import { createEngine, eventsByAccount } from '#plans';

/** A line of our invoice. Its amount is null if it has no rate. */
export interface ExpectedCharge {
  readonly circuitId: string | null;
  readonly planId: string | null;
  readonly date: PlainDate;
  readonly kind: EntryKind;
  readonly description: string;
  readonly amount: Amount | null;
  readonly clause: string | null;
  readonly working: string;
}

export interface RecurringCharge {
  readonly planId: string | null;
  readonly isDaily: boolean;
  readonly cents: bigint;
  readonly lines: readonly Line[];
}

export interface KnownCircuit {
  readonly service: Service;
  readonly addedOn: PlainDate;
  /** Set if it has left service by the period's end. */
  readonly ended?: { readonly on: PlainDate; readonly eventId: string };
}

export interface Expectation {
  readonly accountId: string;
  readonly period: Month;
  readonly ban?: string;
  /** Whether the charges are those that the ledger books in the period, with corrections of earlier months. */
  readonly isBooked: boolean;
  readonly charges: readonly ExpectedCharge[];
  /** Maps each id that a circuit has ever had to the one that it has in the period. */
  readonly currentIds: ReadonlyMap<string, string>;
  readonly circuits: ReadonlyMap<string, KnownCircuit>;
  /** The period's recurring charges by circuit, as the events known now give them. */
  readonly recurring: ReadonlyMap<string, readonly RecurringCharge[]>;
  /** Each circuit's recurring charge of the month before. */
  readonly monthBefore: ReadonlyMap<string, Amount>;
  /** Paused at the period's end. */
  readonly fold: Fold;
  readonly notes: readonly string[];
}

export const isRecurring = (kind: EntryKind): boolean => kind === 'monthly-charge' || kind === 'daily-charge';

function chargeOf({ date, planId, circuitId, content }: DueEntry): ExpectedCharge {
  const { kind, amount, clause, working, details } = content;
  const words = (kind === 'unrated' ? String(details.charge) : kind).replaceAll('-', ' ');
  const description = words.charAt(0).toUpperCase() + words.slice(1);
  return { circuitId, planId, date, kind, description, amount, clause, working };
}

function recurringIn(due: readonly DueEntry[]): Map<string, RecurringCharge[]> {
  const recurring = new Map<string, RecurringCharge[]>();
  for (const { circuitId, planId, content } of due) {
    if (circuitId === null || content.amount === null || !isRecurring(content.kind)) continue;
    const lines = content.details.lines as Line[];
    const charge = { planId, isDaily: content.kind === 'daily-charge', cents: toCents(content.amount), lines };
    recurring.set(circuitId, [...(recurring.get(circuitId) ?? []), charge]);
  }
  return recurring;
}

/** Where several circuits have had one id, it means the one that holds it in the period, or else the last that did. */
function followCircuits(
  lives: readonly CircuitLife[],
  fold: Fold,
  period: Month,
): Pick<Expectation, 'currentIds' | 'circuits'> {
  const inService = new Map([...fold.circuits()].map(({ eventId, id }) => [eventId, id]));
  const circuits = new Map<string, KnownCircuit>();
  const currentIds = new Map<string, string>();
  const otherIds: [other: string, id: string][] = [];
  const live = new Set<string>();
  for (const { added, events } of lives) {
    const renamings = events.filter((event) => event.type === 'circuit.renamed');
    const renamed = renamings.findLast(({ effectiveOn }) => monthOf(effectiveOn) <= period)?.newCircuitId;
    const id = inService.get(added.id) ?? renamed ?? added.circuitId;
    for (const { circuitId, newCircuitId } of renamings) otherIds.push([circuitId, id], [newCircuitId, id]);
    const isFuture = monthOf(added.effectiveOn) > period;
    if (live.has(id) || (isFuture && circuits.has(id))) continue;
    const last = events.find(({ type }) => type === 'circuit.disconnected' || type === 'circuit.upgraded');
    const hasLeft = last !== undefined && !isFuture && !inService.has(added.id);
    if (inService.has(added.id)) live.add(id);
    const ended = hasLeft ? { on: last.effectiveOn, eventId: last.id } : undefined;
    circuits.set(id, { service: added.service, addedOn: added.effectiveOn, ended });
    currentIds.set(id, id);
  }
  const isIdle = (id: string): boolean => {
    const circuit = circuits.get(id);
    if (circuit === undefined || monthOf(circuit.addedOn) > period) return true;
    return circuit.ended !== undefined && circuit.ended.on < addMonths(firstOfMonth(period), -1);
  };
  for (const [other, id] of otherIds)
    if (!circuits.has(other) || (isIdle(other) && !isIdle(id))) currentIds.set(other, id);
  return { currentIds, circuits };
}

function changeSinceClose(booked: readonly ExpectedCharge[], due: readonly ExpectedCharge[], period: Month): string[] {
  const [then, now] = [booked, due].map((charges) =>
    sumAmounts(charges.map(({ date, amount }) => (monthOf(date) === period ? amount : null))),
  ) as [Amount, Amount];
  if (then === now) return [];
  return [
    `The charges of ${period} were booked as ${dollars(money(then))}, and the bill is compared with those. What is known ` +
      `now makes them ${dollars(money(now))}. To compare with that, give the output of "export --events" to --against.`,
  ];
}

interface Sources {
  readonly accountId: string;
  readonly period: Month;
  /** Its snapshot, if it has one, must be older than the month before the period. */
  readonly history: AccountHistory;
  /** All the account's events, whatever their dates. */
  readonly events: readonly BillingEvent[];
  /** The lines of the period's invoice. Without them, the charges are those that the events give. */
  readonly booked?: readonly ExpectedCharge[];
}

export function* expectationOf({ accountId, period, history, events, booked }: Sources): Steps<Expectation> {
  const end = lastOfMonth(period);
  const fold = history.engine.fold(history.events, history.snapshot);
  const monthBefore = new Map<string, Amount>();
  let inPeriod: DueEntry[] = [];
  let rejections = 0;
  for (const { month, due } of dueMonths(fold, end)) {
    const isMonthBefore = month === monthOf(addMonths(firstOfMonth(period), -1));
    for (const { circuitId, content } of due) {
      if (content.kind === 'rejection') rejections += 1;
      if (isMonthBefore && circuitId !== null && content.amount !== null && isRecurring(content.kind))
        monthBefore.set(circuitId, content.amount);
    }
    if (month === period) inPeriod = due;
    yield;
  }
  const due = inPeriod.filter(({ content }) => content.amount !== null || content.kind === 'unrated').map(chargeOf);
  const notes = booked ? changeSinceClose(booked, due, period) : [];
  if (rejections > 0)
    notes.push(`Our side leaves out ${counted(rejections, 'rejected event')}, which may be the cause of a difference.`);
  return {
    accountId,
    period,
    ban: descriptionOn(events, end)?.ban ?? undefined,
    isBooked: booked !== undefined,
    charges: booked ?? due,
    ...followCircuits(circuitLives(eventsInForce(events)), fold, period),
    recurring: recurringIn(inPeriod),
    monthBefore,
    fold,
    notes,
  };
}

/** Our side from events alone, which may be those of many accounts. */
export function expectationOfEvents(all: Iterable<BillingEvent>, accountId: string, period: Month): Steps<Expectation> {
  const accounts = eventsByAccount(all);
  const engine = createEngine(accounts.get(EVERY_ACCOUNT));
  accounts.delete(EVERY_ACCOUNT);
  const events = accounts.get(accountId);
  if (events !== undefined) return expectationOf({ accountId, period, history: { engine, events }, events });
  const others = [...accounts.keys()].slice(0, 10).map((id) => JSON.stringify(id));
  const known = others.length > 0 ? `; they have ${others.join(', ')}` : '';
  throw new NotFound(`The events have no account ${JSON.stringify(accountId)}${known}`);
}
