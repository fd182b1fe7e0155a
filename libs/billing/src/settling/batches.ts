import { readLastArrival, readWaiting, type Queryable, type WaitingFilter } from '#store';

const ACCOUNTS_PER_BATCH = 500;
const CIRCUITS_PER_BATCH = 30_000;

export interface Selection extends Omit<WaitingFilter, 'lastArrival'> {
  readonly except?: ReadonlySet<string>;
}

/** The ids of the waiting accounts, a transaction's worth at a time. Accounts opened meanwhile are left out. */
export async function* waitingBatches(source: Queryable, selection: Selection): AsyncGenerator<string[]> {
  const filter = { ...selection, lastArrival: await readLastArrival(source) };
  for (let after = ''; ;) {
    const page = await readWaiting(source, filter, { after, limit: ACCOUNTS_PER_BATCH });
    let batch: string[] = [];
    let circuits = 0;
    for (const { accountId, weight } of page) {
      after = accountId;
      if (selection.except?.has(accountId)) continue;
      if (batch.length > 0 && circuits + weight > CIRCUITS_PER_BATCH) {
        yield batch;
        batch = [];
        circuits = 0;
      }
      batch.push(accountId);
      circuits += weight;
    }
    if (batch.length > 0) yield batch;
    if (page.length < ACCOUNTS_PER_BATCH) return;
  }
}
