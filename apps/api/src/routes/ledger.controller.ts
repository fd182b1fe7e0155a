import { PassThrough } from 'node:stream';
import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { ledgerFilterFields, ReadLedger, type LedgerPage, type KeyHolder } from '#billing';
import { idField, Refusal, storedEntrySchema, type StoredEntry } from '#contract';
import { writeEntries } from '#files';
import { Allow, Caller, READERS } from '../http/access.js';
import { accountsOf } from '../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../http/openapi.js';
import { ApiPageOrCsv, csvAnswer, pageFields } from './finance/page-or-csv.js';

const CSV_BATCH = 2_000;

const filterSchema = z.strictObject({ accountId: idField.optional(), ...ledgerFilterFields, ...pageFields });

const pageSchema = z.object({
  entries: z.array(storedEntrySchema).readonly(),
  next: z.string().describe('Pass it as `after`. An empty page has one too.'),
});

@Controller('v1/ledger')
@ApiBearerAuth()
export class LedgerController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'Read the ledger in the order it was posted' })
  @ApiPageOrCsv(pageSchema)
  @ApiProblems(COMMON_PROBLEMS)
  readLedger(
    @Query({ schema: filterSchema }) { format, after, limit, ...filter }: z.infer<typeof filterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<z.infer<typeof pageSchema> | StreamableFile> {
    if (format === 'csv') return this.asCsv(filter);
    return this.queries.execute(new ReadLedger({ ...filter, accounts: accountsOf(caller), after, limit }));
  }

  private async asCsv(filter: Omit<ReadLedger['page'], 'after' | 'limit'>): Promise<StreamableFile> {
    if (filter.accountId === undefined) throw new Refusal([{ field: 'accountId', message: 'is needed for CSV' }]);
    const read = (after?: string): Promise<LedgerPage> =>
      this.queries.execute(new ReadLedger({ ...filter, after, limit: CSV_BATCH }));
    // Read before the answer begins, so that a failure still gets its own status.
    const first = await read();
    async function* batches(): AsyncGenerator<StoredEntry[]> {
      for (let page = first; page.entries.length > 0; page = await read(page.next)) yield page.entries;
    }
    const body = new PassThrough();
    writeEntries(batches(), body, { format: 'csv', stored: true }).then(
      () => body.end(),
      (error: unknown) => body.destroy(error as Error),
    );
    return csvAnswer(body, 'ledger');
  }
}
