import type { QueryBus } from '@nestjs/cqrs';
import { ReadLedger } from '#billing';
import type { StoredEntry } from '#contract';

const PAGE_ENTRIES = 5_000;

export async function* ledgerPages(queries: QueryBus, accountId?: string): AsyncGenerator<readonly StoredEntry[]> {
  for (let after: string | undefined; ;) {
    const { entries, next } = await queries.execute(new ReadLedger({ accountId, after, limit: PAGE_ENTRIES }));
    if (entries.length === 0) return;
    yield entries;
    after = next;
  }
}
