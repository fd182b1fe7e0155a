import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { dateField, DETAILS_SCHEMAS, isDated, LIMITS, NotFound, type BillingEvent, type DatedEvent } from '#contract';
import { isPlayed } from '#engine';
import { outcomeOf, remedyFor, type Outcome } from '#outlook';
import { Database, readEvent, readHeldEvent, readVoiders, type HeldEvent } from '#store';
import { Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';
import { AccountReader } from './account-reader.js';

export const fateSchema = z.object({
  accountId: z.string(),
  eventId: z.string(),
  type: z.string(),
  effectiveOn: dateField.nullable().describe('Null for an event that has no date, such as a void.'),
  status: z.enum(['applied', 'scheduled', 'rejected', 'void', 'held']),
  message: z.string().describe('The fate in words. For a rejection, its reason.'),
  on: dateField.optional().describe('The day on which it applies or is rejected, after any wait for notice.'),
  code: DETAILS_SCHEMAS.rejection.shape.code.optional().describe('Why it is `rejected`.'),
  remedy: z.string().optional().describe('What to send to mend a rejection.'),
  inService: z
    .boolean()
    .optional()
    .describe('For a rejected `circuit.added`: whether its circuit goes into service even so.'),
  voidedBy: z.string().optional().describe('The event that voids or supersedes a `void` one.'),
  discarded: z.boolean().optional().describe('For a `held` event: whether it was discarded, and so will never apply.'),
});
export type Fate = z.infer<typeof fateSchema>;
type Verdict = Omit<Fate, 'accountId' | 'eventId' | 'type' | 'effectiveOn'>;

/** What has become of an event, or will if no further one comes, closed or not. The answer never holds money. */
export class GetFate extends Query<Fate> {
  constructor(
    readonly accountId: string,
    readonly eventId: string,
  ) {
    super();
  }
}

function fateOf(event: BillingEvent, verdict: Verdict): Fate {
  const { accountId, id: eventId, type } = event;
  return { accountId, eventId, type, effectiveOn: isDated(event) ? event.effectiveOn : null, ...verdict };
}

@QueryHandler(GetFate)
export class GetFateHandler implements IQueryHandler<GetFate> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ accountId, eventId }: GetFate): Promise<Fate> {
    const event = await readEvent(this.database, accountId, eventId);
    if (event) return fateOf(event, await this.verdictOn(event));
    const held = await readHeldEvent(this.database, accountId, eventId);
    if (held) return fateOf(held.event, await this.verdictOnHeld(held));
    throw new NotFound(`Account ${JSON.stringify(accountId)} has no event ${JSON.stringify(eventId)}`);
  }

  private async verdictOnHeld({ event, status, reachesBackTo, closedThrough }: HeldEvent): Promise<Verdict> {
    // The hold may have been released since the log was read.
    if (status === 'released') return this.verdictOn(event);
    const isVoided = event.type !== 'event.voided' && (await readVoiders(this.database, event.accountId)).has(event.id);
    if (isVoided) return this.verdictOn(event);
    if (status === 'discarded')
      return { status: 'held', discarded: true, message: 'It was held and then discarded, so it will never apply' };
    const message = `It reaches back to ${reachesBackTo} in books closed through ${closedThrough}, and waits for finance`;
    return { status: 'held', discarded: false, message };
  }

  private async verdictOn(event: BillingEvent): Promise<Verdict> {
    // A void cannot be undone, so it applies even if another void names it.
    if (event.type === 'event.voided') return { status: 'applied', message: await this.effectOfVoid(event) };
    const voidedBy = (await readVoiders(this.database, event.accountId)).get(event.id);
    if (voidedBy !== undefined)
      return { status: 'void', voidedBy, message: `Event ${voidedBy} voids or supersedes it` };
    if (!isDated(event)) return { status: 'applied', message: 'It applied when it was recorded' };
    const { on, rejection } = await this.outcomeOf(event);
    if (rejection) return { status: 'rejected', on, ...(await this.explained(event, rejection)) };
    const afterNotice = on > event.effectiveOn ? ', when its notice runs out' : '';
    return on > this.clock.today()
      ? { status: 'scheduled', on, message: `It will apply on ${on}${afterNotice}` }
      : { status: 'applied', on, message: `It applies from ${on}${afterNotice}` };
  }

  private async effectOfVoid({ accountId, eventId }: { accountId: string; eventId: string }): Promise<string> {
    const target =
      (await readEvent(this.database, accountId, eventId)) ?? (await readHeldEvent(this.database, accountId, eventId));
    if (!target) return `It voids nothing so far, since the account's log has no event ${eventId}`;
    if (target.type === 'event.voided') return `It voids nothing, since ${eventId} is a void and cannot be undone`;
    return `It voids event ${eventId}`;
  }

  private async outcomeOf(event: DatedEvent): Promise<Outcome> {
    if (!isPlayed(event)) return { on: event.effectiveOn };
    return patiently(outcomeOf(await this.accounts.historyOf(event.accountId, event.effectiveOn), event));
  }

  private async explained(
    event: DatedEvent,
    { code, message }: NonNullable<Outcome['rejection']>,
  ): Promise<Omit<Verdict, 'status'>> {
    // The event that stands in the way may be older than any snapshot, so the remedy reads the whole log.
    const { events } = await this.accounts.historyOf(event.accountId, LIMITS.firstDate);
    const explanation = { code, message, remedy: remedyFor({ code, event }, events) };
    return event.type === 'circuit.added' ? { ...explanation, inService: code !== 'circuit-in-service' } : explanation;
  }
}
