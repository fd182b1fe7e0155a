import { EVERY_ACCOUNT, idsVoidedBy, type BillingEvent, type Line, type StoredEntry } from '#contract';
import { readArrivalsAround, readArrivalsBetween, readLogsSeen, type Arrival, type Queryable } from '#store';
import type { ShownArrival } from './schemas.js';

/** Priced lines at any depth, so that those of a comparison count too. */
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

function isAbout({ date, planId, circuitId }: StoredEntry, event: BillingEvent): boolean {
  if (event.type === 'event.voided' || event.type === 'rates.published' || event.effectiveOn > date) return false;
  return 'circuitId' in event ? event.circuitId === circuitId : event.planId === planId;
}

/** Those that concern some entries' circuit, plan or rates, and those that void one of them. */
function bearingOn(entries: readonly StoredEntry[], known: readonly Arrival[]): Set<string> {
  const names = new Set(entries.flatMap(({ details }) => linesIn(details).flatMap(({ sources }) => sources)));
  for (const { accountId, eventId } of entries) if (eventId !== null) names.add(sourceOf(accountId, eventId));
  for (const arrival of known) if (entries.some((entry) => isAbout(entry, arrival.event))) names.add(nameOf(arrival));
  const voiders = known.filter((arrival) => namesVoidedBy(arrival).some((name) => names.has(name)));
  return new Set([...names, ...voiders.map(nameOf)]);
}

/** The events behind an entry, as they were known when it was posted. Its own comes first. */
export async function eventsBehind(source: Queryable, entry: StoredEntry): Promise<ShownArrival[]> {
  const { seen } = await readLogsSeen(source, entry.accountId, entry.sequence);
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
 * Of the events that were new to the settlement that made a correction, those that concern it. If none does, the cause
 * was indirect, such as other circuits changing a review, and all that are early enough to matter are given.
 */
export async function causesOf(
  source: Queryable,
  reversal: StoredEntry,
  replacement?: StoredEntry,
): Promise<ShownArrival[]> {
  const { seen, seenBefore } = await readLogsSeen(source, reversal.accountId, reversal.sequence);
  const known = await readArrivalsAround(source, reversal, seen);
  const fresh = await readArrivalsBetween(source, reversal.accountId, seenBefore, seen);
  const names = bearingOn(replacement === undefined ? [reversal] : [reversal, replacement], known);
  const direct = fresh.filter((arrival) => names.has(nameOf(arrival)));
  const isEarlyEnough = ({ event }: Arrival): boolean =>
    event.type === 'event.voided' || event.supersedes !== undefined || event.effectiveOn <= reversal.date;
  return withVoidsMarked(direct.length > 0 ? direct : fresh.filter(isEarlyEnough), known);
}
