import { hash } from 'node:crypto';
import { copyJson, copyText, type Head, type Versions } from '#audit';
import { addDays, addMonths, firstOfMonth, monthNumberOf, type PlainDate } from '#calendar';
import { NO_HASH } from '../event-log/event-heads.js';
import { columnsOf, CopyBuffer } from '../postgres/copy.js';
import type { Queryable, Session } from '../postgres/database.js';

export interface Snapshot {
  readonly takenOn: PlainDate;
  readonly state: string;
}

/** The logs that a snapshot was folded from: the length of each, and the hash of its last row. */
export type SnapshotSource = Record<'own' | 'general', Head>;

const RECENT_MONTHS = 3;

const startOfRecentMonths = (through: PlainDate): PlainDate =>
  addMonths(firstOfMonth(addDays(through, 1)), -RECENT_MONTHS);

/** The last three month-ends are kept for closes and most late events. Each December is kept for older events. */
export const isSnapshotKept = (monthEnd: PlainDate, through: PlainDate): boolean =>
  monthNumberOf(monthEnd) === 12 || monthEnd >= startOfRecentMonths(through);

const logHashAt = (account: string, sequence: string): string =>
  `encode(coalesce((SELECT hash FROM events WHERE account_id = ${account} AND sequence = ${sequence}), ${NO_HASH}), 'hex')`;

/**
 * The row `snapshot` matches its seal, which `SnapshotWriter.add` makes of the same values, and no later settlement
 * has folded its days again. The second test catches an old snapshot that has been put back.
 */
export const IS_SOUND_SNAPSHOT = `(snapshot.seal IS NOT DISTINCT FROM sha256(convert_to(concat_ws(E'\\t',
    snapshot.account_id, snapshot.taken_on, snapshot.engine_version, snapshot.rates_version,
    snapshot.events_seen, snapshot.general_seen, ${logHashAt('snapshot.account_id', 'snapshot.events_seen')},
    ${logHashAt("'*'", 'snapshot.general_seen')}, snapshot.state), 'UTF8'))
  AND NOT EXISTS (SELECT FROM settlements later WHERE later.account_id = snapshot.account_id
    AND (later.events_seen, later.general_seen) > (snapshot.events_seen, snapshot.general_seen)
    AND later.affected_on <= snapshot.taken_on))`;

/** Reads each account's latest sound snapshot from before `affectedOn`. */
export async function readSnapshotsBefore(
  source: Queryable,
  accounts: readonly { accountId: string; affectedOn: PlainDate }[],
  rules: Versions,
): Promise<Map<string, Snapshot>> {
  // OFFSET 0 makes PostgreSQL check the seals newest first, and stop at the first that holds.
  const latest = await source.rows<Snapshot & { accountId: string }>(
    `SELECT account.id AS "accountId", latest.* FROM unnest($3::text[], $4::date[]) account(id, affected_on),
       LATERAL (SELECT taken_on AS "takenOn", state
                FROM (SELECT * FROM snapshots WHERE account_id = account.id AND taken_on < account.affected_on
                      AND engine_version = $1 AND rates_version = $2 ORDER BY taken_on DESC OFFSET 0) snapshot
                WHERE ${IS_SOUND_SNAPSHOT} LIMIT 1) latest`,
    [rules.engine, rules.rates, ...columnsOf(accounts, 'accountId', 'affectedOn')],
  );
  return new Map(latest.map((snapshot) => [snapshot.accountId, snapshot]));
}

export class SnapshotWriter {
  private readonly buffer: CopyBuffer;

  constructor(
    private readonly session: Session,
    private readonly rules: Versions,
  ) {
    const columns = 'account_id, taken_on, engine_version, rates_version, events_seen, general_seen, seal, state';
    this.buffer = new CopyBuffer(session, `snapshots (${columns})`);
  }

  /**
   * Drops the snapshots after the one that each fold starts from, and those that are no longer kept. It returns the
   * damaged ones: those that a fold passed over, although they were old enough.
   */
  dropOutdated(
    folds: readonly { accountId: string; startsAfter?: PlainDate; affectedOn: PlainDate; through: PlainDate }[],
  ): Promise<{ accountId: string; takenOn: PlainDate }[]> {
    const isLater = "taken_on > coalesce(fold.starts_after, '-infinity')";
    const isOurs = 'engine_version = $1 AND rates_version = $2';
    return this.session.rows(
      `WITH dropped AS (
         DELETE FROM snapshots
         USING unnest($3::text[], $4::date[], $5::date[], $6::date[]) fold(id, starts_after, affected_on, recent_from)
         WHERE account_id = fold.id
           AND (${isLater} OR NOT (${isOurs}) OR (extract(month FROM taken_on) <> 12 AND taken_on < fold.recent_from))
         RETURNING account_id, taken_on, ${isLater} AND ${isOurs} AND taken_on < fold.affected_on AS is_damaged)
       SELECT account_id AS "accountId", taken_on AS "takenOn" FROM dropped WHERE is_damaged ORDER BY 1, 2`,
      [
        this.rules.engine,
        this.rules.rates,
        ...columnsOf(folds, 'accountId', 'startsAfter', 'affectedOn'),
        folds.map(({ through }) => startOfRecentMonths(through)),
      ],
    );
  }

  async add(accountId: string, { takenOn, state }: Snapshot, { own, general }: SnapshotSource): Promise<void> {
    const columns = [takenOn, this.rules.engine, this.rules.rates, own.sequence, general.sequence].join('\t');
    const seal = hash('sha256', [accountId, columns, own.hash, general.hash, state].join('\t'));
    this.buffer.add(`${copyText(accountId)}\t${columns}\t\\\\x${seal}\t${copyJson(state)}`);
    if (this.buffer.isFull) await this.buffer.flush();
  }

  flush(): Promise<void> {
    return this.buffer.flush();
  }
}
