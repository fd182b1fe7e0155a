/** The counts that led to a review, found by folding the account over the reviewed year or month. */
import { z } from 'zod';
import { addDays, addMonths, wholeMonthsBetween, type PlainDate } from '#calendar';
import { dateField, type DatedEvent, type Entry, type PlanView } from '#contract';
import { eventsInForce, unitsOf, type Circuit, type DueEntry, type Fold } from '#engine';
import type { AccountHistory, Steps } from './account-history.js';
import { groupBy } from './group-by.js';

const countSchema = z.object({ on: dateField, count: z.int() });
type Count = z.infer<typeof countSchema>;

const moveSchema = z.object({
  on: dateField,
  cause: z.string().describe("The events' type, or what happened to a plan on its own date."),
  change: z.int(),
  eventIds: z.array(z.string()),
});
type Move = z.infer<typeof moveSchema>;

export const reviewCountsSchema = z.object({
  opening: countSchema.describe('The count at the end of the day before the reviewed year or month.'),
  counts: z.array(countSchema).describe('The count at the end of each plan month.'),
  moves: z.array(moveSchema).describe('What changed the count since the opening, by day and cause.'),
});
export type ReviewCounts = z.infer<typeof reviewCountsSchema>;

type Review = Pick<Entry, 'kind' | 'date' | 'planId' | 'details'>;
/** The circuits that count on one day, by id. */
type Tally = Map<
  string,
  { readonly count: number; readonly planId: string | null; readonly circuit: Readonly<Circuit> }
>;

const monthsReviewed = ({ kind }: Review): number => (kind === 'monthly-review' ? 1 : 12);

/** Gives one circuit's part in the count that the plan's own `standing` gives as a whole. */
function counterFor({ kind, planId }: Review, plans: readonly PlanView[]): (circuit: Readonly<Circuit>) => number {
  if (kind === 'monthly-review') {
    // 2.11.1.1(D)(3): a Portability Commitment counts DS1 terminations inside a 3- or 5-year OPP term.
    const longTerms = plans.filter(
      ({ plan, status, termYears }) => plan === 'opp' && status === 'active' && termYears >= 3,
    );
    const ids = new Set<string | null>(longTerms.map((plan) => plan.planId));
    return ({ planId: on, shape }) =>
      ids.has(on) && shape.service === 'ds1' ? unitsOf(shape, 'channel-termination') : 0;
  }
  // 5.6.14(G): an ETTVP also counts the account's FiberConnect equivalents.
  const isEttvp = plans.some((plan) => plan.planId === planId && plan.plan === 'ds1-ettvp');
  return ({ planId: on, shape, traits }) =>
    (on === planId ? shape.units : 0) + (isEttvp ? (traits?.ds1Equivalents ?? 0) : 0);
}

function tallyOf(fold: Fold, review: Review): Tally {
  const countOf = counterFor(review, fold.plans());
  const tally: Tally = new Map();
  for (const circuit of fold.circuits()) {
    const count = countOf(circuit);
    if (count > 0) tally.set(circuit.id, { count, planId: circuit.planId, circuit });
  }
  return tally;
}

/** Files an earlier day's tally under the ids that its circuits have now, so that a renaming moves no count. */
function underPresentIds(earlier: Tally): Tally {
  const tally: Tally = new Map();
  for (const part of earlier.values()) {
    const { id } = part.circuit;
    tally.set(id, { ...part, count: part.count + (tally.get(id)?.count ?? 0) });
  }
  return tally;
}

const NEVER_MOVE_A_COUNT: ReadonlySet<string> = new Set<DatedEvent['type']>([
  'circuit.rearranged',
  'circuit.renamed',
  'notice.received',
  'adjustment.posted',
  'charge.waived',
]);

/** The events that took effect on a day. An event that waited for notice is known by the entries that it posted. */
function appliedOn(
  dated: readonly DatedEvent[],
  entries: readonly DueEntry[],
  byId: ReadonlyMap<string, DatedEvent>,
): DatedEvent[] {
  const applied = new Map(dated.map((event) => [event.id, event]));
  for (const { eventId, circuitId, content } of entries) {
    const event = byId.get(eventId ?? '');
    if (event?.type === 'plan.cancelled') applied.set(event.id, event);
    // The circuit may have been renamed while its disconnect waited.
    if (event?.type === 'circuit.disconnected')
      applied.set(event.id, { ...event, circuitId: circuitId ?? event.circuitId });
    if (!event || content.kind !== 'rejection') continue;
    // A circuit goes into service although its plan is denied, unless its id is taken.
    if (event.type !== 'circuit.added' || content.details.code === 'circuit-in-service') applied.delete(event.id);
  }
  return [...applied.values()].filter(({ type }) => !NEVER_MOVE_A_COUNT.has(type));
}

