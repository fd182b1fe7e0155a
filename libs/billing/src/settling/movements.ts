import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { addDays, lastOfMonth, monthOf, type Month } from '#calendar';
import type { Content } from '#engine';
import { negate } from '#money';
import { movementOf, type BookedGroup, type Movement } from '#outlook';
import { Database, readBookedGroups, type Queryable } from '#store';
import { existingAccount } from '../accounts/get-account.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import type { MonthOfChanges } from './account-difference.js';
import { DryRun, PerFold, type Observer } from './dry-run.js';

export const periodBefore = (period: Month): Month => monthOf(addDays(`${period}-01`, -1));

/** Groups the rows that changes would append, as the ledger's are grouped when they are read. */
function groupsOf({ period, changes }: MonthOfChanges): BookedGroup[] {
  const groups: BookedGroup[] = [];
  const latest = new Map<Content, BookedGroup & Record<'circuitIds' | 'eventIds', (string | null)[]>>();
  for (const { reversed, added } of changes) {
    if (reversed?.content.amount != null) {
      const { date, planId, circuitId, eventId } = reversed;
      const content = { ...reversed.content, amount: negate(reversed.content.amount) };
      groups.push({ period, date, planId, circuitIds: [circuitId], eventIds: [eventId], isReversal: true, content });
    }
    if (!added) continue;
    const { date, planId, circuitId, eventId, content } = added;
    let group = latest.get(content);
    if (group?.date !== date || group.planId !== planId) {
      latest.set(content, (group = { period, date, planId, circuitIds: [], eventIds: [], isReversal: false, content }));
      groups.push(group);
    }
    group.circuitIds.push(circuitId);
    group.eventIds.push(eventId);
  }
  return groups;
}

/** Whether changes are booked in one of the two periods that a movement compares. */
export const bearsOnMovement = (month: MonthOfChanges, period: Month): boolean =>
  month.period === period || month.period === periodBefore(period);

/** Explains how an account's bill for a period would differ from the one before, once `unposted` is posted. */
export async function readMovement(
  source: Queryable,
  { accountId, unposted }: { accountId: string; unposted: readonly MonthOfChanges[] },
  period: Month,
): Promise<Movement> {
  const booked = await readBookedGroups(source, accountId, [periodBefore(period), period]);
  return movementOf(accountId, period, [...booked, ...unposted.flatMap(groupsOf)]);
}

/** Tells why an account's bill for a period differs from the one before. An open period is taken as it would close. */
export class GetMovement extends Query<Movement> {
  constructor(
    readonly accountId: string,
    readonly period: Month,
  ) {
    super();
  }
}

@QueryHandler(GetMovement)
export class GetMovementHandler implements IQueryHandler<GetMovement> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(DryRun) private readonly dryRun: DryRun,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  execute({ accountId, period }: GetMovement): Promise<Movement> {
    const through = lastOfMonth(`${period}-01`);
    checkLookAhead('period', through, this.clock.today());
    return this.database.consistentRead(async (session) => {
      await existingAccount(session, accountId);
      const unposted: MonthOfChanges[] = [];
      const inHand = new PerFold((): MonthOfChanges[] => []);
      const observer: Observer = {
        takeMonth(_input, month, fold) {
          if (bearsOnMovement(month, period)) inHand.of(fold).push(month);
        },
        finishAccount({ fold }) {
          unposted.push(...inHand.of(fold));
        },
      };
      await this.dryRun.run(session, { accounts: [accountId], through }, observer);
      return readMovement(session, { accountId, unposted }, period);
    });
  }
}
