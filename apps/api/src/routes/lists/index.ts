import type { Type } from '@nestjs/common';
import { AccountListsController } from './account-lists.controller.js';
import { WorkListController } from './work-list.controller.js';

export const LISTS_ROUTES: Type[] = [AccountListsController, WorkListController];
