import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiBearerAuth, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { z } from 'zod';
import { SearchBooks, searchFilterSchema, searchResultsSchema, type KeyHolder, type SearchResults } from '#billing';
import { Allow, Caller, READERS } from '../../http/access.js';
import { accountsOf } from '../../http/account-limits.js';
import { ApiProblems, COMMON_PROBLEMS } from '../../http/openapi.js';

@Controller('v1/search')
@ApiBearerAuth()
export class SearchController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Allow(READERS, 'narrowed')
  @ApiOperation({
    summary: 'Find accounts by name, id or BAN, and circuits by part of their id',
    description: 'It needs no close. Every character of `q` is taken as text.',
  })
  @ApiOkResponse({ description: 'The first matches of each kind.', standardSchema: searchResultsSchema })
  @ApiProblems(COMMON_PROBLEMS)
  search(
    @Query({ schema: searchFilterSchema }) filter: z.infer<typeof searchFilterSchema>,
    @Caller() caller: KeyHolder,
  ): Promise<SearchResults> {
    return this.queries.execute(new SearchBooks(filter, accountsOf(caller)));
  }
}
