import type { Type } from '@nestjs/common';

export const FINANCE_HANDLERS: Type[] = [];
