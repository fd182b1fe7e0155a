import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { EVENT_TYPES, EVERY_ACCOUNT } from '#contract';
import { Database } from '#store';
import { appendOrRefuse, type IntakeOptions, type SentEvent } from './record-events.js';

export const previewSchema = z.object({
  accepted: z.int().describe('How many would be stored.'),
  duplicates: z.int(),
  accounts: z.int().describe('How many accounts the events name, without `*`.'),
  isForAllAccounts: z.boolean().describe('Whether any event is for `*`.'),
  types: z.array(z.object({ type: z.enum(EVENT_TYPES), count: z.int() })),
});
export type Preview = z.infer<typeof previewSchema>;

/** What RecordEvents would answer or refuse. The very same work is done, and rolled back. */
export class PreviewEvents extends Query<Preview> {
  constructor(
    readonly events: readonly SentEvent[],
    readonly options: Omit<IntakeOptions, 'onConflict'>,
  ) {
    super();
  }
}

@QueryHandler(PreviewEvents)
export class PreviewEventsHandler implements IQueryHandler<PreviewEvents> {
  constructor(@Inject(Database) private readonly database: Database) {}

  async execute({ events, options }: PreviewEvents): Promise<Preview> {
    const counts = await this.database.rehearsal((session) => appendOrRefuse(session, events, options));
    const accounts = new Set(events.map(({ event }) => event.accountId));
    const isForAllAccounts = accounts.delete(EVERY_ACCOUNT);
    const types = EVENT_TYPES.map((type) => ({
      type,
      count: events.filter(({ event }) => event.type === type).length,
    }));
    return { ...counts, accounts: accounts.size, isForAllAccounts, types: types.filter(({ count }) => count > 0) };
  }
}
