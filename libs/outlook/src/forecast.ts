import { addMonths, lastOfMonth, type PlainDate } from '#calendar';
import type { DetailsOf } from '#contract';
import { dueMonths, type DueEntry, type Fold, type PlanView } from '#engine';
import { advancedTo, type AccountHistory, type Steps } from './account-history.js';
import { groupBy } from './group-by.js';
import { costOf, costsOfLeaving } from './leaving.js';
import type { Cost, Forecast, ReviewForecast } from './schemas.js';

/** A forecast looks this far ahead, so that a plan in grace can renew and reach its first anniversary. */
const MONTHS_AHEAD = 13;

const REVIEW_PENALTIES: readonly unknown[] = ['shortfall-penalty', 'overage-charge'];

export const isReview = ({ content }: DueEntry): boolean =>
  content.kind === 'annual-review' || content.kind === 'monthly-review';
const isPenalty = ({ content }: DueEntry): boolean => REVIEW_PENALTIES.includes(content.details.charge ?? content.kind);

function unitsToAvoid(plan: PlanView, figures: DetailsOf<'annual-review'>, penalty: DueEntry | undefined): number {
  if (penalty === undefined) return 0;
  if (figures.verdict === 'over') return Number(figures.ceiling) - figures.counted;
  // A review gives `countsShort` where its penalty is not simply on the minimum less the count.
  // Where a review averages several counts, a unit added today raises only the counts that are still to be taken.
  const countsShort = typeof figures.countsShort === 'number' ? figures.countsShort : figures.minimum - figures.counted;
  return Math.ceil(countsShort / (plan.standing?.countsLeft ?? 1));
}

function forecastOf(plan: PlanView, review: DueEntry, penalty: DueEntry | undefined): ReviewForecast {
  const figures = review.content.details as DetailsOf<'annual-review'>;
  const { verdict, commitment, minimum, counted } = figures;
  return {
    on: review.date,
    verdict,
    commitment,
    minimum,
    counted,
    working: review.content.working,
    penalty: penalty === undefined ? null : costOf([penalty.content]),
    unitsToAvoid: unitsToAvoid(plan, figures, penalty),
  };
}

/**
 * Folds on until each plan with a commitment has been reviewed. A review's penalty is dated in the same month as the
 * review, so one month's entries hold both.
 */
function* nextReviews(fold: Fold, plans: readonly PlanView[], on: PlainDate): Steps<Map<string, ReviewForecast>> {
  const forecasts = new Map<string, ReviewForecast>();
  const waiting = new Set(plans.filter(({ commitment }) => commitment !== null));
  for (const { due } of waiting.size === 0 ? [] : dueMonths(fold, lastOfMonth(addMonths(on, MONTHS_AHEAD)))) {
    const ofPlans = groupBy(due, ({ planId, circuitId }) => (circuitId === null ? planId : undefined));
    for (const plan of waiting) {
      const entries = ofPlans.get(plan.planId) ?? [];
      const review = entries.find(isReview);
      if (review === undefined) continue;
      forecasts.set(plan.planId, forecastOf(plan, review, entries.find(isPenalty)));
      waiting.delete(plan);
    }
    if (waiting.size === 0) break;
    yield;
  }
  return forecasts;
}

function foldedThrough(
  { engine, events, snapshot }: AccountHistory,
  on: PlainDate,
): { fold: Fold; running: PlanView[] } {
  const fold = engine.fold(events, snapshot, { isMetered: false });
  for (const days = fold.through(on); days.next().done !== true;);
  return { fold, running: fold.plans().filter(({ status }) => status !== 'ended') };
}

/**
 * Forecasts each plan's first review after a day, assuming that no further event comes. The map is keyed by plan id.
 */
export function* reviewsAhead(known: AccountHistory, on: PlainDate): Steps<Map<string, ReviewForecast>> {
  const { fold, running } = foldedThrough(yield* advancedTo(known, on), on);
  return yield* nextReviews(fold, running, on);
}

/**
 * Forecasts, for each plan that is running at the end of a day, its next review and the cost of leaving on that day. It
 * assumes that no further event comes.
 */
export function* forecast(known: AccountHistory, on: PlainDate): Steps<Forecast> {
  const history = yield* advancedTo(known, on);
  const { fold, running } = foldedThrough(history, on);
  const reviews = yield* nextReviews(fold, running, on);
  const costs = new Map<string, Cost>();
  for (const kind of new Set(running.map(({ plan }) => plan))) {
    const planIds = running.filter(({ plan }) => plan === kind).map(({ planId }) => planId);
    for (const [planId, cost] of costsOfLeaving(history, planIds, on)) costs.set(planId, cost);
    yield;
  }
  return {
    on,
    plans: running.map(({ planId, plan, status }) => ({
      planId,
      plan,
      status,
      nextReview: reviews.get(planId) ?? null,
      costOfLeaving: costs.get(planId) ?? costOf([]),
    })),
  };
}
