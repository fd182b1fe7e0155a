import type { Type } from '@nestjs/common';
import { ReadTotalsHandler } from './read-totals.js';

export { ledgerFilterFields } from '../read-ledger.js';
export { periodField, ReadTotals, type Totals } from './read-totals.js';

export const FINANCE_HANDLERS: Type[] = [ReadTotalsHandler];
