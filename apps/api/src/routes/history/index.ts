import type { Type } from '@nestjs/common';

export const HISTORY_ROUTES: Type[] = [];
