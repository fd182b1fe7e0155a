import type { KeyObject } from 'node:crypto';
import pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { BUNDLE_END, EVENT_COLUMNS, LEDGER_COLUMNS, RULES_IN_FORCE, signed } from '#audit';
import type { AccountState, BundleHeader } from '#audit';
import { EVERY_ACCOUNT } from '#contract';
import type { Session } from '../postgres/database.js';
import { lastSettlementOf } from '../settling/settlements.js';
import { readDigest } from './digests.js';

interface BundleOptions {
  readonly accounts?: readonly string[];
  readonly signingKey?: KeyObject;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Consecutive accounts. Their range begins past the id `after`, and ends with the last of them unless `isLast`. */
export interface AccountGroup {
  readonly ids: readonly string[];
  readonly after: string;
  readonly isLast: boolean;
  /** Leaves out the rows of every account that is not in `ids`. */
  readonly isScoped: boolean;
}

export const GENERAL_GROUP: AccountGroup = { ids: [EVERY_ACCOUNT], after: '', isLast: false, isScoped: true };

const GROUP_ACCOUNTS = 200;
const STORED_PLANS =
  "(SELECT json_build_object('plans', plans, 'circuits', circuits) FROM ledger_heads WHERE account_id = id)";
const RECORDED_AT = `to_char(recorded_at, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

async function* copyOut(session: Session, query: string, format = ''): AsyncGenerator<string> {
  const stream = session.client.query(copyTo(`COPY (${query}) TO STDOUT ${format}`)).setEncoding('utf8');
  try {
    yield* stream.iterator({ destroyOnReturn: false }) as AsyncIterable<string>;
  } finally {
    // A COPY that nobody reads would block the connection for good.
    stream.on('error', () => undefined).resume();
  }
}

/** The rows of a group include those of any account that lies in its range and has no head. */
function conditionOf({ ids, after, isLast, isScoped }: AccountGroup): string {
  if (ids[0] === EVERY_ACCOUNT) return "account_id = '*'";
  const conditions = ["account_id <> '*'", `account_id > ${pg.escapeLiteral(after)}`];
  if (!isLast) conditions.push(`account_id <= ${pg.escapeLiteral(ids.at(-1) ?? '')}`);
  if (isScoped) conditions.push(`account_id = ANY(ARRAY[${ids.map(pg.escapeLiteral).join()}]::text[])`);
  return conditions.join(' AND ');
}

/** `withStoredPlans` adds each head's plans and circuit count, so that a check can compare them with its fold. */
export function readGroupStates(
  session: Session,
  { ids }: AccountGroup,
  withStoredPlans = false,
): Promise<AccountState[]> {
  return session.rows(
    `SELECT id AS "accountId", coalesce(events_seen, 0) AS "eventsSeen", coalesce(general_seen, 0) AS "generalSeen",
       to_json(ARRAY(SELECT reverses FROM ledger WHERE account_id = id AND reverses IS NOT NULL)) AS reversed
       ${withStoredPlans ? `, ${STORED_PLANS} AS stored` : ''}
     FROM unnest($1::text[]) id LEFT JOIN LATERAL (${lastSettlementOf('id')}) settled ON true`,
    [ids],
  );
}

/** Streams a group's events and then its entries, as lines of a bundle. */
export async function* groupRowsText(session: Session, group: AccountGroup): AsyncGenerator<string> {
  // The planner would gather a group's rows and sort them on disk, at four times the cost of following the primary key.
  await session.rows('SET LOCAL enable_sort = off');
  for (const [tag, table, columns] of [
    ['E', 'events', EVENT_COLUMNS],
    ['L', 'ledger', LEDGER_COLUMNS],
  ] as const) {
    yield* copyOut(
      session,
      `SELECT '${tag}', ${columns.replace('recorded_at', RECORDED_AT)}, encode(hash, 'hex')
       FROM ${table} WHERE ${conditionOf(group)} ORDER BY account_id, sequence`,
    );
  }
}

export async function readBundleHeader(
  session: Session,
  { accounts, signingKey }: BundleOptions,
): Promise<BundleHeader> {
  const digest = signed(await readDigest(session, 'heads', accounts), signingKey);
  return { format: 'termledger-bundle', version: 1, ...RULES_IN_FORCE, scope: accounts ? [...accounts] : null, digest };
}

/** The groups that follow the general log. Their ranges leave no gap, so there is one even in a book with no accounts. */
export function groupsOf({ digest, scope }: BundleHeader): AccountGroup[] {
  const ids = digest.accounts.map(({ accountId }) => accountId).filter((id) => id !== EVERY_ACCOUNT);
  const groups: AccountGroup[] = [];
  for (let at = 0; at === 0 || at < ids.length; at += GROUP_ACCOUNTS) {
    const end = at + GROUP_ACCOUNTS;
    groups.push({
      ids: ids.slice(at, end),
      after: ids[at - 1] ?? '',
      isLast: end >= ids.length,
      isScoped: scope !== null,
    });
  }
  return groups;
}

/** Call this in a consistent read. */
export async function* bundleText(session: Session, options: BundleOptions): AsyncGenerator<string> {
  const header = await readBundleHeader(session, options);
  yield `${JSON.stringify(header)}\n`;
  let done = 0;
  for (const group of [GENERAL_GROUP, ...groupsOf(header)]) {
    yield `G\t${JSON.stringify(await readGroupStates(session, group))}\n`;
    yield* groupRowsText(session, group);
    if (group !== GENERAL_GROUP) options.onProgress?.((done += group.ids.length), header.digest.accounts.length - 1);
  }
  yield `${BUNDLE_END}\n`;
}

/** Streams the events of some accounts, or of all, with the general ones, a line of JSON each. Closes are left out. */
export async function* eventLogText(session: Session, accounts?: readonly string[]): AsyncGenerator<string> {
  const named = accounts && [EVERY_ACCOUNT, ...accounts].map(pg.escapeLiteral).join();
  const scope = named === undefined ? '' : `AND account_id IN (${named})`;
  // JSON holds no raw control character, so with two of them as delimiter and quote, CSV writes each body unchanged.
  const verbatim = "(FORMAT csv, DELIMITER E'\\x01', QUOTE E'\\x02')";
  yield* copyOut(
    session,
    `SELECT body FROM events WHERE id IS NOT NULL ${scope} ORDER BY account_id, sequence`,
    verbatim,
  );
}
