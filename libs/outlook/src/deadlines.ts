import type { PlainDate } from '#calendar';
import type { EventType, PlanName } from '#contract';
import { eventsInForce, type Fold, type PlanView } from '#engine';
import type { AccountHistory, Steps } from './account-history.js';
import { ANSWERS_TO } from './notices.js';

export const DEADLINE_KINDS = ['expiry', 'grace', 'window'] as const;

export interface Deadline {
  readonly planId: string;
  readonly plan: PlanName;
  readonly kind: (typeof DEADLINE_KINDS)[number];
  readonly endsOn: PlainDate;
}

const ANSWERS: Record<Deadline['kind'], readonly EventType[]> = {
  expiry: ANSWERS_TO.expiry,
  grace: ANSWERS_TO.expiry,
  window: ANSWERS_TO.review,
};

function deadlinesOf({ planId, plan, status, termEnd, graceEndsOn, windowEndsOn }: PlanView): Deadline[] {
  const ends = { expiry: status === 'ended' ? null : termEnd, grace: graceEndsOn, window: windowEndsOn };
  return DEADLINE_KINDS.flatMap((kind) => (ends[kind] === null ? [] : [{ planId, plan, kind, endsOn: ends[kind] }]));
}

/** The customer may still answer on a deadline's last day, so the plans are read before that day's deadlines run out. */
function* unansweredOn(fold: Fold, date: PlainDate): Steps<Deadline[]> {
  const read = (): Deadline[] =>
    fold
      .plans()
      .flatMap(deadlinesOf)
      .filter(({ kind, planId }) => kind !== 'window' || !fold.isWindowAnswered(planId));
  let deadlines: Deadline[] | undefined;
  const days = fold.through(date, (day) => {
    if (day === date) deadlines = read();
  });
  while (days.next().done !== true) yield;
  return deadlines ?? read();
}

/**
 * Finds the deadlines that stand on the day `on` and end by `until`. With `heedsLaterAnswers`, it leaves out those that
 * a known event of a later day will answer in time.
 */
export function* deadlinesAhead(
  { engine, events, snapshot }: AccountHistory,
  { on, until, heedsLaterAnswers }: { on: PlainDate; until: PlainDate; heedsLaterAnswers: boolean },
): Steps<Deadline[]> {
  const fold = engine.fold(events, snapshot);
  const open = (yield* unansweredOn(fold, on)).filter(({ endsOn }) => on <= endsOn && endsOn <= until);
  const later = heedsLaterAnswers ? eventsInForce(events).filter(({ effectiveOn }) => effectiveOn > on) : [];
  const doubted = open.filter(({ planId, kind, endsOn }) =>
    later.some(
      (event) =>
        ANSWERS[kind].includes(event.type) &&
        'planId' in event &&
        event.planId === planId &&
        event.effectiveOn <= endsOn,
    ),
  );
  // An answer may be rejected, so only the fold can tell whether the deadline still stands on its last day.
  const answered = new Set<Deadline>();
  for (const lastDay of [...new Set(doubted.map(({ endsOn }) => endsOn))].sort()) {
    const standing = (yield* unansweredOn(fold, lastDay)).filter(({ endsOn }) => endsOn === lastDay);
    for (const deadline of doubted.filter(({ endsOn }) => endsOn === lastDay)) {
      if (!standing.some(({ planId, kind }) => planId === deadline.planId && kind === deadline.kind))
        answered.add(deadline);
    }
  }
  return open.filter((deadline) => !answered.has(deadline));
}
