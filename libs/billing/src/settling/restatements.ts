/** A restatement is a change that new rules would make in an account's closed days. It waits for a person. */
import { z } from 'zod';
import { describeRules, isOlder, RULES_IN_FORCE, versionsSchema } from '#audit';
import { amountField } from '#contract';
import { groupThousands } from '#money';
import type { Progress, Queryable, Restatement } from '#store';
import { differenceOf, foldOf, Tally } from './account-difference.js';
import { prepareFolds, type Task } from './prepare-folds.js';

export const restatementSchema = z.object({
  billedUnder: versionsSchema,
  dueUnder: versionsSchema,
  entries: z.int().describe('How many entries the new rules alone would append.'),
  total: amountField.describe('What the new rules would bill for the closed days, less what was billed.'),
});

export const describeRestatement = ({ billedUnder, dueUnder, total }: Restatement): string =>
  `its closed days were billed under ${describeRules(billedUnder)}, and would change by ${groupThousands(total)} ` +
  `under ${describeRules(dueUnder)}. Look with "termledger rebuild --dry-run", then post with "termledger rebuild"`;

export const hasOlderRules = ({ rules }: Progress): boolean => rules !== null && isOlder(rules, RULES_IN_FORCE);

/** Compares the closed days with what today's rules make of them, and returns the accounts that differ. */
async function changedClosedDays(source: Queryable, tasks: readonly Task[]): Promise<Map<string, Tally>> {
  const closed = tasks.map((task) => ({ ...task, through: task.account.closedThrough ?? '', fromStart: true }));
  const changed = new Map<string, Tally>();
  for (const input of await prepareFolds(source, closed)) {
    const tally = new Tally();
    for await (const { changes } of differenceOf(source, input, foldOf(input))) tally.add(changes);
    if (tally.entries > 0) changed.set(input.account.accountId, tally);
  }
  return changed;
}

/** The task with only the events that the account's last settlement saw, so that any change is due to the rules. */
function asLastSettled(task: Task): Task {
  const { account, general } = task;
  return {
    ...task,
    account: { ...account, eventsLogged: account.eventsSeen },
    general: general.asSeen(account.generalSeen),
    supposed: [],
  };
}

/** Finds the restatements among the tasks, by account. */
export async function findRestatements(source: Queryable, tasks: readonly Task[]): Promise<Map<string, Restatement>> {
  const older = tasks.filter(({ account }) => hasOlderRules(account));
  const byRules = await changedClosedDays(source, older.map(asLastSettled));
  // A later event, such as a choice of reading, may bring the closed days back to what was billed.
  const inAll = await changedClosedDays(
    source,
    older.filter(({ account }) => byRules.has(account.accountId)),
  );
  const restatements = new Map<string, Restatement>();
  for (const { accountId, rules } of older.map(({ account }) => account)) {
    const tally = byRules.get(accountId);
    if (!tally || !rules || !inAll.has(accountId)) continue;
    restatements.set(accountId, {
      billedUnder: rules,
      dueUnder: RULES_IN_FORCE,
      entries: tally.entries,
      total: tally.total,
    });
  }
  return restatements;
}
