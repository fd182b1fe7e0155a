import type { Type } from '@nestjs/common';
import { ReadStatementHandler, ReadStatementPageHandler } from './read-statement.js';
import { ReadTotalsHandler } from './read-totals.js';

export { ledgerFilterFields } from '../read-ledger.js';
export { lineFilterFields, ReadStatement, ReadStatementPage, type WholeStatement } from './read-statement.js';
export { ReadTotals, type Totals } from './read-totals.js';
export * from './statement.js';

export const FINANCE_HANDLERS: Type[] = [ReadStatementHandler, ReadStatementPageHandler, ReadTotalsHandler];
