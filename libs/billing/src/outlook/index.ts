import type { Type } from '@nestjs/common';

export const OUTLOOK_HANDLERS: Type[] = [];
