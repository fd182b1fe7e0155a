import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { Month } from '#calendar';
import { amountField, dateField, entrySchema, idField, monthField } from '#contract';
import { fromCents, toCents } from '#money';
import { Database } from '#store';
import { countField, limitField } from '../shared/arguments.js';
import { checkLookAhead, Clock } from '../shared/clock.js';
import type { LedgerChange } from './account-difference.js';
import { scopeOf } from './close-scope.js';
import { DryRun, PerFold, type Observer } from './dry-run.js';
import { draftEntrySchema, draftsOf, type DraftEntry } from './shown-changes.js';
import { planKindField, planKindOf } from './trial-sheet.js';

export const trialEntriesFilterSchema = z.strictObject({
  through: dateField,
  accountId: idField.optional(),
  period: monthField.optional(),
  kind: entrySchema.shape.kind.optional(),
  plan: planKindField.optional(),
  circuitId: idField.optional(),
  after: countField(0, Number.MAX_SAFE_INTEGER).default(0).describe('The `next` of the page before.'),
  limit: limitField,
});

export const trialEntriesSchema = z.object({
  count: z.int().describe('How many match, over all pages.'),
  total: amountField.describe('Their sum.'),
  entries: z.array(draftEntrySchema),
  next: z.int().nullable(),
});
export type TrialEntries = z.infer<typeof trialEntriesSchema>;

/** Lists the entries that a close would post. `accounts` narrows it, unless the filter names one. */
export class ListTrialEntries extends Query<TrialEntries> {
  constructor(
    readonly filter: z.infer<typeof trialEntriesFilterSchema>,
    readonly accounts?: readonly string[],
  ) {
    super();
  }
}

@QueryHandler(ListTrialEntries)
export class ListTrialEntriesHandler implements IQueryHandler<ListTrialEntries> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(DryRun) private readonly dryRun: DryRun,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute({ filter, accounts }: ListTrialEntries): Promise<TrialEntries> {
    const { through, accountId, period, kind, plan, circuitId, after, limit } = filter;
    checkLookAhead('through', through, this.clock.today());
    const found = { count: 0, cents: 0n, entries: [] as DraftEntry[] };
    const inHand = new PerFold(() => [] as { booked: Month; change: LedgerChange }[]);
    const observer: Observer = {
      takeMonth(_input, month, fold) {
        if (period !== undefined && month.period !== period) return;
        for (const change of month.changes) {
          const entry = change.added ?? change.reversed;
          const isWanted =
            (kind === undefined || entry?.content.kind === kind) &&
            (circuitId === undefined || entry?.circuitId === circuitId);
          if (isWanted) inHand.of(fold).push({ booked: month.period, change });
        }
      },
      // A plan's kind is the one that it has at the end of the fold, as in the totals.
      finishAccount({ account, fold }) {
        const kinds = new Map<string | null, string>();
        for (const { booked, change } of inHand.of(fold)) {
          for (const draft of draftsOf(account.accountId, booked, change)) {
            if (!kinds.has(draft.planId)) kinds.set(draft.planId, planKindOf(draft.planId, fold));
            if (plan !== undefined && kinds.get(draft.planId) !== plan) continue;
            if (found.count >= after && found.entries.length < limit) found.entries.push(draft);
            found.count += 1;
            found.cents += toCents(draft.amount ?? '0.00');
          }
        }
      },
    };
    await this.database.consistentRead((session) =>
      this.dryRun.run(session, { accounts: scopeOf(accountId) ?? accounts, through }, observer),
    );
    const { count, cents, entries } = found;
    return { count, total: fromCents(cents), entries, next: after + limit < count ? after + limit : null };
  }
}
