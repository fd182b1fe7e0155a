import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, entryId, idField, rateKeysSchema } from '#contract';
import { Database, readFailedAccounts, readPlanDeadlines, readRateGaps, readStandingRejections } from '#store';
import type { Capped, RateGap, StandingRejection } from '#store';
import { checked } from '../checked.js';
import { Clock } from '../clock.js';
import { existingAccount } from './get-account.js';
import { countField, limitField } from './paging.js';
import type { WorkList } from './work-list.js';

export const workListFilterSchema = z.strictObject({
  accountId: idField.optional(),
  on: dateField.optional().describe('The day to count deadlines from. Default: today.'),
  days: countField(0, 366).default(30).describe('How far ahead to look for deadlines.'),
  limit: limitField.describe('The most items in each list.'),
});

export class GetWorkList extends Query<WorkList> {
  /** `accounts` narrows the list further, whatever the filter asks for. */
  constructor(
    readonly filter: Partial<z.input<typeof workListFilterSchema>>,
    readonly accounts?: readonly string[],
  ) {
    super();
  }
}

const mapItems = <From, To>({ count, items }: Capped<From>, convert: (item: From) => To): Capped<To> => ({
  count,
  items: items.map(convert),
});

function withEntryId({ sequence, ...rejection }: StandingRejection): WorkList['rejections']['items'][number] {
  return { entryId: entryId(rejection.accountId, sequence), ...rejection };
}

function withRow({ keys, ...gap }: RateGap): WorkList['unrated']['items'][number] {
  const blanks = Object.fromEntries(gap.amounts.map((amount) => [amount, null]));
  // Parsing puts the keys back in the order of the rate tables, which jsonb loses.
  return { ...gap, row: { ...rateKeysSchema.parse(keys), ...blanks } };
}

@QueryHandler(GetWorkList)
export class GetWorkListHandler implements IQueryHandler<GetWorkList> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ filter, accounts }: GetWorkList): Promise<WorkList> {
    const { accountId, on = this.clock.today(), days, limit } = checked(workListFilterSchema, filter);
    const scope = {
      limit,
      accounts: accountId === undefined ? accounts : [accountId].filter((id) => accounts?.includes(id) ?? true),
    };
    return this.database.consistentRead(async (session) => {
      if (accountId !== undefined) await existingAccount(session, accountId);
      return {
        on,
        days,
        failures: await readFailedAccounts(session, scope),
        deadlines: await readPlanDeadlines(session, scope, { on, days }),
        rejections: mapItems(await readStandingRejections(session, scope), withEntryId),
        unrated: mapItems(await readRateGaps(session, scope), withRow),
      };
    });
  }
}
