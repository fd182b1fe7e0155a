import type { Type } from '@nestjs/common';
import { AccountsController } from './accounts.controller.js';
import { StatementController } from './statement.controller.js';
import { TotalsController } from './totals.controller.js';

export const FINANCE_ROUTES: Type[] = [AccountsController, StatementController, TotalsController];
