/** Feeds the pure checks of `libs/findings` from the database. It only reads. */
import { hash } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { RULES_IN_FORCE } from '#audit';
import { earlierOf, type PlainDate } from '#calendar';
import { EVERY_ACCOUNT, firstDayBilledBy, idsVoidedBy, type BillingEvent, type Finding } from '#contract';
import { eventsInForce } from '#engine';
import { findingsOf, generalFindingsOf, letterDays } from '#findings';
import { readGeneralHead, readLogLengths, readProgressOf, readSnapshotsBefore, readWholeLogs } from '#store';
import type { FindingStamp, LogRow, Progress, Queryable, Snapshot } from '#store';
import { earliest } from '../settling/affected.js';
import { GeneralLog } from '../settling/general-log.js';
import { firstOpenDay } from '../settling/prepare-folds.js';
import { Clock } from '../shared/clock.js';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';
import { arrivalsOf, closesIn, eventsIn, unsentAmong, type Close } from './arrivals.js';
import { readCorrectedHolds } from './corrected-holds.js';

/** Raise this when a check changes, so that stored findings are worked out again. */
const CHECKS_VERSION = 2;

/** Pricing a general event holds every account's events in memory, so in a larger book its finding has no amount. */
const MOST_EVENTS_PRICED = 200_000;

interface General {
  readonly rows: readonly LogRow[];
  readonly closes: readonly Close[];
  readonly events: readonly BillingEvent[];
  readonly log: GeneralLog;
  readonly basis: string;
}

/** What every account is checked against. */
export interface Setting extends FindingStamp {
  readonly today: PlainDate;
  readonly general: General;
  /** Events that are not in the log and count as if they were, by account. */
  readonly supposed: ReadonlyMap<string, readonly BillingEvent[]>;
}

export interface CheckedAccount {
  readonly accountId: string;
  readonly eventsSeen: number;
  readonly findings: Finding[];
  /** Whether a later day or close may change the findings, even if no event arrives. */
  readonly changesWithTime: boolean;
  /** The first day whose close may bring a letter, even if nothing else changes with time. */
  readonly staleAtClose?: PlainDate;
}

export function supposing(setting: Setting, supposed: Setting['supposed']): Setting {
  const { rows, events, log } = setting.general;
  const added = unsentAmong(supposed.get(EVERY_ACCOUNT) ?? [], rows);
  if (added.length === 0) return { ...setting, supposed };
  return { ...setting, supposed, general: { ...setting.general, events: [...events, ...added], log: log.with(added) } };
}

/** Returns the first day for which settling's snapshots may not be true to the log and the supposed events. */
function firstUnsettledDay(account: Progress, log: readonly LogRow[], { general, supposed }: Setting): PlainDate {
  const unseen = [...eventsIn(log.slice(account.eventsSeen)), ...(supposed.get(account.accountId) ?? [])];
  const cancelled = new Set(unseen.flatMap(idsVoidedBy));
  const touched = [...unseen, ...eventsIn(log).filter(({ id }) => cancelled.has(id))];
  const dates = touched.map(firstDayBilledBy);
  const open = firstOpenDay(account);
  return earliest([open, general.log.affectedSince(account.generalSeen), ...dates]) ?? open;
}

async function readUsableSnapshots(
  source: Queryable,
  logs: ReadonlyMap<string, readonly LogRow[]>,
  setting: Setting,
): Promise<Map<string, Snapshot>> {
  const { general, today } = setting;
  const firstDays = (await readProgressOf(source, [...logs.keys()])).map((account) => {
    const { accountId, closedThrough } = account;
    const log = logs.get(accountId) ?? [];
    const unsettled = firstUnsettledDay(account, log, setting);
    // A letter is about a closed day, so its fold needs an older snapshot than the other checks do.
    const { first } = letterDays(eventsInForce(eventsIn(log)), { general: general.events, today, closedThrough });
    return { accountId, affectedOn: earlierOf(unsettled, first ?? unsettled) };
  });
  return readSnapshotsBefore(source, firstDays, RULES_IN_FORCE);
}

