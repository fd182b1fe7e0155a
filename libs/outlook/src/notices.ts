/** The entries of which a customer is told in writing, and the events with which the customer answers. */
import type { DatedEvent, EventType, PlanName } from '#contract';

export type NoticeSubject = 'review' | 'expiry';

/**
 * The clauses that oblige the carrier to write. 5.6.19 sets a DS3 plan's deadlines by the calendar and asks for no
 * notice, and nor do the clauses of an OPP or a Portability Commitment.
 */
export const NOTICE_CLAUSES: Partial<Record<PlanName, Record<NoticeSubject, string>>> = {
  'ds1-tvp': { review: '5.6.14(G)', expiry: '5.6.14(L)' },
  'ds1-ettvp': { review: '5.6.14(G)', expiry: '5.6.14(L)' },
  'ds1-tpp': { review: '7.2.1(G)(6)', expiry: '7.2.1(G)(11)' },
};

export function noticeSubjectOf(entry: { kind: string; details: Record<string, unknown> }): NoticeSubject | undefined {
  if (entry.kind === 'annual-review') return 'review';
  return entry.kind === 'notice' && entry.details.code === 'term-expired' ? 'expiry' : undefined;
}

const NEW_TERM_OR_END: readonly EventType[] = ['plan.renewed', 'plan.extended', 'term.increased', 'plan.cancelled'];

/** The types of event with which a customer answers a review or an expiry. */
export const ANSWERS_TO: Record<NoticeSubject, readonly EventType[]> = {
  expiry: NEW_TERM_OR_END,
  review: [...NEW_TERM_OR_END, 'commitment.changed'],
};

/** Whether an event is of a type that answers a notice, or records its receipt. The fold may still reject it. */
export const respondsTo = (event: DatedEvent, subject: NoticeSubject, planId: string): boolean =>
  'planId' in event &&
  event.planId === planId &&
  (ANSWERS_TO[subject].includes(event.type) || (subject === 'review' && event.type === 'notice.received'));
