import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { z } from 'zod';
import { GetLetter, letterListSchema, ListLetters, type KeyHolder, type LetterList } from '#billing';
import { monthField } from '#contract';
import { letterSchema, type Letter } from '#documents';
import { letterPdf } from '#files';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';
import { download } from './download.js';

const periodSchema = z.strictObject({ period: monthField });
const formatSchema = z.strictObject({ format: z.enum(['pdf', 'json'], 'must be pdf or json').default('pdf') });

@Controller('v1')
@ApiBearerAuth()
export class LettersController {
  constructor(private readonly queries: QueryBus) {}

  @Get('letters')
  @Allow(READERS, 'narrowed')
  @ApiOperation({ summary: "List the letters that a period's reviews and expiries call for" })
  @ApiOkResponse({ description: 'Every letter, by date and account.', standardSchema: letterListSchema })
  @ApiProblems(COMMON_PROBLEMS)
  listLetters(
    @Query({ schema: periodSchema }) { period }: z.infer<typeof periodSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<LetterList> {
    return this.queries.execute(new ListLetters({ period, accounts: accountsOf(caller) }));
  }

  @Get('entries/:entryId/letter')
  @Allow(READERS, 'in-path')
  @ApiOperation({ summary: 'Write the notice of an annual review or an expiry' })
  @ApiOkResponse({
    description: 'The letter as `application/pdf`, or with `format=json` what it says.',
    standardSchema: letterSchema,
  })
  @ApiProblems({ ...COMMON_PROBLEMS, 404: 'There is no such entry, or it has no letter.' })
  async getLetter(
    @Param('entryId') entryId: string,
    @Query({ schema: formatSchema }) { format }: z.infer<typeof formatSchema>,
  ): Promise<Letter | StreamableFile> {
    const letter = await this.queries.execute(new GetLetter(entryId));
    if (format === 'json') return letter;
    return download(await letterPdf(letter), `${letter.about}-${letter.date}-${letter.entryId}`, 'pdf');
  }
}
