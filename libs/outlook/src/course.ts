import { lastOfMonth, type PlainDate } from '#calendar';
import { PENALTY_KINDS, type DetailsOf } from '#contract';
import { dueMonths, type DueEntry } from '#engine';
import { sumAmounts } from '#money';
import type { AccountHistory, Steps } from './account-history.js';
import { isReview } from './forecast.js';
import type { CourseMonth } from './schemas.js';

function reviewIn(entries: readonly DueEntry[]): CourseMonth['review'] {
  const review = entries.findLast(isReview);
  if (review === undefined) return null;
  const { verdict, counted } = review.content.details as DetailsOf<'annual-review'>;
  return { on: review.date, verdict, counted };
}

function penaltiesIn(entries: readonly DueEntry[]): CourseMonth['penalties'] {
  const penalties = entries.filter(({ content }) => PENALTY_KINDS.some((kind) => kind === content.kind));
  const sum = sumAmounts(penalties.map(({ content }) => content.amount));
  return sum === '0.00' ? null : sum;
}

/** Returns a plan's state at each month's end, from its first month until the month of `until`, or until it ends. */
export function* courseOf(history: AccountHistory, planId: string, until: PlainDate): Steps<CourseMonth[]> {
  const fold = history.engine.fold(history.events, history.snapshot);
  const months: CourseMonth[] = [];
  for (const { month, due } of dueMonths(fold, lastOfMonth(until))) {
    yield;
    const plan = fold.plan(planId);
    if (plan === undefined) continue;
    const { status, commitment, standing } = plan;
    const own = due.filter((entry) => entry.planId === planId);
    const units = fold.unitsOn(planId);
    months.push({ month, status, units, commitment, standing, review: reviewIn(own), penalties: penaltiesIn(own) });
    if (status === 'ended') break;
  }
  return months;
}
