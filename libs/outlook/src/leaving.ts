import { addDays, firstOfNextMonth, type PlainDate } from '#calendar';
import type { EventOf } from '#contract';
import { contentOfCharge, counted, dueMonths, type Content, type Owed } from '#engine';
import { fromCents, toCents } from '#money';
import { advancedTo, type AccountHistory, type Steps } from './account-history.js';
import type { Cost, LeavingCost } from './schemas.js';

/** Adds up charges that are each owed some number of times. If one is `unrated`, the sum is unknown and null. */
function costOfRepeated(charges: readonly { content: Content; times: number }[]): Cost {
  const unrated = charges.find(({ content }) => content.kind === 'unrated');
  const [first] = charges;
  if (unrated !== undefined) return { amount: null, working: unrated.content.working };
  if (first === undefined) return { amount: '0.00', working: 'Nothing is owed' };
  let [count, cents] = [0, 0n];
  for (const { content, times } of charges) {
    count += times;
    cents += toCents(content.amount ?? '0.00') * BigInt(times);
  }
  const working = count === 1 ? first.content.working : `The sum for ${counted(count, 'circuit')}`;
  return { amount: fromCents(cents), working };
}

export const costOf = (contents: readonly Content[]): Cost =>
  costOfRepeated(contents.map((content) => ({ content, times: 1 })));

const costOfOwed = (owed: readonly Owed[]): Cost =>
  costOfRepeated(owed.flatMap(({ charge, times }) => contentOfCharge(charge).map((content) => ({ content, times }))));

// No real id holds a control character, so this one cannot clash with the id of a real event.
const cancellationId = (planId: string): string => `\0${planId}`;

const cancellationOf = (planId: string, effectiveOn: PlainDate): EventOf<'plan.cancelled'> => ({
  id: cancellationId(planId),
  type: 'plan.cancelled',
  accountId: '',
  effectiveOn,
  planId,
});

/**
 * Returns the termination liability for cancelling each of some plans on a date, with notice given in time. One fold
 * cancels them all, so they must be of one kind: plans of different kinds can affect each other's liability.
 */
export function costsOfLeaving(
  { engine, events, snapshot }: AccountHistory,
  planIds: readonly string[],
  on: PlainDate,
): Map<string, Cost> {
  const cancellations = planIds.map((planId) => cancellationOf(planId, on));
  const charges = new Map(planIds.map((planId): [string, Content[]] => [cancellationId(planId), []]));
  const fold = engine.fold([...events, ...cancellations], snapshot, { isMetered: false });
  for (const { entries } of fold.through(on)) {
    for (const { eventId, content } of entries) {
      if (content.kind === 'termination-liability' || content.kind === 'unrated')
        charges.get(eventId ?? '')?.push(content);
    }
  }
  return new Map(planIds.map((planId) => [planId, costOf(charges.get(cancellationId(planId)) ?? [])]));
}

/**
 * Returns the cost of leaving one plan on `from`, and then on the first of each month up to `until`. One fold serves
 * all the days, except that a day with events of its own needs another, in which the plan is cancelled among them.
 */
export function* leavingSchedule(
  start: AccountHistory,
  planId: string,
  from: PlainDate,
  until: PlainDate,
): Steps<LeavingCost[]> {
  const schedule: LeavingCost[] = [];
  const fold = start.engine.fold(start.events, start.snapshot, { isMetered: false });
  let history = start;
  for (let on = from; on <= until; on = firstOfNextMonth(on)) {
    for (const months = dueMonths(fold, addDays(on, -1)); months.next().done !== true;) yield;
    const owed = fold.owedOnCancelling(cancellationOf(planId, on));
    if (owed !== undefined) {
      schedule.push({ on, ...costOfOwed(owed) });
      continue;
    }
    history = yield* advancedTo(history, on);
    for (const cost of costsOfLeaving(history, [planId], on).values()) schedule.push({ on, ...cost });
  }
  return schedule;
}
