import type { PlainDate } from '#calendar';
import type { DetailsOf } from '#contract';
import { IS_STANDING } from '../ledger/standing-entries.js';
import type { Queryable } from '../postgres/database.js';

export interface ReviewRow {
  readonly sequence: number;
  readonly kind: 'annual-review' | 'monthly-review';
  readonly date: PlainDate;
  readonly planId: string;
  readonly clause: string;
  readonly working: string;
  readonly details: DetailsOf<'annual-review'>;
}

export function readStandingReviews(
  source: Queryable,
  accountId: string,
  { after = 0, limit, planId }: { after?: number; limit: number; planId?: string },
): Promise<ReviewRow[]> {
  // OFFSET 0 keeps this on the index of rare kinds. In order of sequence it would walk through every charge.
  return source.rows(
    `SELECT sequence, kind, date, plan_id AS "planId", clause, working, details
     FROM (SELECT * FROM ledger WHERE kind IN ('annual-review', 'monthly-review') AND account_id = $1 OFFSET 0) entry
     WHERE sequence > $2 AND ($4::text IS NULL OR plan_id = $4) AND ${IS_STANDING}
     ORDER BY sequence LIMIT $3`,
    [accountId, after, limit, planId],
  );
}
