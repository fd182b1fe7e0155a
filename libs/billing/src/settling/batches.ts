import { readLastArrival, readSelected, type AccountSelection, type Queryable } from '#store';

const ACCOUNTS_PER_BATCH = 500;
const CIRCUITS_PER_BATCH = 30_000;

export interface Selection extends AccountSelection {
  readonly except?: ReadonlySet<string>;
}

/** The ids of the selected accounts, a transaction's worth at a time. Accounts opened meanwhile are left out. */
export async function* batchesOf(source: Queryable, selection: Selection): AsyncGenerator<string[]> {
  const lastArrival = await readLastArrival(source);
  for (let after = ''; ;) {
    const page = await readSelected(source, selection, { after, limit: ACCOUNTS_PER_BATCH, lastArrival });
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
