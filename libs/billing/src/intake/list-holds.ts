import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, EVENT_TYPES, idField } from '#contract';
import { Database, HOLD_STATUSES, readHoldPage, readVoiders, type HeldEvent, type Session } from '#store';
import { Effects, effectSchema, newAmong, type Effect } from '../settling/effects.js';
import { afterIdField, checked, limitField, nextField } from '../shared/arguments.js';

export const holdSchema = z.object({
  id: z.string(),
  accountId: z.string(),
  eventId: z.string(),
  type: z.enum(EVENT_TYPES),
  reachesBackTo: dateField.describe('The day of the event, or of one that it voids or supersedes if that is earlier.'),
  closedThrough: dateField.describe('The closing date when it arrived.'),
  sender: z.string(),
  heldAt: z.string(),
});

export const heldEventSchema = holdSchema.extend({
  status: z.enum(HOLD_STATUSES),
  decidedBy: z.string().nullable(),
  decidedAt: z.string().nullable(),
  note: z.string().nullable(),
  event: z.record(z.string(), z.unknown()),
});

export const holdPageSchema = z.object({
  holds: z.array(
    heldEventSchema.extend({
      effect: effectSchema.nullable().describe('What releasing this one alone would change. Null once it is decided.'),
      voidedBy: z.string().nullable().describe('An event in the log that voids or supersedes the held one.'),
    }),
  ),
  next: nextField,
});
export type HoldPage = z.infer<typeof holdPageSchema>;

export const holdFilterSchema = z.strictObject({
  accountId: idField.optional(),
  status: z.enum(HOLD_STATUSES).default('open'),
  after: afterIdField,
  limit: limitField,
});

export const withoutBody = ({ body: _body, ...hold }: HeldEvent): z.infer<typeof heldEventSchema> => hold;

/** What the holds would change if they were released together. Pass the session of a consistent read. */
export async function effectOfRelease(
  effects: Effects,
  session: Session,
  holds: readonly HeldEvent[],
): Promise<Effect> {
  const events = holds.map(({ event }) => event);
  return effects.of(session, await newAmong(session, events));
}

/** Lists holds, oldest first. */
export class ListHolds extends Query<HoldPage> {
  /** `accounts` narrows the list further, whatever the filter asks for. */
  constructor(
    readonly filter: Partial<z.input<typeof holdFilterSchema>>,
    readonly accounts?: readonly string[],
  ) {
    super();
  }
}

@QueryHandler(ListHolds)
export class ListHoldsHandler implements IQueryHandler<ListHolds> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Effects) private readonly effects: Effects,
  ) {}

  async execute({ filter, accounts: allowed }: ListHolds): Promise<HoldPage> {
    const { accountId, ...page } = checked(holdFilterSchema, filter);
    const accounts = accountId === undefined ? allowed : [accountId].filter((id) => allowed?.includes(id) ?? true);
    return this.database.consistentRead(async (session) => {
      const found = await readHoldPage(session, { accounts, ...page });
      const voiders = new Map<string, Map<string, string>>();
      for (const id of new Set(found.map((hold) => hold.accountId))) voiders.set(id, await readVoiders(session, id));
      const holds: HoldPage['holds'] = [];
      for (const hold of found) {
        const effect = hold.status === 'open' ? await effectOfRelease(this.effects, session, [hold]) : null;
        // A void cannot be undone, whatever names it.
        const voidedBy = hold.type === 'event.voided' ? undefined : voiders.get(hold.accountId)?.get(hold.eventId);
        holds.push({ ...withoutBody(hold), effect, voidedBy: voidedBy ?? null });
      }
      return { holds, next: holds.at(-1)?.id ?? page.after };
    });
  }
}