function checkAccount(
  accountId: string,
  log: readonly LogRow[],
  { general, supposed, today }: Setting,
  snapshot: Snapshot | undefined,
  correctedHolds: ReadonlySet<string> | undefined,
): Pick<CheckedAccount, 'findings' | 'changesWithTime' | 'staleAtClose'> {
  const facts = arrivalsOf(log, general.closes, unsentAmong(supposed.get(accountId) ?? [], log));
  const findings = findingsOf({
    ...facts,
    accountId,
    today,
    correctedHolds,
    general: general.events,
    engine: general.log.engine,
    snapshotBefore: (date) => (snapshot && snapshot.takenOn < date ? snapshot.state : undefined),
  });
  // Time can end a finding. It can bring a letter, and any other only to an account that is not billed yet, or has
  // events still ahead.
  const inForce = eventsInForce(facts.arrivals.map(({ event }) => event));
  const dates = inForce.map(({ effectiveOn }) => effectiveOn);
  const isAhead = dates.some((date) => date > today) || dates.every((date) => date > (facts.closedThrough ?? ''));
  const { next } = letterDays(inForce, { general: general.events, today, closedThrough: facts.closedThrough });
  return { findings, changesWithTime: findings.length > 0 || isAhead, staleAtClose: next };
}

async function checkGeneral(source: Queryable, { general, supposed, today }: Setting): Promise<Finding[]> {
  const corrected = await readCorrectedHolds(source, new Map([[EVERY_ACCOUNT, general.rows]]), supposed);
  const facts = {
    ...arrivalsOf(general.rows, [], unsentAmong(supposed.get(EVERY_ACCOUNT) ?? [], general.rows)),
    today,
    correctedHolds: corrected.get(EVERY_ACCOUNT),
  };
  // The checks cannot wait for the database, so a first run only learns whether they need the accounts.
  const need = { accounts: false };
  const findings = generalFindingsOf({
    ...facts,
    accounts() {
      need.accounts = true;
      return [];
    },
  });
  if (!need.accounts) return findings;
  const lengths = await readLogLengths(source);
  if (lengths.reduce((sum, { length }) => sum + length, 0) > MOST_EVENTS_PRICED) return generalFindingsOf(facts);
  const ids = new Set([...lengths.map(({ accountId }) => accountId), ...supposed.keys()]);
  ids.delete(EVERY_ACCOUNT);
  const logs = [...(await readWholeLogs(source, [...ids]))];
  const accounts = logs.map(([id, log]) => [...eventsIn(log), ...unsentAmong(supposed.get(id) ?? [], log)]);
  return generalFindingsOf({ ...facts, accounts: () => accounts });
}

@Injectable()
export class FindingChecker {
  private general?: General;

  constructor(
    @Inject(Clock) private readonly clock: Clock,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  async readSetting(source: Queryable): Promise<Setting> {
    const general = await this.readGeneral(source);
    const today = this.clock.today();
    const moment = `${today} ${general.log.head.closedThrough ?? 'open'}`;
    return { general, today, basis: general.basis, moment, supposed: new Map() };
  }

  /** Works out the findings of a batch of accounts, which may include `*`. Look-alike accounts are not covered. */
  async check(source: Queryable, accountIds: readonly string[], setting: Setting): Promise<CheckedAccount[]> {
    const ordinary = accountIds.filter((id) => id !== EVERY_ACCOUNT);
    const logs = await readWholeLogs(source, ordinary);
    const snapshots = logs.size === 0 ? undefined : await readUsableSnapshots(source, logs, setting);
    const corrected = await readCorrectedHolds(source, logs, setting.supposed);
    const checked = [...logs].map(([accountId, log]): CheckedAccount => {
      const seen = { accountId, eventsSeen: log.length };
      try {
        return {
          ...seen,
          ...checkAccount(accountId, log, setting, snapshots?.get(accountId), corrected.get(accountId)),
        };
      } catch (error) {
        // One account that cannot be folded must not hide the findings of the others.
        this.options.logger.error({ err: error, accountId }, 'could not work out the findings of an account');
        return { ...seen, findings: [], changesWithTime: true };
      }
    });
    if (ordinary.length === accountIds.length) return checked;
    const findings = await checkGeneral(source, setting);
    const eventsSeen = setting.general.rows.length;
    return [{ accountId: EVERY_ACCOUNT, eventsSeen, findings, changesWithTime: true }, ...checked];
  }

  /** Keeps the engine, and with it the prices computed so far, until the general log grows. */
  private async readGeneral(source: Queryable): Promise<General> {
    const head = await readGeneralHead(source);
    if (this.general?.log.head.hash === head.hash) return this.general;
    const rows = ((await readWholeLogs(source, [EVERY_ACCOUNT])).get(EVERY_ACCOUNT) ?? []).slice(0, head.sequence);
    const events = eventsIn(rows);
    // Neither a close nor a clearing changes the basis, so neither makes every account stale.
    const inForce = eventsInForce(events).map(({ id }) => id);
    const basis = hash('sha256', JSON.stringify([CHECKS_VERSION, RULES_IN_FORCE, inForce]));
    const log = new GeneralLog(
      head,
      rows.filter((row) => 'event' in row),
    );
    return (this.general = { rows, closes: closesIn(rows), events, log, basis });
  }
}
