import type { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { z } from 'zod';
import { LIMITS } from '#contract';

const LIMIT_RULE = `must be a whole number from 1 to ${LIMITS.ledgerPage}`;

export const pageFields = {
  after: z.string().optional().describe('The `next` of the page before.'),
  limit: z.coerce
    .number(LIMIT_RULE)
    .int(LIMIT_RULE)
    .min(1, LIMIT_RULE)
    .max(LIMITS.ledgerPage, LIMIT_RULE)
    .default(1_000),
  format: z
    .enum(['json', 'csv'], 'must be json or csv')
    .default('json')
    .describe('`csv` streams every row, whatever `after` and `limit` say.'),
};

/** The name goes into a header, so it must hold none of a user's text. */
export const csvAnswer = (body: Readable, name: string): StreamableFile =>
  new StreamableFile(body, { type: 'text/csv; charset=utf-8', disposition: `attachment; filename="${name}.csv"` });

export const ApiPageOrCsv = (page: z.ZodType): MethodDecorator =>
  ApiOkResponse({ description: 'One page. With `format=csv`, every row as `text/csv`.', standardSchema: page });
