import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { addYears, earlierOf, laterOf, type PlainDate } from '#calendar';
import { amountField, dateField, DETAILS_SCHEMAS, EVERY_ACCOUNT, idsVoidedBy, isDated, LIMITS } from '#contract';
import type { BillingEvent, DetailsOf } from '#contract';
import { fromCents, largerFirst } from '#money';
import { horizonOf } from '#outlook';
import { readDatesOf, Session, type Queryable } from '#store';
import { checkLookAhead, Clock } from '../shared/clock.js';
import { centsOf } from './account-difference.js';
import { DryRun, PerFold, type Supposition } from './dry-run.js';
import type { Failure } from './settler.js';
import { failureSchema } from './shown-changes.js';

const LISTED_ACCOUNTS = 100;

export const foreseenRejectionSchema = z.object({
  accountId: z.string(),
  date: dateField,
  planId: z.string().nullable(),
  circuitId: z.string().nullable(),
  ...DETAILS_SCHEMAS.rejection.shape,
});
type ForeseenRejection = z.infer<typeof foreseenRejectionSchema>;

export const effectSchema = z.object({
  through: dateField.describe("The figures run to this day, or to an account's closing date if that is later."),
  total: amountField.describe('How much more would be billed; negative if less.'),
  closedDays: amountField.describe('The part of `total` for days already closed, which would be posted at once.'),
  unratedCharges: z.int().describe('How many more charges would lack a rate. `total` leaves them out.'),
  accounts: z.int().describe("How many accounts' bills would change."),
  byAccount: z
    .array(z.object({ accountId: z.string(), total: amountField }))
    .describe(`The ${LISTED_ACCOUNTS} largest changes.`),
  rejections: z.array(foreseenRejectionSchema),
  failed: z.array(failureSchema),
});
export type Effect = z.infer<typeof effectSchema>;

interface Outlook {
  cents: bigint;
  closedCents: bigint;
  unrated: number;
  readonly rejections: Map<string, ForeseenRejection>;
}

const nothing = (): Outlook => ({ cents: 0n, closedCents: 0n, unrated: 0, rejections: new Map() });

/** Leaves out the events that are in the log already, and repeats. */
export async function newAmong(source: Queryable, events: readonly BillingEvent[]): Promise<BillingEvent[]> {
  const distinct = [...new Map(events.map((event) => [`${event.accountId}\t${event.id}`, event])).values()];
  const logged = await readDatesOf(source, distinct);
  return distinct.filter((_, at) => !logged.has(at));
}

/** Tells what events would change if they were recorded: the difference between a dry run with them and one without. */
@Injectable()
export class Effects {
  constructor(
    @Inject(DryRun) private readonly dryRun: DryRun,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  /** None of the events may be in the log. By default it looks to the end of the last month that they touch. */
  async of(session: Session, events: readonly BillingEvent[], upTo?: PlainDate): Promise<Effect> {
    if (upTo !== undefined) checkLookAhead('through', upTo, this.clock.today());
    const through = upTo ?? (await this.horizon(session, events));
    const named = [...new Set(events.map(({ accountId }) => accountId))];
    const accounts = named.includes(EVERY_ACCOUNT) ? undefined : named;
    const before = await this.outlooks(session, { accounts, through });
    const after = await this.outlooks(session, { accounts, through, events });
    const changes = [...after.byAccount].map(([accountId, now]) => {
      const was = before.byAccount.get(accountId) ?? nothing();
      const rejections = [...now.rejections].flatMap(([key, rejection]) =>
        was.rejections.has(key) ? [] : [rejection],
      );
      return {
        accountId,
        rejections,
        cents: now.cents - was.cents,
        closedCents: now.closedCents - was.closedCents,
        unrated: now.unrated - was.unrated,
      };
    });
    const moved = changes.filter(({ cents }) => cents !== 0n).sort((a, b) => largerFirst(a.cents, b.cents));
    return {
      through,
      total: fromCents(changes.reduce((sum, { cents }) => sum + cents, 0n)),
      closedDays: fromCents(changes.reduce((sum, { closedCents }) => sum + closedCents, 0n)),
      unratedCharges: changes.reduce((sum, { unrated }) => sum + unrated, 0),
      accounts: moved.length,
      byAccount: moved
        .slice(0, LISTED_ACCOUNTS)
        .map(({ accountId, cents }) => ({ accountId, total: fromCents(cents) })),
      rejections: changes.flatMap(({ rejections }) => rejections),
      failed: after.failed,
    };
  }

  private async horizon(source: Queryable, events: readonly BillingEvent[]): Promise<PlainDate> {
    const targets = events.flatMap((event) => idsVoidedBy(event).map((id) => ({ accountId: event.accountId, id })));
    const targetDates = [...(await readDatesOf(source, targets)).values()].filter((date) => date !== null);
    // Some events touch no day at all, such as the clearing of a finding.
    if (targetDates.length === 0 && !events.some(isDated)) return this.clock.today();
    const lastTarget = targetDates.reduce(laterOf, LIMITS.firstDate);
    return earlierOf(horizonOf(events, lastTarget), addYears(this.clock.today(), LIMITS.yearsAhead));
  }

  private async outlooks(
    session: Session,
    supposition: Supposition,
  ): Promise<{ byAccount: Map<string, Outlook>; failed: Failure[] }> {
    const byAccount = new Map<string, Outlook>();
    const inHand = new PerFold(nothing);
    const failed = await this.dryRun.run(session, supposition, {
      takeMonth({ account, general }, { changes }, fold) {
        const outlook = inHand.of(fold);
        const closedThrough = laterOf(account.ownClose ?? '', general.head.closedThrough ?? '');
        for (const { reversed, added } of changes) {
          const entry = added ?? reversed;
          const cents = centsOf(added?.content) - centsOf(reversed?.content);
          outlook.cents += cents;
          if (entry && entry.date <= closedThrough) outlook.closedCents += cents;
          if (entry?.content.kind === 'unrated')
            outlook.unrated += Number(added !== undefined) - Number(reversed !== undefined);
          if (added?.content.kind !== 'rejection') continue;
          const { date, planId, circuitId } = added;
          const { eventId, code, message } = added.content.details as DetailsOf<'rejection'>;
          outlook.rejections.set(`${code} ${eventId}`, {
            accountId: account.accountId,
            date,
            planId,
            circuitId,
            eventId,
            code,
            message,
          });
        }
      },
      finishAccount({ account, fold }) {
        byAccount.set(account.accountId, inHand.of(fold));
      },
    });
    return { byAccount, failed };
  }
}
