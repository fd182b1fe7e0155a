import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, entryId, idField, rateKeysSchema } from '#contract';
import { shownTo } from '#findings';
import {
  Database,
  readFailedAccounts,
  readOpenHolds,
  readOpenIncidents,
  readRateGaps,
  readRestatements,
  readStandingRejections,
} from '#store';
import type { Capped, RateGap, StandingRejection } from '#store';
import { existingAccount } from '../accounts/get-account.js';
import { FindingReader } from '../findings/finding-reader.js';
import { checked, countField, limitField } from '../shared/arguments.js';
import { Clock } from '../shared/clock.js';
import { DeadlineReader } from './deadline-reader.js';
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
    @Inject(DeadlineReader) private readonly deadlines: DeadlineReader,
    @Inject(FindingReader) private readonly findings: FindingReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ filter, accounts }: GetWorkList): Promise<WorkList> {
    const { accountId, on = this.clock.today(), days, limit } = checked(workListFilterSchema, filter);
    const scope = {
      limit,
      accounts: accountId === undefined ? accounts : [accountId].filter((id) => accounts?.includes(id) ?? true),
    };
    const deadlines = await this.deadlines.within(days, on, scope);
    return this.database.consistentRead(async (session) => {
      if (accountId !== undefined) await existingAccount(session, accountId);
      const incidents = scope.accounts ? [] : await readOpenIncidents(session);
      const findings = await this.findings.current(session, { ...scope, limitedTo: accounts });
      return {
        on,
        days,
        incidents: { count: incidents.length, items: incidents.slice(0, limit) },
        failures: await readFailedAccounts(session, scope),
        restatements: await readRestatements(session, scope),
        holds: await readOpenHolds(session, scope),
        deadlines,
        findings: mapItems(findings, (finding) => shownTo(finding, true)),
        rejections: mapItems(await readStandingRejections(session, scope), withEntryId),
        unrated: mapItems(await readRateGaps(session, scope), withRow),
      };
    });
  }
}
