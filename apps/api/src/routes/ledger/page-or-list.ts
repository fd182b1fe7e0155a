import { ApiOkResponse } from '@nestjs/swagger';
import { z } from 'zod';
import { LIMITS } from '#contract';

const LIMIT_RULE = `must be a whole number from 1 to ${LIMITS.ledgerPage}`;

export const listFormatField = z.enum(['json', 'csv', 'xlsx'], 'must be json, csv or xlsx').default('json');

export const pageFields = {
  after: z.string().optional().describe('The `next` of the page before.'),
  limit: z.coerce
    .number(LIMIT_RULE)
    .int(LIMIT_RULE)
    .min(1, LIMIT_RULE)
    .max(LIMITS.ledgerPage, LIMIT_RULE)
    .default(1_000),
  withReversals: z
    .enum(['true', 'false'], 'must be true or false')
    .transform((text) => text === 'true')
    .optional()
    .describe('Adds `reversedBy` to each row of JSON.'),
  format: listFormatField.describe('`csv` or `xlsx` streams every row, whatever `after` and `limit` say.'),
};

export const ApiPageOrList = (page: z.ZodType): MethodDecorator =>
  ApiOkResponse({ description: 'One page. With `format=csv` or `xlsx`, every row as a file.', standardSchema: page });
