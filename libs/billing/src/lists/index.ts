import type { Type } from '@nestjs/common';

export const LISTS_HANDLERS: Type[] = [];
