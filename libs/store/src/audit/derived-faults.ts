import { derivedFault, type Fault, type Versions } from '#audit';
import type { PlainDate } from '#calendar';
import type { Queryable } from '../postgres/database.js';
import { readDamagedHeads, readHeadlessAccounts } from '../settling/damaged-heads.js';
import { IS_SOUND_SNAPSHOT } from '../settling/snapshots.js';

/** Finds the heads and snapshots that disagree with the logs. `rebuild` mends them all. */
export async function readDerivedFaults(
  source: Queryable,
  rules: Versions,
  accounts?: readonly string[],
): Promise<Fault[]> {
  const heads = await readDamagedHeads(source, accounts);
  const snapshots = await source.rows<{ accountId: string; takenOn: PlainDate }>(
    `SELECT account_id AS "accountId", min(taken_on) AS "takenOn" FROM snapshots snapshot
     WHERE ($1::text[] IS NULL OR account_id = ANY($1)) AND engine_version = $2 AND rates_version = $3
       AND account_id IN (SELECT account_id FROM ledger_heads) AND NOT ${IS_SOUND_SNAPSHOT} GROUP BY 1 ORDER BY 1`,
    [accounts, rules.engine, rules.rates],
  );
  const headless = await readHeadlessAccounts(source, accounts);
  return [
    ...headless.map((accountId) => derivedFault(accountId, 'ledger_heads', 'or event_heads row is missing')),
    ...heads.map(({ accountId, table }) => derivedFault(accountId, table, 'disagrees with the logs')),
    ...snapshots.map(({ accountId, takenOn }) =>
      derivedFault(accountId, 'snapshots', `of ${takenOn} is damaged or out of date`),
    ),
  ];
}
