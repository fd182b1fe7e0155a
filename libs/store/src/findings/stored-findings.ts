/** The findings as a worker last worked them out, and which of them the topic has yet to hear of. */
import type { Finding, FindingCode, ShownFinding } from '#contract';
import { columnsOf } from '../postgres/copy.js';
import { oneRow, type Queryable, type Session } from '../postgres/database.js';
import { tryLock } from '../postgres/locks.js';
import type { Capped } from '../reports/work-items.js';
import { CHECKED_HEADS, IS_FRESH, type FindingStamp } from './finding-checks.js';

export interface StoredFinding {
  readonly finding: Finding;
  /** What the topic is told. */
  readonly notice: ShownFinding;
  /** This is null unless the finding is about several accounts that look alike. */
  readonly look: string | null;
}

/** Writes JSON in ASCII, which a database of any encoding can hold. */
const asciiJson = (value: unknown): string =>
  JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Replaces the findings of some accounts and looks. One is published again only if its notice has changed. */
export async function replaceFindings(
  session: Session,
  replaced: { accounts: readonly string[]; looks: readonly string[] },
  findings: readonly StoredFinding[],
): Promise<void> {
  const rows = findings.map(({ finding, notice, look }) => ({
    ...finding,
    look,
    body: asciiJson(finding),
    notice: asciiJson(notice),
  }));
  await session.rows(
    'DELETE FROM findings WHERE ((account_id = ANY($1) AND look IS NULL) OR look = ANY($2)) AND id <> ALL($3)',
    [replaced.accounts, replaced.looks, ...columnsOf(rows, 'id')],
  );
  if (rows.length === 0) return;
  await session.rows(
    `INSERT INTO findings AS stored (id, account_id, code, look, body, notice)
     SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::text[], $6::text[])
     ON CONFLICT (id) DO UPDATE SET body = excluded.body, notice = excluded.notice,
       is_published = stored.is_published AND stored.notice = excluded.notice
     WHERE (stored.body, stored.notice) <> (excluded.body, excluded.notice)`,
    columnsOf(rows, 'id', 'accountId', 'code', 'look', 'body', 'notice'),
  );
}

/**
 * Reads the findings of the accounts that are not stale, in the order of `codes` and then by account and id. Those
 * about several accounts are left out.
 */
export async function readFreshFindings(
  source: Queryable,
  { basis, moment }: FindingStamp,
  wanted: { accounts?: readonly string[]; codes: readonly FindingCode[]; id?: string; limit: number },
): Promise<Capped<Finding>> {
  const rows = await source.rows<{ body: string; count: number }>(
    `SELECT body, count(*) OVER () FROM ${CHECKED_HEADS} JOIN findings USING (account_id)
     WHERE ($3::text[] IS NULL OR account_id = ANY($3)) AND code = ANY($4::text[]) AND ($5::text IS NULL OR id = $5)
       AND findings.look IS NULL AND ${IS_FRESH}
     ORDER BY array_position($4, code), account_id, id LIMIT greatest($6::bigint, 1)`,
    [basis, moment, wanted.accounts, wanted.codes, wanted.id, wanted.limit],
  );
  return { count: rows[0]?.count ?? 0, items: rows.map(({ body }) => JSON.parse(body) as Finding) };
}

/** Returns none while another transaction is publishing, so that two workers do not both send them. */
export async function claimUnpublishedNotices(
  session: Session,
  limit: number,
): Promise<{ id: string; notice: string }[]> {
  if (!(await tryLock(session, 'findingsTopic'))) return [];
  return session.rows('SELECT id, notice FROM findings WHERE NOT is_published ORDER BY id LIMIT $1', [limit]);
}

/** A finding that has changed meanwhile, or is being changed, stays unpublished and is sent again. */
export async function markPublished(session: Session, sent: readonly { id: string; notice: string }[]): Promise<void> {
  await session.rows(
    `UPDATE findings SET is_published = true WHERE id IN (
       SELECT id FROM findings JOIN unnest($1::text[], $2::text[]) sent(id, notice) USING (id, notice)
       FOR UPDATE OF findings SKIP LOCKED)`,
    columnsOf(sent, 'id', 'notice'),
  );
}

export interface FindingCounts {
  readonly byCode: Partial<Record<FindingCode, number>>;
  /** This is null unless it was asked for. */
  readonly unpublished: number | null;
  /** The accounts with events that no worker has looked at yet. */
  readonly queuedAccounts: number;
}

/** Without a topic every finding stays unpublished, so those are counted only if there is one. */
export function readFindingCounts(source: Queryable, hasTopic: boolean): Promise<FindingCounts> {
  return oneRow(
    source,
    `SELECT coalesce(json_object_agg(code, count), '{}') AS "byCode",
       CASE WHEN $1 THEN (SELECT count(*) FROM findings WHERE NOT is_published) END AS unpublished,
       (SELECT count(DISTINCT id) FROM finding_queue, unnest(account_ids) id) AS "queuedAccounts"
     FROM finding_counts WHERE count > 0`,
    [hasTopic],
  );
}
