import type { Type } from '@nestjs/common';

export const FINANCE_ROUTES: Type[] = [];
