import { addDays, addYears, earlierOf, laterOf, nextAnniversary, type PlainDate } from '#calendar';
import type { BillingEvent, DatedEvent } from '#contract';
import type { DueEntry } from '#engine';
import { groupBy, NOTICE_CLAUSES, noticeSubjectOf, respondsTo, type NoticeSubject } from '#outlook';
import type { AccountFacts } from './facts.js';
import { findingId, type Doubt } from './finding.js';
import { foldThrough } from './fold-through.js';

/** The longest time that a customer has to answer. An older review is history, such as one loaded from another system. */
const DAYS_DUE = 60;

interface Noticed {
  readonly planId: string | null;
  readonly date: PlainDate;
  readonly details: Record<string, unknown>;
}

/** A review that is corrected to another result needs another letter, so the result is part of the cause. */
const causeOf = (subject: NoticeSubject, { planId, date, details }: Noticed): Doubt['cause'] => [
  subject,
  planId ?? '',
  date,
  ...(subject === 'review' ? [String(details.verdict), Number(details.counted)] : []),
];

/** The id that the finding about an entry's letter has while it stands. */
export const letterFindingId = (subject: NoticeSubject, entry: Noticed & { accountId: string }): string =>
  findingId(entry.accountId, { code: 'letter-due', cause: causeOf(subject, entry) });

/** Lists the first days of terms, for the plans that get letters. Reviews and expiries fall on their anniversaries. */
function termStarts(inForce: readonly DatedEvent[]): PlainDate[] {
  const enrollments = inForce
    .filter((event) => event.type === 'plan.enrolled')
    .filter(({ plan }) => plan in NOTICE_CLAUSES);
  if (enrollments.length === 0) return [];
  const planIds = new Set(enrollments.map(({ planId }) => planId));
  const starts = [
    ...enrollments.map(({ termStart, effectiveOn }) => termStart ?? effectiveOn),
    ...inForce
      .filter((event) => event.type === 'plan.renewed' && planIds.has(event.planId))
      .map(({ effectiveOn }) => effectiveOn),
  ];
  // A term that began on 29 February may renew by itself on the 28th, and then keeps that day.
  return starts.flatMap((start) => (start.endsWith('-02-29') ? [start, addYears(start, 1)] : start));
}

const movesAnniversaries = (event: BillingEvent): boolean =>
  event.type === 'readings.chosen' && event.readings.includes('renewal-after-grace');

export interface LetterDays {
  /** The first recent closed day that may need a letter. With none, the account need not be folded. */
  readonly first?: PlainDate;
  /** The first day not yet closed that may need one. No close that ends before it can bring the finding. */
  readonly next?: PlainDate;
}

/** Tells from the events' dates alone which days may need a letter. */
export function letterDays(
  inForce: readonly DatedEvent[],
  { general, today, closedThrough }: Pick<AccountFacts, 'general' | 'today' | 'closedThrough'>,
): LetterDays {
  const starts = termStarts(inForce);
  if (starts.length === 0) return {};
  const isAnyDay = inForce.some(movesAnniversaries) || general.some(movesAnniversaries);
  const firstAfter = (day: PlainDate): PlainDate =>
    isAnyDay ? addDays(day, 1) : starts.map((start) => nextAnniversary(start, laterOf(start, day))).reduce(earlierOf);
  const tooOld = addDays(today, -DAYS_DUE - 1);
  const closed = laterOf(closedThrough ?? tooOld, tooOld);
  const first = firstAfter(tooOld);
  return { first: first <= earlierOf(closed, today) ? first : undefined, next: firstAfter(closed) };
}

function doubtAbout(subject: NoticeSubject, { planId, date, content }: DueEntry, takesReceipt: boolean): Doubt {
  const what = subject === 'review' ? `was reviewed on ${date}` : `expired on ${date} with no answer`;
  return {
    code: 'letter-due',
    cause: causeOf(subject, { planId, date, details: content.details }),
    eventIds: [],
    message: `Plan ${planId ?? ''} ${what}, and ${content.clause ?? 'its tariff'} calls for written notice to the customer.`,
    cost: 'A customer who was not told may dispute a penalty, a new commitment or what follows an expiry.',
    remedy: takesReceipt
      ? `Send the letter. Then record its receipt with a notice.received dated ${date}, or clear this finding.`
      : 'Send the letter, and then clear this finding.',
  };
}

/** 5.6.14(G), (L), 7.2.1(G)(6), (11): the carrier writes after each review, and after an expiry with no answer. */
export function lettersDue(facts: AccountFacts, inForce: readonly DatedEvent[]): Doubt[] {
  const today = facts.actualToday ?? facts.today;
  const { first } = letterDays(inForce, { ...facts, today });
  if (first === undefined || facts.closedThrough === null) return [];
  const last = earlierOf(facts.closedThrough, today);
  const fold = facts.engine.fold(inForce, facts.snapshotBefore?.(first), { isMetered: false });
  const isRejection = ({ content }: DueEntry): boolean => content.kind === 'rejection';
  const entries = foldThrough(
    fold,
    last,
    (entry) => entry.date >= first && (isRejection(entry) || noticeSubjectOf(entry.content) !== undefined),
  );
  const eventsOfPlan = groupBy(inForce, (event) => ('planId' in event ? event.planId : undefined));
  const notices = entries.flatMap((entry) => {
    const [subject, planId] = [noticeSubjectOf(entry.content), entry.planId ?? ''];
    if (subject === undefined || !((fold.plan(planId)?.plan ?? '') in NOTICE_CLAUSES)) return [];
    const lastDay = addDays(entry.date, DAYS_DUE);
    const responses = (eventsOfPlan.get(planId) ?? []).filter(
      (event) => event.effectiveOn >= entry.date && event.effectiveOn <= lastDay && respondsTo(event, subject, planId),
    );
    // Only a review that opens a window takes a notice.received, and its readings then say when the window ends.
    const takesReceipt = subject === 'review' && entry.content.readings.some((name) => name.startsWith('window-from-'));
    return [{ responses, doubt: doubtAbout(subject, entry, takesReceipt) }];
  });
  // An answer may be dated in the open days, and only the fold can tell whether it will apply.
  const lastResponse = notices
    .flatMap(({ responses }) => responses.map(({ effectiveOn }) => effectiveOn))
    .reduce(laterOf, last);
  const rejections = [...entries.filter(isRejection), ...foldThrough(fold, lastResponse, isRejection)];
  const rejected = new Set(rejections.map(({ eventId }) => eventId));
  return notices.filter(({ responses }) => responses.every(({ id }) => rejected.has(id))).map(({ doubt }) => doubt);
}
