import { EVERY_ACCOUNT, idsVoidedBy, isDated, type BillingEvent, type Line, type StoredEntry } from '#contract';
import { eventsInForce, isAdjusting, isPlayed } from '#engine';
import { circuitIdsIn, circuitLives, isCircuitEvent } from '#outlook';
import {
  NOTHING_SEEN,
  readArrivalsAround,
  readArrivalsBetween,
  readLastSettlement,
  readReversalOf,
  readSettlementsOf,
} from '#store';
import type { Arrival, LogsSeen, Queryable } from '#store';
import type { ShownArrival } from './arrivals.js';
import { choicesBehind } from './choices-behind.js';

/** Finds the priced lines at any depth of an entry's details, so that those of an option that lost are found too. */
export function linesIn(value: unknown): Line[] {
  if (typeof value !== 'object' || value === null) return [];
  return 'sources' in value ? [value as Line] : Object.values(value).flatMap(linesIn);
}

/** An event's name as a rate's `sources` gives it. */
const sourceOf = (accountId: string, id: string): string =>
  `${accountId === EVERY_ACCOUNT ? 'general' : 'event'}:${id}`;
const nameOf = ({ event }: Arrival): string => sourceOf(event.accountId, event.id);
const namesVoidedBy = ({ event }: Arrival): string[] => idsVoidedBy(event).map((id) => sourceOf(event.accountId, id));

export function withVoidsMarked(arrivals: readonly Arrival[], known: readonly Arrival[]): ShownArrival[] {
  const voided = new Set(known.flatMap(namesVoidedBy));
  return arrivals.map((arrival) => ({ ...arrival, voided: voided.has(nameOf(arrival)) }));
}

/** An adjustment that was posted rests on its own event alone: its plan and circuit are only labels. */
const isPosted = ({ kind, details }: StoredEntry): boolean => kind === 'adjustment' && details.waives === undefined;

function isAbout(entry: StoredEntry, event: BillingEvent): boolean {
  const { date, planId, circuitId, details } = entry;
  if (!isDated(event) || !isPlayed(event) || event.effectiveOn > date || isPosted(entry)) return false;
  if (event.type === 'adjustment.posted') return false;
  if (event.type === 'charge.waived') {
    // The other waivers of a charge decide how much of it is left.
    const isOfSubject = (event.planId ?? planId) === planId && (event.circuitId ?? circuitId) === circuitId;
    return event.kind === details.waives && event.effectiveOn === date && isOfSubject;
  }
  return isCircuitEvent(event) ? circuitIdsIn(event).some((id) => id === circuitId) : event.planId === planId;
}

/** The events that an entry's circuit had under its earlier ids. */
function underEarlierIds(entry: StoredEntry, events: readonly BillingEvent[]): BillingEvent[] {
  const bringsId = (event: BillingEvent): boolean =>
    event.type === 'circuit.renamed' && event.newCircuitId === entry.circuitId;
  if (isPosted(entry) || !events.some(bringsId)) return [];
  const own = events.filter(({ accountId }) => accountId === entry.accountId);
  const lives = circuitLives(eventsInForce(own).filter(({ effectiveOn }) => effectiveOn <= entry.date));
  return lives.flatMap((life) => (life.events.some(bringsId) ? life.events : []));
}

/** Names the events that concern the entries' circuit, plan, rates or readings, and the events that void one of those. */
function bearingOn(entries: readonly StoredEntry[], known: readonly Arrival[]): Set<string> {
  const names = new Set(entries.flatMap(({ details }) => linesIn(details).flatMap(({ sources }) => sources)));
  for (const { accountId, eventId } of entries) if (eventId !== null) names.add(sourceOf(accountId, eventId));
  for (const arrival of known) if (entries.some((entry) => isAbout(entry, arrival.event))) names.add(nameOf(arrival));
  const events = known.map(({ event }) => event);
  for (const { accountId, id } of entries.flatMap((entry) => [
    ...choicesBehind(entry, events),
    ...underEarlierIds(entry, events),
  ]))
    names.add(sourceOf(accountId, id));
  // A replacement may itself have been replaced, so the search repeats until it finds no more.
  for (let count = 0; count < names.size;) {
    count = names.size;
    for (const arrival of known) if (namesVoidedBy(arrival).some((name) => names.has(name))) names.add(nameOf(arrival));
  }
  return names;
}

/** How much of the logs was known when the entry was last found to be right: just before its reversal, or now. */
export async function lastConfirmed(source: Queryable, entry: StoredEntry): Promise<LogsSeen> {
  const { accountId } = entry;
  if (entry.reverses !== null) return (await readSettlementsOf(source, entry)).posting ?? NOTHING_SEEN;
  const sequence = await readReversalOf(source, accountId, entry.sequence);
  if (sequence === undefined) return (await readLastSettlement(source, accountId)) ?? NOTHING_SEEN;
  return (await readSettlementsOf(source, { accountId, sequence })).previous ?? NOTHING_SEEN;
}

/**
 * The events behind an entry, with its own first. An entry stays when its event is replaced by one that bills the
 * same, so the list has both, and marks the first as voided.
 */
export async function eventsBehind(source: Queryable, entry: StoredEntry): Promise<ShownArrival[]> {
  const seen = await lastConfirmed(source, entry);
  const known = await readArrivalsAround(source, entry, seen);
  const names = bearingOn([entry], known);
  const isOwn = ({ event }: Arrival): number =>
    Number(event.accountId === entry.accountId && event.id === entry.eventId);
  return withVoidsMarked(
    known.filter((arrival) => names.has(nameOf(arrival))).sort((a, b) => isOwn(b) - isOwn(a)),
    known,
  );
}

/**
 * Finds the events that caused a correction, among those that were new to its settlement. If none concerns the entry
 * itself, the cause was indirect, as when other circuits change a review. All that are early enough are then given.
 */
export async function causesOf(
  source: Queryable,
  reversal: StoredEntry,
  replacement?: StoredEntry,
): Promise<ShownArrival[]> {
  const { posting: seen = NOTHING_SEEN, previous: seenBefore = NOTHING_SEEN } = await readSettlementsOf(
    source,
    reversal,
  );
  const known = await readArrivalsAround(source, reversal, seen);
  const fresh = await readArrivalsBetween(source, reversal.accountId, seenBefore, seen);
  const names = bearingOn(replacement === undefined ? [reversal] : [reversal, replacement], known);
  const direct = fresh.filter((arrival) => names.has(nameOf(arrival)));
  const isEarlyEnough = ({ event }: Arrival): boolean =>
    event.type === 'event.voided' ||
    event.supersedes !== undefined ||
    (isDated(event) && event.type !== 'account.described' && !isAdjusting(event) && event.effectiveOn <= reversal.date);
  return withVoidsMarked(direct.length > 0 ? direct : fresh.filter(isEarlyEnough), known);
}
