import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import {
  ledgerFilterFields,
  ledgerOrderField,
  ReadLedger,
  reversedByField,
  type KeyHolder,
  type LedgerPage,
} from '#billing';
import { idField, Refusal, storedEntrySchema, type StoredEntry } from '#contract';
import { entryList, writeList, type ListFormat } from '#files';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { download } from '../documents/download.js';
import { ApiPageOrList, pageFields } from './page-or-list.js';

const FILE_BATCH = 2_000;

const filterSchema = z.strictObject({
  accountId: idField.optional(),
  ...ledgerFilterFields,
  ...pageFields,
  order: ledgerOrderField,
});

const pageSchema = z.object({
  entries: z.array(storedEntrySchema.extend({ reversedBy: reversedByField })).readonly(),
  next: z.string().describe('Pass it as `after`. An empty page has one too.'),
});

@Controller('v1/ledger')
@ApiBearerAuth()
export class LedgerController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: 'Read the ledger in the order it was posted' })
  @ApiPageOrList(pageSchema)
  @ApiProblems(COMMON_PROBLEMS)
  readLedger(
    @Query({ schema: filterSchema })
    { format, after, limit, order, withReversals, ...filter }: z.infer<typeof filterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<z.infer<typeof pageSchema> | StreamableFile> {
    if (format !== 'json') return this.asFile({ ...filter, accounts: accountsOf(caller) }, format);
    return this.queries.execute(
      new ReadLedger({ ...filter, accounts: accountsOf(caller), after, limit, order, withReversals }),
    );
  }

  private async asFile(
    filter: Omit<ReadLedger['page'], 'after' | 'limit'>,
    format: ListFormat,
  ): Promise<StreamableFile> {
    if (filter.accountId === undefined && filter.period === undefined)
      throw new Refusal([{ field: 'accountId', message: 'is needed for CSV or a workbook, unless a period is given' }]);
    const read = (after?: string): Promise<LedgerPage> =>
      this.queries.execute(new ReadLedger({ ...filter, after, limit: FILE_BATCH }));
    // The first page is read before the answer begins, so that a failure still gets its own status.
    const first = await read();
    async function* batches(): AsyncGenerator<StoredEntry[]> {
      for (let page = first; page.entries.length > 0; page = await read(page.next)) yield page.entries;
    }
    const name = filter.accountId === undefined ? `ledger-${filter.period ?? ''}` : 'ledger';
    return download(writeList(entryList(batches(), true), format), name, format);
  }
}
