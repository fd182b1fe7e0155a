import { Inject } from '@nestjs/common';
import { Command, CommandHandler, Query, QueryHandler, type ICommandHandler, type IQueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { Month } from '#calendar';
import { amountField, entryId, entrySchema, monthField } from '#contract';
import type { DueEntry } from '#engine';
import { sumAmounts } from '#money';
import { Database, readLastPosition, readPostedByAccount, type Queryable } from '#store';
import { existingAccount } from '../accounts/get-account.js';
import { Tally, type LedgerChange } from './account-difference.js';
import { DryRun, PerFold } from './dry-run.js';
import { Settler } from './settler.js';
import { failureSchema } from './shown-changes.js';

const sumSchema = z.object({ entries: z.int(), total: amountField });
const shownEntrySchema = entrySchema.omit({
  id: true,
  accountId: true,
  sequence: true,
  period: true,
  reverses: true,
  replaces: true,
});

const changeSchema = z.object({
  accountId: z.string(),
  period: monthField,
  reversed: shownEntrySchema
    .extend({ id: z.string() })
    .nullable()
    .describe('The standing entry that would be reversed.'),
  added: shownEntrySchema.nullable().describe('The new entry, which replaces `reversed` if there is one.'),
});
type ShownChange = z.infer<typeof changeSchema>;

export const rebuildSchema = z.object({
  accounts: z.int().describe('How many accounts get entries.'),
  ...sumSchema.shape,
  byAccount: z.array(z.object({ accountId: z.string(), ...sumSchema.shape })),
  folded: z.int().describe('How many accounts were folded from their first event.'),
  failed: z.array(failureSchema),
  changes: z.array(changeSchema).optional().describe('In a dry run that asks for them: the first changes.'),
});
export type Rebuild = z.infer<typeof rebuildSchema>;

/**
 * Settles accounts from their first event. That posts any restatement, and replaces heads, snapshots and stored plans.
 * It closes nothing.
 */
export class RebuildAccounts extends Command<Rebuild> {
  constructor(readonly accountId?: string) {
    super();
  }
}

/** Tells what `RebuildAccounts` would post, and lists up to `listed` of the changes. */
export class PreviewRebuild extends Query<Rebuild> {
  constructor(
    readonly accountId?: string,
    readonly listed?: number,
  ) {
    super();
  }
}

function summed(byAccount: Rebuild['byAccount']): Omit<Rebuild, 'folded' | 'failed'> {
  const entries = byAccount.reduce((sum, account) => sum + account.entries, 0);
  return { accounts: byAccount.length, entries, total: sumAmounts(byAccount.map(({ total }) => total)), byAccount };
}

function shownChange(accountId: string, period: Month, { reversed, added }: LedgerChange): ShownChange {
  const shown = ({ date, planId, circuitId, eventId, content }: DueEntry): z.infer<typeof shownEntrySchema> => ({
    date,
    planId,
    circuitId,
    eventId,
    ...content,
  });
  return {
    accountId,
    period,
    reversed: reversed ? { id: entryId(accountId, reversed.sequence), ...shown(reversed) } : null,
    added: added ? shown(added) : null,
  };
}

async function accountsNamed(source: Queryable, accountId?: string): Promise<string[] | undefined> {
  if (accountId === undefined) return undefined;
  await existingAccount(source, accountId);
  return [accountId];
}

@CommandHandler(RebuildAccounts)
export class RebuildAccountsHandler implements ICommandHandler<RebuildAccounts> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Settler) private readonly settler: Settler,
  ) {}

  async execute({ accountId }: RebuildAccounts): Promise<Rebuild> {
    await this.settler.mendHeads(accountId === undefined ? undefined : [accountId]);
    const accounts = await accountsNamed(this.database, accountId);
    const positionBefore = await readLastPosition(this.database);
    const swept = await this.settler.sweep({ accounts, which: 'closed', rebuild: true, whenHeld: 'wait' });
    const posted = await readPostedByAccount(this.database, positionBefore, accountId);
    return { ...summed(posted), folded: swept.accounts, failed: swept.failed };
  }
}

@QueryHandler(PreviewRebuild)
export class PreviewRebuildHandler implements IQueryHandler<PreviewRebuild> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(DryRun) private readonly dryRun: DryRun,
  ) {}

  execute({ accountId: named, listed }: PreviewRebuild): Promise<Rebuild> {
    return this.database.consistentRead(async (session) => {
      const byAccount: Rebuild['byAccount'] = [];
      const changes: ShownChange[] = [];
      const inHand = new PerFold(() => ({ tally: new Tally(), shown: [] as ShownChange[] }));
      let folded = 0;
      const supposition = { accounts: await accountsNamed(session, named), rebuild: true };
      const failed = await this.dryRun.run(session, supposition, {
        takeMonth({ account }, month, fold) {
          const { tally, shown } = inHand.of(fold);
          tally.add(month.changes);
          const room = Math.max(0, (listed ?? 0) - changes.length - shown.length);
          for (const change of month.changes.slice(0, room))
            shown.push(shownChange(account.accountId, month.period, change));
        },
        finishAccount({ account: { accountId }, fold }) {
          const { tally, shown } = inHand.of(fold);
          folded += 1;
          if (tally.entries > 0) byAccount.push({ accountId, entries: tally.entries, total: tally.total });
          for (const change of shown) changes.push(change);
        },
      });
      return { ...summed(byAccount), folded, failed, ...(listed !== undefined && { changes }) };
    });
  }
}
