import { firstOfNextMonth, type PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import { counted, type Content } from '#engine';
import { sumAmounts } from '#money';
import { advancedTo, type AccountHistory, type Steps } from './account-history.js';
import type { Cost, LeavingCost } from './schemas.js';

/** Several charges as one figure. An `unrated` entry among them leaves it unknown. */
export function costOf(contents: readonly Content[]): Cost {
  const unrated = contents.find(({ kind }) => kind === 'unrated');
  const [first] = contents;
  if (unrated !== undefined) return { amount: null, working: unrated.working };
  if (first === undefined) return { amount: '0.00', working: 'Nothing is owed' };
  const working = contents.length === 1 ? first.working : `The sum for ${counted(contents.length, 'circuit')}`;
  return { amount: sumAmounts(contents.map(({ amount }) => amount)), working };
}

// No real id holds a control character.
const cancellationId = (planId: string): string => `\0${planId}`;

/**
 * The liability for cancelling each of some plans on a date, with notice given in time. They are cancelled together,
 * so pass only plans that cannot affect each other: plans of one kind.
 */
export function costsOfLeaving(
  { engine, events, snapshot }: AccountHistory,
  planIds: readonly string[],
  on: PlainDate,
): Map<string, Cost> {
  const cancellations = planIds.map((planId): BillingEvent => ({
    id: cancellationId(planId),
    type: 'plan.cancelled',
    accountId: '',
    effectiveOn: on,
    planId,
  }));
  const charges = new Map(planIds.map((planId): [string, Content[]] => [cancellationId(planId), []]));
  for (const { entries } of engine.fold([...events, ...cancellations], snapshot).through(on)) {
    for (const { eventId, content } of entries) {
      if (content.kind === 'termination-liability' || content.kind === 'unrated')
        charges.get(eventId ?? '')?.push(content);
    }
  }
  return new Map(planIds.map((planId) => [planId, costOf(charges.get(cancellationId(planId)) ?? [])]));
}

/** The cost of leaving one plan on `from`, and then on the first of each month up to `until`. */
export function* leavingSchedule(
  start: AccountHistory,
  planId: string,
  from: PlainDate,
  until: PlainDate,
): Steps<LeavingCost[]> {
  const schedule: LeavingCost[] = [];
  let history = start;
  for (let on = from; on <= until; on = firstOfNextMonth(on)) {
    history = yield* advancedTo(history, on);
    for (const cost of costsOfLeaving(history, [planId], on).values()) schedule.push({ on, ...cost });
  }
  return schedule;
}
