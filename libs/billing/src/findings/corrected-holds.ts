import { idsVoidedBy, type BillingEvent } from '#contract';
import { readHoldTimes, type LogRow, type Queryable } from '#store';

/**
 * Finds, by account, the ids that were already held when a void or a correction named them. Such a correction has hit
 * its event, although the log has that event later or never.
 */
export async function readCorrectedHolds(
  source: Queryable,
  logs: ReadonlyMap<string, readonly LogRow[]>,
  supposed: ReadonlyMap<string, readonly BillingEvent[]>,
): Promise<Map<string, Set<string>>> {
  const aims: { accountId: string; id: string; recordedAt?: string }[] = [];
  for (const [accountId, log] of logs) {
    for (const row of log) {
      if ('event' in row)
        for (const id of idsVoidedBy(row.event)) aims.push({ accountId, id, recordedAt: row.recordedAt });
    }
    for (const id of supposed.get(accountId)?.flatMap(idsVoidedBy) ?? []) aims.push({ accountId, id });
  }
  const heldAt = await readHoldTimes(source, aims);
  const corrected = new Map<string, Set<string>>();
  aims.forEach(({ accountId, id, recordedAt }, at) => {
    const since = heldAt.get(at);
    if (since === undefined || since > (recordedAt ?? since)) return;
    corrected.set(accountId, (corrected.get(accountId) ?? new Set<string>()).add(id));
  });
  return corrected;
}
