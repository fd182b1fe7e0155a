import { addDays, isWithinDaysAfter, nextAnniversary, type PlainDate } from '#calendar';
import type { EventOf, Reading, Verdict } from '#contract';
import { aboutPlan, deny, type Account, type Appointment, type Departure, type Plan, type Standing } from '#engine';
import { termFrom } from './term.js';

const WINDOW_DAYS = 30;
const MOST_DAYS_TO_RECEIVE_NOTICE = 180;

/** The days after a review in which the customer may answer it. */
export interface ReviewWindow {
  readonly openedOn: PlainDate;
  endsOn: PlainDate;
  readonly verdict: Verdict;
  readonly counted: number;
  /** The reading that sets `endsOn`, for as long as no notice has been received. */
  readings: Reading[];
  isAnswered: boolean;
  readonly movedOff: { eventId: string; units: number }[];
}

/** A plan with a commitment that is reviewed on each anniversary. */
export interface ReviewedPlan extends Plan {
  commitment: number;
  nextReviewOn: PlainDate;
  window: ReviewWindow | null;
}

export const firstReview = (account: Account, termStart: PlainDate): Pick<ReviewedPlan, 'nextReviewOn' | 'window'> => ({
  nextReviewOn: nextAnniversary(termStart, account.today),
  window: null,
});

/** Puts the plan in a new or longer term, which closes any open window. */
export function startTerm(account: Account, plan: ReviewedPlan, termStart: PlainDate, termYears: number): void {
  Object.assign(plan, termFrom(termStart, termYears), firstReview(account, termStart));
}

/** [final-review] The anniversary on which the term expires is reviewed like any other. */
export function annualReview(plan: ReviewedPlan, review: (account: Account) => void): Appointment | undefined {
  if (plan.status !== 'active' || plan.nextReviewOn > plan.termEnd) return undefined;
  const keep = (account: Account): void => {
    review(account);
    plan.nextReviewOn = nextAnniversary(plan.termStart, account.today);
  };
  return { kind: 'review', on: plan.nextReviewOn, keep };
}

export function verdictOf({ counted, minimum, ceiling }: Standing): Verdict {
  if (counted < minimum) return 'shortfall';
  return ceiling !== null && counted > ceiling ? 'over' : 'met';
}

export function describeStanding(
  verdict: Verdict,
  commitment: number,
  { counted, minimum, ceiling }: Standing,
): string {
  const range = ceiling === null ? `at least ${minimum}` : `${minimum} to ${ceiling}`;
  return `${verdict}: ${counted} counted; a commitment of ${commitment} calls for ${range}`;
}

/** Only a plan that takes `notice.received` leaves the end of its window to a reading. */
const windowReadings = (account: Account, plan: Plan): Reading[] =>
  account.rulesOf(plan).receiveNotice === undefined ? [] : [account.reading('window-from-review')];

export function postAnnualReview(
  account: Account,
  plan: ReviewedPlan,
  review: {
    clause: string;
    verdict: Verdict;
    standing: Standing;
    readings: Reading[];
    figures?: object;
    working?: string;
    steps?: string[];
  },
): void {
  const { clause, verdict, standing, readings, figures, steps } = review;
  account.journal.review(aboutPlan(plan), {
    kind: 'annual-review',
    clause,
    figures: { verdict, commitment: plan.commitment, ...standing, ...figures },
    working: review.working ?? describeStanding(verdict, plan.commitment, standing),
    steps,
    readings: [
      ...readings,
      ...(account.today === plan.termEnd ? ['final-review' as const] : windowReadings(account, plan)),
    ],
  });
}

/**
 * Opens the window after a review, in place of any that is still open. The review on the expiry date has no window,
 * because grace follows it.
 *
 * 5.6.14(G), 7.2.1(G)(6): the 30 days run from the receipt of the review's notice, which may never be recorded.
 * [window-from-review] They then run from the review. [window-from-receipt] They never begin, so the window lasts until
 * the next review. That review comes before the day's deadlines, so such a window's end changes nothing.
 */
export function openWindow(account: Account, plan: ReviewedPlan, verdict: Verdict, counted: number): void {
  const { today } = account;
  plan.window = null;
  if (today === plan.termEnd) return;
  const readings = windowReadings(account, plan);
  plan.window = {
    openedOn: today,
    endsOn: readings.includes('window-from-receipt')
      ? nextAnniversary(plan.termStart, today)
      : addDays(today, WINDOW_DAYS),
    verdict,
    counted,
    readings,
    isAnswered: false,
    movedOff: [],
  };
}

export function windowEnd(
  plan: ReviewedPlan,
  onSilence?: (account: Account, window: ReviewWindow) => void,
): Appointment | undefined {
  const { window } = plan;
  if (window === null || plan.status === 'ended') return undefined;
  const keep = (account: Account): void => {
    plan.window = null;
    if (!window.isAnswered) onSilence?.(account, window);
  };
  return { kind: 'window-end', on: window.endsOn, isAnswered: window.isAnswered, keep };
}

export function windowForDecrease(plan: ReviewedPlan): ReviewWindow {
  return (
    plan.window ?? deny('no-open-window', 'The commitment can be lowered only in the window after an annual review')
  );
}

/** 5.6.14(G), 7.2.1(G)(6): the 30 days run from the day that the customer received the review's notice. */
export function receiveNotice(
  _account: Account,
  { window }: ReviewedPlan,
  { effectiveOn, receivedOn }: EventOf<'notice.received'>,
): void {
  if (window === null) deny('no-open-window', 'No review window is open');
  if (effectiveOn !== window.openedOn)
    deny('notice-date', `The notice must be dated on its review, ${window.openedOn}`);
  if (!isWithinDaysAfter(receivedOn, window.openedOn, MOST_DAYS_TO_RECEIVE_NOTICE)) {
    deny(
      'notice-date',
      `The notice must be received 0 to ${MOST_DAYS_TO_RECEIVE_NOTICE} days after the review, not on ${receivedOn}`,
    );
  }
  window.endsOn = addDays(receivedOn, WINDOW_DAYS);
  window.readings = [];
}

/**
 * Records a circuit that the customer moves off the plan during the window. It counts once, however often it is moved
 * or renamed.
 */
export function noteMoveInWindow({ window }: ReviewedPlan, { circuit, how, shape }: Departure): void {
  if (window === null || how === 'disconnected' || how === 'reduced') return;
  if (!window.movedOff.some(({ eventId }) => eventId === circuit.eventId))
    window.movedOff.push({ eventId: circuit.eventId, units: shape.units });
}

/** The review's count, less the units that the customer has moved off the plan during the window. */
export const countedAfterMoves = ({ counted, movedOff }: ReviewWindow): number =>
  movedOff.reduce((rest, { units }) => rest - units, counted);
