import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { RULES_IN_FORCE } from '#audit';
import type { PlainDate } from '#calendar';
import { NotFound, type BillingEvent } from '#contract';
import { ReadingsSheet, type ReadingsReport } from '#outlook';
import { Database, readAlwaysNeeded, readEventsAfter, readProgressOf, type Progress } from '#store';
import { batchesOf } from '../settling/batches.js';
import { GeneralLogCache } from '../settling/general-log.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';

/** What each alternative reading is worth on the recorded events, closed or not. Nothing is stored. */
export class GetReadings extends Query<ReadingsReport> {
  /** `visible` holds the only accounts that the caller may see. */
  constructor(
    readonly filter: { readonly through: PlainDate; readonly accountId?: string },
    readonly visible?: readonly string[],
  ) {
    super();
  }
}

@QueryHandler(GetReadings)
export class GetReadingsHandler implements IQueryHandler<GetReadings> {
  private readonly generalLog = new GeneralLogCache();

  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  // Logs only grow, and each is read up to a known row, so no transaction has to stay open while the accounts fold.
  async execute({ filter: { through, accountId }, visible }: GetReadings): Promise<ReadingsReport> {
    checkLookAhead('through', through, this.clock.today());
    const { engine } = await this.generalLog.read(this.database);
    const accounts = accountId === undefined ? visible : [accountId];
    const sheet = new ReadingsSheet(through);
    for await (const batch of batchesOf(this.database, { accounts, which: 'all', rules: RULES_IN_FORCE })) {
      for (const account of await readProgressOf(this.database, batch)) {
        await patiently(sheet.add(engine, await this.eventsOf(account)));
      }
    }
    const report = sheet.report();
    if (accountId === undefined || report.accounts > 0) return report;
    throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
  }

  private async eventsOf(account: Progress): Promise<BillingEvent[]> {
    const parts = [await readAlwaysNeeded(this.database, [account]), await readEventsAfter(this.database, [account])];
    return parts.flatMap((part) => part.get(account.accountId) ?? []).map(({ event }) => event);
  }
}
