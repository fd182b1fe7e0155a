/** Look-alike account ids are the one finding that no single log can show. */
import { hash } from 'node:crypto';
import { EVERY_ACCOUNT, type BillingEvent, type Finding } from '#contract';
import { eventsInForce } from '#engine';
import { clearedIn, lookAlikeAccounts, lookOf } from '#findings';
import { groupBy } from '#outlook';
import { readAccountsWithLooks, readSharedLooks, readUncheckedAccounts, readWholeLogs, type Queryable } from '#store';
import { eventsIn } from './arrivals.js';

/** The look is hashed, because it can be too long for an index or lie outside the database's encoding. */
export const storedLookOf = (accountId: string): string => hash('sha256', lookOf(accountId));

/** Lists the accounts that may look like one of the `subjects`, or like any other account, by their stored looks. */
export async function readLookAlikeCandidates(source: Queryable, subjects?: readonly string[]): Promise<string[]> {
  const unchecked = await readUncheckedAccounts(source);
  const looks = subjects?.map(storedLookOf) ?? [...unchecked.map(storedLookOf), ...(await readSharedLooks(source))];
  const candidates = [...unchecked, ...(await readAccountsWithLooks(source, looks))];
  return candidates.filter((accountId) => accountId !== EVERY_ACCOUNT).sort();
}

/** Finds the look-alikes of the `subjects`, or of every account, among the `candidates`. */
export async function findLookAlikes(
  source: Queryable,
  { candidates, subjects }: { candidates: Iterable<string>; subjects?: readonly string[] },
  supposed: ReadonlyMap<string, readonly BillingEvent[]> = new Map(),
): Promise<Finding[]> {
  const looks = subjects && new Set(subjects.map(lookOf));
  const findings: Finding[] = [];
  for (const [look, ids] of groupBy([...new Set(candidates)], lookOf)) {
    if (ids.length < 2 || looks?.has(look) === false) continue;
    const logs = [...(await readWholeLogs(source, ids))].map(([id, log]) => ({
      id,
      events: [...eventsIn(log), ...(supposed.get(id) ?? [])],
    }));
    const inUse = logs.filter(({ events }) => eventsInForce(events).length > 0).map(({ id }) => id);
    findings.push(...lookAlikeAccounts(inUse, new Set(logs.flatMap(({ events }) => [...clearedIn(events)]))));
  }
  return findings;
}
