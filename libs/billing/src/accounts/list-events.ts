import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, EVENT_TYPES, EVERY_ACCOUNT, idField } from '#contract';
import { Database, readLogPage, readVoiders, type LogPageRow } from '#store';
import { afterSequenceField, limitField, nextField, sequenceIn } from '../shared/arguments.js';
import { existingAccount } from './get-account.js';

export const eventFilterSchema = z.strictObject({
  id: idField.optional().describe('Only the event with this id.'),
  type: z.enum([...EVENT_TYPES, 'books.closed']).optional(),
  order: z.enum(['oldest', 'newest']).default('oldest').describe('Which arrival comes first.'),
  after: afterSequenceField,
  limit: limitField,
});

const loggedEventSchema = z.object({
  sequence: z.int(),
  id: z.string().nullable().describe('Null for a close.'),
  type: z.string(),
  effectiveOn: dateField.nullable(),
  recordedAt: z.iso.datetime(),
  sender: z.string(),
  hash: z.string(),
  voided: z.boolean(),
  voidedBy: z.string().nullable().describe('The event that voids or supersedes it.'),
  event: z.record(z.string(), z.unknown()).describe('As it was stored, with its defaults filled in.'),
});

export const eventPageSchema = z.object({ events: z.array(loggedEventSchema), next: nextField });
export type EventPage = z.infer<typeof eventPageSchema>;

function viewOf({ body, ...row }: LogPageRow, voiders: Map<string, string>): z.infer<typeof loggedEventSchema> {
  // Neither a close nor a void can be voided.
  const voidedBy = row.id === null || row.type === 'event.voided' ? null : (voiders.get(row.id) ?? null);
  return { ...row, voided: voidedBy !== null, voidedBy, event: JSON.parse(body) as Record<string, unknown> };
}

/** Account `*` gives the log that holds for all accounts. */
export class ListEvents extends Query<EventPage> {
  constructor(
    readonly accountId: string,
    readonly filter: z.infer<typeof eventFilterSchema>,
  ) {
    super();
  }
}

@QueryHandler(ListEvents)
export class ListEventsHandler implements IQueryHandler<ListEvents> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ accountId, filter }: ListEvents): Promise<EventPage> {
    return this.database.consistentRead(async (session) => {
      if (accountId !== EVERY_ACCOUNT) await existingAccount(session, accountId);
      const rows = await readLogPage(session, accountId, { ...filter, after: sequenceIn(filter.after) });
      const voiders = await readVoiders(session, accountId);
      return { events: rows.map((row) => viewOf(row, voiders)), next: String(rows.at(-1)?.sequence ?? filter.after) };
    });
  }
}