/** Puts each circuit's change down to its own events, or else to those of its plan, or else to its plan's dates. */
function movesBetween(
  before: Tally,
  after: Tally,
  on: PlainDate,
  applied: readonly DatedEvent[],
  review: Review,
): Move[] {
  const ofCircuit = groupBy(applied, (event) => ('circuitId' in event ? (event.circuitId ?? null) : null));
  const moves = new Map<string, { change: number; ids: Set<string> }>();
  const note = (circuitId: string): void => {
    const [was, is] = [before.get(circuitId), after.get(circuitId)];
    const change = (is?.count ?? 0) - (was?.count ?? 0);
    if (change === 0) return;
    const planId = (is ?? was)?.planId ?? review.planId;
    const events =
      ofCircuit.get(circuitId) ??
      (ofCircuit.get(null) ?? []).filter((event) => 'planId' in event && event.planId === planId);
    const types = [...new Set(events.map(({ type }) => type))].sort().join(', ');
    const cause = types || `a term of plan ${planId ?? ''} ${change > 0 ? 'began' : 'ended'}`;
    const move = moves.get(cause) ?? { change: 0, ids: new Set() };
    move.change += change;
    for (const { id } of events) move.ids.add(id);
    moves.set(cause, move);
  };
  for (const circuitId of before.keys()) note(circuitId);
  for (const circuitId of after.keys()) if (!before.has(circuitId)) note(circuitId);
  return [...moves]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([cause, { change, ids }]) => ({ on, cause, change, eventIds: [...ids].sort() }));
}

/**
 * The last days of the plan months under review, after the day before the first. They are counted from the term's start
 * where it leads to the review, because a plan begun on 29 February is reviewed on the 28th in most years.
 */
function countDays(review: Review, termStart: PlainDate): PlainDate[] {
  const elapsed = wholeMonthsBetween(termStart, review.date);
  const [anchor, offset] = addMonths(termStart, elapsed) === review.date ? [termStart, elapsed] : [review.date, 0];
  const months = monthsReviewed(review);
  return Array.from({ length: months + 1 }, (_, at) => addDays(addMonths(anchor, offset - months + at), -1));
}

/** The first day that a review looks back to. A snapshot in the history must be older. */
export const firstDayReviewed = (review: Review): PlainDate => addMonths(review.date, -monthsReviewed(review));

/** Returns a review's counts and what moved them. Counts that the entry carries are preferred to those of the fold. */
export function* countsBehind(history: AccountHistory, review: Review): Steps<ReviewCounts> {
  const fold = history.engine.fold(history.events, history.snapshot);
  const inForce = eventsInForce(history.events);
  const byDay = groupBy(inForce, ({ effectiveOn }) => effectiveOn);
  const byId = new Map(inForce.map((event) => [event.id, event]));
  const planNow = (): PlanView | undefined => fold.plan(review.planId ?? '');
  const first = firstDayReviewed(review);
  for (const days = fold.through(addDays(first, -1)); days.next().done !== true;) yield;

  let tally = tallyOf(fold, review);
  let enrolledOn = planNow() && first;
  const start = [...tally.values()].reduce((sum, { count }) => sum + count, 0);
  const moves: Move[] = [];
  for (let day = first; day < review.date; day = addDays(day, 1)) {
    const entries = [...fold.through(day)].flatMap((played) => played.entries);
    const dated = byDay.get(day) ?? [];
    if (entries.length + dated.length === 0) continue;
    const next = tallyOf(fold, review);
    moves.push(...movesBetween(underPresentIds(tally), next, day, appliedOn(dated, entries, byId), review));
    tally = next;
    enrolledOn ??= planNow() && day;
    yield;
  }

  const countOn = (day: PlainDate): number =>
    moves.reduce((sum, { on, change }) => (on <= day ? sum + change : sum), start);
  const plan = planNow();
  const [openedOn = first, ...days] = countDays(review, plan?.termStart ?? review.date);
  const since = enrolledOn ?? first;
  // After a takeover, a DS3 plan's earlier months count the circuits that it came with. Other plans have no count then.
  const folded = days
    .filter((on) => on >= since || plan?.plan === 'ds3-tvp')
    .map((on): Count => ({ on, count: countOn(on < since ? since : on) }));
  return {
    opening: { on: openedOn, count: countOn(openedOn) },
    counts: z.array(countSchema).safeParse(review.details.counts).data ?? folded,
    moves: moves.filter(({ on }) => on > openedOn),
  };
}
