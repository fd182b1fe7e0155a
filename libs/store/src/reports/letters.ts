/** The entries that letters are written about, and what was recorded when their periods closed. */
import { lastOfMonth, type Month } from '#calendar';
import type { PlanName, StoredEntry } from '#contract';
import type { LogsSeen } from '../event-log/arrivals.js';
import { readEntriesAt, readRuns, type Run } from '../ledger/entries.js';
import { IS_STANDING } from '../ledger/standing-entries.js';
import { oneRow, type Queryable } from '../postgres/database.js';
import { planKindOf } from './journal.js';

// A review and an expiry come before their day's events, which may change the plan's kind.
const PLAN_KIND = planKindOf({
  accountId: 'entry.account_id',
  planId: 'entry.plan_id',
  date: 'entry.date - 1',
  period: 'entry.period',
});

/** An expiry is posted before its day's events, so it is in the ledger even if the customer answered in time. */
const IS_ANSWERED = `EXISTS (SELECT FROM ledger answer
  WHERE answer.kind = 'plan-changed' AND answer.account_id = entry.account_id AND answer.plan_id = entry.plan_id
    AND answer.date = entry.date AND answer.details->>'status' <> 'grace' AND answer.event_id IS NOT NULL
    AND answer.reverses IS NULL
    AND NOT EXISTS (SELECT FROM ledger WHERE account_id = answer.account_id AND reverses = answer.sequence))`;

/** Reads the standing annual reviews and unanswered expiries that are booked in a period, on some kinds of plan. */
export async function readNoticedEntries(
  source: Queryable,
  { period, plans, accounts }: { period: Month; plans: readonly string[]; accounts?: readonly string[] },
): Promise<StoredEntry[]> {
  const runs = await source.rows<Run>(
    `SELECT account_id AS "accountId", sequence AS first, sequence AS last
     FROM (SELECT * FROM ledger WHERE kind IN ('annual-review', 'notice') AND period = $1
             AND ($3::text[] IS NULL OR account_id = ANY($3)) OFFSET 0) entry
     WHERE (kind = 'annual-review' OR (details->>'code' = 'term-expired' AND NOT ${IS_ANSWERED}))
       AND ${IS_STANDING} AND ${PLAN_KIND} = ANY($2)
     ORDER BY date, account_id, sequence`,
    [period, plans, accounts],
  );
  return readRuns(source, runs);
}

export interface LetterBasis extends LogsSeen {
  readonly plan: PlanName;
  readonly lastSequence: number;
}

/** Finds the settlement that closed an entry's period or, while the period is open, the latest one. */
export function readLetterBasis(source: Queryable, { accountId, sequence, period }: StoredEntry): Promise<LetterBasis> {
  return oneRow(
    source,
    `SELECT events_seen AS own, general_seen AS general, last_sequence AS "lastSequence", ${PLAN_KIND} AS plan
     FROM ledger entry, LATERAL (
       SELECT *, row_number() OVER (ORDER BY events_seen, general_seen, last_sequence) AS nth
       FROM settlements WHERE account_id = $1 AND last_sequence >= $2) settlement
     WHERE entry.account_id = $1 AND entry.sequence = $2
     ORDER BY closed_through < $3, CASE WHEN closed_through < $3 THEN -nth ELSE nth END LIMIT 1`,
    [accountId, sequence, lastOfMonth(`${period}-01`)],
  );
}

/** Reads the shortfall penalty of a review, rated or not, and its waivers, as they stood at a sequence. */
export async function readReviewCharges(
  source: Queryable,
  review: StoredEntry,
  lastSequence: number,
): Promise<StoredEntry[]> {
  const rows = await source.rows<{ sequence: number }>(
    `SELECT sequence
     FROM (SELECT * FROM ledger WHERE kind IN ('shortfall-penalty', 'unrated', 'adjustment') AND account_id = $1 OFFSET 0) entry
     WHERE plan_id = $2 AND date = $3 AND sequence <= $4 AND reverses IS NULL
       AND 'shortfall-penalty' IN (kind, details->>'charge', details->>'waives')
       AND NOT EXISTS (SELECT FROM ledger WHERE account_id = $1 AND reverses = entry.sequence AND sequence <= $4)
     ORDER BY kind = 'adjustment', sequence`,
    [review.accountId, review.planId, review.date, lastSequence],
  );
  return readEntriesAt(
    source,
    review.accountId,
    rows.map(({ sequence }) => sequence),
  );
}
