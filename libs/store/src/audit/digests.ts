import { digestOf, FIRST_HASH, type Digest, type Versions } from '#audit';
import { EVERY_ACCOUNT } from '#contract';
import { LOG_ENDS, NO_HASH } from '../event-log/event-heads.js';
import type { Queryable, Session } from '../postgres/database.js';
import { LEDGER_ENDS } from '../settling/progress.js';
import { lastSettlementOf, RULES } from '../settling/settlements.js';

const ACCOUNTS_PER_PAGE = 1_000;

type Accounts = Digest['accounts'];
type Row = Omit<Accounts[number], 'rules'> & { rules: Versions | null };

function endsOfChains(from: 'heads' | 'logs'): string {
  const [logs, ledgers] = from === 'heads' ? ['event_heads', 'ledger_heads'] : [LOG_ENDS, LEDGER_ENDS];
  return `SELECT log.account_id AS "accountId",
       json_build_object('sequence', log.sequence, 'hash', encode(log.hash, 'hex')) AS events,
       json_build_object('sequence', coalesce(ledger.sequence, 0),
                         'hash', encode(coalesce(ledger.hash, ${NO_HASH}), 'hex')) AS ledger,
       (SELECT ${RULES} FROM (${lastSettlementOf('log.account_id')}) settled) AS rules
     FROM ${logs} log LEFT JOIN LATERAL (SELECT * FROM ${ledgers} one WHERE account_id = log.account_id) ledger ON true
     WHERE $1::text[] IS NULL OR log.account_id = ANY($1) ORDER BY log.account_id <> '*', log.account_id`;
}

const accountsIn = (rows: readonly Row[]): Accounts =>
  rows.map(({ rules, ...heads }) => (rules ? { ...heads, rules } : heads));

/** A check of the books needs the general log first, even if its head has been deleted. */
function withGeneralFirst(found: Accounts): Accounts {
  if (found[0]?.accountId === EVERY_ACCOUNT) return found;
  const empty = { sequence: 0, hash: FIRST_HASH };
  return [{ accountId: EVERY_ACCOUNT, events: empty, ledger: empty }, ...found];
}

/**
 * Reads where each chain ends, with the general log first. A bundle takes them from the `heads`, so that a check of it
 * finds a head that disagrees. A digest to keep takes them from the `logs`, unless the heads have just been mended.
 */
export async function readDigest(
  source: Queryable,
  from: 'heads' | 'logs',
  accounts?: readonly string[],
): Promise<Digest> {
  const rows = await source.rows<Row>(endsOfChains(from), [accounts && [EVERY_ACCOUNT, ...accounts]]);
  return digestOf(withGeneralFirst(accountsIn(rows)));
}

/**
 * Reads a digest's accounts from the heads, in pages. Call it in a transaction. The first page is read at once, so that
 * a query that fails does so before an answer has begun.
 */
export async function openDigest(session: Session, accounts?: readonly string[]): Promise<AsyncIterable<Accounts>> {
  await session.rows(`DECLARE digest NO SCROLL CURSOR FOR ${endsOfChains('heads')}`, [
    accounts && [EVERY_ACCOUNT, ...accounts],
  ]);
  const nextPage = async (): Promise<Accounts> =>
    accountsIn(await session.rows<Row>(`FETCH ${ACCOUNTS_PER_PAGE} FROM digest`));
  async function* pagesFrom(first: Accounts): AsyncGenerator<Accounts> {
    let page = first;
    yield withGeneralFirst(page);
    while (page.length === ACCOUNTS_PER_PAGE) yield (page = await nextPage());
  }
  return pagesFrom(await nextPage());
}
