import { addDays, addMonths, firstOfMonth, monthNumberOf, type PlainDate } from '#calendar';
import { copyJson, copyText } from '#audit';
import { columnsOf, CopyBuffer } from './copy.js';
import type { Queryable, Session } from './database.js';

/** The rules that a snapshot or a settlement was made by. */
export interface Versions {
  readonly engine: number;
  readonly rates: number;
}

export interface Snapshot {
  readonly takenOn: PlainDate;
  readonly state: string;
}

const RECENT_MONTHS = 3;

const startOfRecentMonths = (through: PlainDate): PlainDate =>
  addMonths(firstOfMonth(addDays(through, 1)), -RECENT_MONTHS);

/** The last three month-ends serve closes and most late events; Decembers bound the fold for the rest. */
export const isSnapshotKept = (monthEnd: PlainDate, through: PlainDate): boolean =>
  monthNumberOf(monthEnd) === 12 || monthEnd >= startOfRecentMonths(through);

export async function readSnapshotBefore(
  source: Queryable,
  accountId: string,
  date: PlainDate,
  versions: Versions,
): Promise<Snapshot | undefined> {
  const [latest] = await source.rows<Snapshot>(
    `SELECT taken_on AS "takenOn", state FROM snapshots
     WHERE account_id = $1 AND taken_on < $2 AND engine_version = $3 AND rates_version = $4
     ORDER BY taken_on DESC LIMIT 1`,
    [accountId, date, versions.engine, versions.rates],
  );
  return latest;
}

export class Snapshots {
  private readonly buffer: CopyBuffer;

  constructor(
    private readonly session: Session,
    private readonly versions: Versions,
  ) {
    this.buffer = new CopyBuffer(session, 'snapshots (account_id, taken_on, engine_version, rates_version, state)');
  }

  /** Returns each account's latest snapshot that still holds, and drops those that do not or are no longer kept. */
  async rewind(
    accounts: readonly { accountId: string; affectedOn: PlainDate; through: PlainDate }[],
  ): Promise<Map<string, Snapshot>> {
    const values = [this.versions.engine, this.versions.rates, ...columnsOf(accounts, 'accountId', 'affectedOn')];
    const holds = 'taken_on < account.affected_on AND engine_version = $1 AND rates_version = $2';
    const latest = await this.session.rows<Snapshot & { accountId: string }>(
      `SELECT account.id AS "accountId", latest.* FROM unnest($3::text[], $4::date[]) account(id, affected_on),
         LATERAL (SELECT taken_on AS "takenOn", state FROM snapshots WHERE account_id = account.id AND ${holds}
                  ORDER BY taken_on DESC LIMIT 1) latest`,
      values,
    );
    await this.session.rows(
      `DELETE FROM snapshots USING unnest($3::text[], $4::date[], $5::date[]) account(id, affected_on, recent_from)
       WHERE account_id = account.id
         AND NOT (${holds} AND (extract(month FROM taken_on) = 12 OR taken_on >= account.recent_from))`,
      [...values, accounts.map(({ through }) => startOfRecentMonths(through))],
    );
    return new Map(latest.map((snapshot) => [snapshot.accountId, snapshot]));
  }

  async add(accountId: string, { takenOn, state }: Snapshot): Promise<void> {
    const { engine, rates } = this.versions;
    this.buffer.add(`${copyText(accountId)}\t${takenOn}\t${engine}\t${rates}\t${copyJson(state)}`);
    if (this.buffer.isFull) await this.buffer.flush();
  }

  flush(): Promise<void> {
    return this.buffer.flush();
  }
}
