import { Inject, Injectable } from '@nestjs/common';
import { EVERY_ACCOUNT, FINDING_CODES, type BillingEvent, type Finding, type FindingCode } from '#contract';
import { eventsByAccount } from '#plans';
import { readFreshFindings, readLogLengths, readStaleAccounts, type Capped, type Queryable } from '#store';
import { inBatches } from './arrivals.js';
import { FindingChecker, supposing } from './checker.js';
import { findLookAlikes, readLookAlikeCandidates } from './look-alikes.js';

/** New accounts come last, because they are many and seldom a mistake. */
const CODES_IN_ORDER: readonly FindingCode[] = [
  ...FINDING_CODES.filter((code) => code !== 'new-account'),
  'new-account',
];

/** The order is that of the stored findings, whose ids PostgreSQL compares as bytes. */
function inOrder(findings: Finding[]): Finding[] {
  const keyed = findings.map((finding) => ({
    finding,
    rank: CODES_IN_ORDER.indexOf(finding.code),
    key: Buffer.from(`${finding.accountId}\0${finding.id}`),
  }));
  return keyed.sort((a, b) => a.rank - b.rank || a.key.compare(b.key)).map(({ finding }) => finding);
}

export interface Viewer {
  /** The accounts of a limited key. No finding then tells of another account, or of `*`. */
  readonly limitedTo?: readonly string[];
}

export interface FindingSelection extends Viewer {
  /** Default: all, with `*`. */
  readonly accounts?: readonly string[];
  readonly code?: FindingCode;
  readonly id?: string;
  readonly limit: number;
}

const mayKnow = ({ limitedTo }: Viewer, accountId: string): boolean =>
  limitedTo === undefined || (accountId !== EVERY_ACCOUNT && limitedTo.includes(accountId));

/** Reads findings without writing or locking anything. Pass the session of a consistent read. */
@Injectable()
export class FindingReader {
  constructor(@Inject(FindingChecker) private readonly checker: FindingChecker) {}

  /** Returns the findings as of now. An account that the projection is behind on is checked on the spot. */
  async current(session: Queryable, selection: FindingSelection): Promise<Capped<Finding>> {
    const { limitedTo, code, id, limit } = selection;
    const accounts = (selection.accounts ?? limitedTo)?.filter((accountId) => mayKnow(selection, accountId));
    const codes = code === undefined ? CODES_IN_ORDER : [code];
    const setting = await this.checker.readSetting(session);
    let { count, items } = await readFreshFindings(session, setting, { accounts, codes, id, limit });
    const add = (findings: Finding[]): void => {
      const wanted = findings.filter((finding) => codes.includes(finding.code) && (id ?? finding.id) === finding.id);
      count += wanted.length;
      items = inOrder([...items, ...wanted]).slice(0, limit);
    };
    for (const batch of inBatches(await readStaleAccounts(session, setting, accounts))) {
      add((await this.checker.check(session, batch, setting)).flatMap(({ findings }) => findings));
    }
    const candidates = limitedTo
      ? (await readLogLengths(session, limitedTo)).map(({ accountId }) => accountId)
      : await readLookAlikeCandidates(session, accounts);
    add(await findLookAlikes(session, { candidates, subjects: accounts }));
    return { count, items };
  }

  /** Returns the findings that unsent events would add, or add to. An event that the log holds already brings none. */
  async broughtBy(session: Queryable, events: readonly BillingEvent[], viewer: Viewer = {}): Promise<Finding[]> {
    if (events.length === 0) return [];
    const supposed = eventsByAccount(events);
    const before = await this.checker.readSetting(session);
    const after = supposing(before, supposed);
    const known = await readLogLengths(session, viewer.limitedTo);
    const lengths = new Map(known.map(({ accountId, length }) => [accountId, length]));
    const named = [...supposed.keys()].filter((accountId) => mayKnow(viewer, accountId));
    const candidates = [...lengths.keys(), ...named.filter((accountId) => accountId !== EVERY_ACCOUNT)];
    const touched = new Set(after.general === before.general ? named : [...named, ...candidates]);
    const brought: Finding[][] = [];
    for (const batch of inBatches([...touched].map((id) => ({ accountId: id, length: lengths.get(id) ?? 0 })))) {
      const then = (await this.checker.check(session, batch, after)).flatMap(({ findings }) => findings);
      const doubted = new Set(then.map(({ accountId }) => accountId));
      const existing = [...doubted].filter((id) => id === EVERY_ACCOUNT || lengths.has(id));
      const now = (await this.checker.check(session, existing, before)).flatMap(({ findings }) => findings);
      brought.push(beyond(now, then));
    }
    const alike = { candidates, subjects: named };
    brought.push(beyond(await findLookAlikes(session, alike), await findLookAlikes(session, alike, supposed)));
    return inOrder(brought.flat());
  }
}

/** Keeps the findings of `then` that are new, or that name an event more than they do `now`. */
function beyond(now: readonly Finding[], then: readonly Finding[]): Finding[] {
  const standing = new Map(now.map(({ id, eventIds }) => [id, new Set(eventIds)]));
  return then.filter(({ id, eventIds }) => !standing.has(id) || eventIds.some((one) => !standing.get(id)?.has(one)));
}
