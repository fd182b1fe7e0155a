/** What needs a person, over all accounts or some. Each list is capped, and counted in full. */
import type { PlainDate } from '#calendar';
import type { PlanName, RateAmount, RateKeys, RejectionCode } from '#contract';
import { IS_STANDING } from '../ledger/standing-entries.js';
import type { Queryable } from '../postgres/database.js';
import type { Restatement } from '../settling/ledger-heads.js';

export interface WorkScope {
  readonly accounts?: readonly string[];
  readonly limit: number;
}

export interface Capped<Item> {
  readonly count: number;
  readonly items: Item[];
}

const IN_SCOPE = '($1::text[] IS NULL OR account_id = ANY($1))';
const SAMPLE_CIRCUITS = 5;

/** `found` may use `IN_SCOPE`, and its own values from $3 on. */
async function readCapped<Item>(
  source: Queryable,
  { accounts, limit }: WorkScope,
  { found, order, values = [] }: { found: string; order: string; values?: readonly unknown[] },
): Promise<Capped<Item>> {
  const rows = await source.rows<{ count: number; item: Item }>(
    `SELECT count, to_json(item) AS item
     FROM (SELECT count(*) OVER () AS count, found AS item FROM (${found}) found ORDER BY ${order} LIMIT $2) page`,
    [accounts, limit, ...values],
  );
  return { count: rows[0]?.count ?? 0, items: rows.map(({ item }) => item) };
}

export interface StandingRejection {
  readonly accountId: string;
  readonly sequence: number;
  readonly date: PlainDate;
  readonly eventId: string;
  readonly planId: string | null;
  readonly circuitId: string | null;
  readonly code: RejectionCode;
  readonly message: string;
}

export function readStandingRejections(source: Queryable, scope: WorkScope): Promise<Capped<StandingRejection>> {
  return readCapped(source, scope, {
    found: `SELECT account_id AS "accountId", sequence, date, event_id AS "eventId", plan_id AS "planId",
        circuit_id AS "circuitId", details->>'code' AS code, details->>'message' AS message
      FROM ledger entry WHERE kind = 'rejection' AND ${IN_SCOPE} AND ${IS_STANDING}`,
    order: 'date, "accountId", sequence',
  });
}

export interface RateGap {
  readonly accountId: string;
  readonly keys: RateKeys;
  readonly amounts: RateAmount[];
  readonly publishFrom: PlainDate;
  readonly circuits: number;
  readonly circuitIds: string[];
}

/** One item for each account and row of rates. A recurring charge lacks its rate from `details.from`, not its date. */
export function readRateGaps(source: Queryable, scope: WorkScope): Promise<Capped<RateGap>> {
  return readCapped(source, scope, {
    found: `SELECT account_id AS "accountId", rate - 'amount' AS keys, array_agg(DISTINCT rate->>'amount') AS amounts,
        min(since) AS "publishFrom", count(DISTINCT circuit_id) AS circuits,
        (array_remove(array_agg(DISTINCT circuit_id ORDER BY circuit_id), NULL))[1:${SAMPLE_CIRCUITS}] AS "circuitIds"
      FROM (SELECT account_id, circuit_id, details->>'missing' AS missing,
              min(coalesce((details->>'from')::date, date)) AS since
            FROM ledger entry WHERE kind = 'unrated' AND ${IN_SCOPE} AND ${IS_STANDING} GROUP BY 1, 2, 3) unrated,
        jsonb_array_elements(missing::jsonb) rate
      GROUP BY 1, 2`,
    order: '"publishFrom", "accountId", keys',
  });
}

export interface PlanToReview {
  readonly accountId: string;
  readonly planId: string;
  readonly plan: PlanName;
  readonly closedThrough: PlainDate;
}

/** Plans that were below their range on the closing date come first, then those above it, then those within it. */
export function readPlansToReview(source: Queryable, scope: WorkScope): Promise<Capped<PlanToReview>> {
  return readCapped(source, scope, {
    found: `SELECT account_id AS "accountId", "planId", plan, closed_through AS "closedThrough", "nextReviewOn",
        CASE WHEN counted < minimum THEN 1 WHEN counted > coalesce("exactCeiling", ceiling) THEN 2 ELSE 3 END AS urgency
      FROM ledger_heads, json_to_recordset(plans) held("planId" text, plan text, "nextReviewOn" date, standing json),
        json_to_record(standing) bounds(counted numeric, minimum integer, ceiling integer, "exactCeiling" numeric)
      WHERE ${IN_SCOPE} AND "nextReviewOn" IS NOT NULL`,
    order: 'urgency, "nextReviewOn", "accountId", "planId" COLLATE "C"',
  });
}

export interface FailedAccount {
  readonly accountId: string;
  readonly closedThrough: PlainDate | null;
  readonly message: string;
}

export function readFailedAccounts(source: Queryable, scope: WorkScope): Promise<Capped<FailedAccount>> {
  return readCapped(source, scope, {
    found: `SELECT account_id AS "accountId", closed_through AS "closedThrough", failure AS message
      FROM ledger_heads WHERE failure IS NOT NULL AND ${IN_SCOPE}`,
    order: '"accountId"',
  });
}

export function readRestatements(
  source: Queryable,
  scope: WorkScope,
): Promise<Capped<Restatement & { accountId: string; closedThrough: PlainDate }>> {
  return readCapped(source, scope, {
    found: `SELECT account_id AS "accountId", closed_through AS "closedThrough", waiting.*
      FROM ledger_heads,
        json_to_record(restatement) waiting("billedUnder" json, "dueUnder" json, entries integer, total text)
      WHERE restatement IS NOT NULL AND ${IN_SCOPE}`,
    order: '"accountId"',
  });
}
