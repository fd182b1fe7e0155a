/** Settling works out a difference and hands it to a receiver. One receiver writes it, and others only add it up. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { laterOf, type PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import type { Fold } from '#engine';
import type { Progress, Queryable, Restatement } from '#store';
import { differenceOf, foldOf, type MonthOfChanges } from './account-difference.js';
import type { GeneralLog } from './general-log.js';
import { prepareFolds, type FoldInput, type Task } from './prepare-folds.js';
import { findRestatements, hasOlderRules } from './restatements.js';

/** What to bring the accounts up to. */
export interface Goal {
  readonly general: GeneralLog;
  /** Folds from the first event, and goes ahead with restatements. */
  readonly rebuild?: boolean;
  /** A closing date that is not in the logs, and counts as if it were. */
  readonly through?: PlainDate;
  /** Events that are not in the logs, by account. */
  readonly supposed?: ReadonlyMap<string, readonly BillingEvent[]>;
}

export interface Outcome extends Task {
  /** These two are missing when nothing had changed on or before the closing date. */
  readonly affectedOn?: PlainDate;
  readonly fold?: Fold;
  readonly restates: boolean;
}

export interface Receiver {
  /** Is called once for a batch, before any account is folded. */
  begin?(inputs: readonly FoldInput[]): Promise<void>;
  takeMonth(input: FoldInput, month: MonthOfChanges, fold: Fold): Promise<void> | void;
  finishAccount(outcome: Outcome): Promise<void> | void;
  /** Is called in place of the other two for an account that gets nothing until a person has agreed. */
  withhold(task: Task, restatement: Restatement): Promise<void> | void;
}

/** The logs cannot be mended from anything, so an account whose logs have lost rows is not billed. */
function requireWholeLogs({ sequence, settledSequence, eventsLogged, eventsSeen }: Progress): void {
  if (sequence === settledSequence && eventsLogged >= eventsSeen) return;
  throw new Error('its ledger or event log does not end where its last settlement says; run "termledger verify"');
}

function taskOf(account: Progress, { general, rebuild = false, through = '', supposed }: Goal): Task {
  requireWholeLogs(account);
  return {
    account,
    general,
    through: [account.ownClose ?? '', general.head.closedThrough ?? '', through].reduce(laterOf),
    supposed: supposed?.get(account.accountId) ?? [],
    fromStart: rebuild || hasOlderRules(account),
  };
}

/** All that is read for a batch of accounts before any of them is folded. */
export interface Batch {
  readonly tasks: readonly Task[];
  readonly withheld: readonly (readonly [Task, Restatement])[];
  readonly restatements: ReadonlyMap<string, Restatement>;
  readonly inputs: readonly FoldInput[];
}

export async function readBatch(source: Queryable, accounts: readonly Progress[], goal: Goal): Promise<Batch> {
  const all = accounts.map((account) => taskOf(account, goal)).filter(({ through }) => through !== '');
  const restatements = await findRestatements(source, all);
  const tasks: Task[] = [];
  const withheld: [Task, Restatement][] = [];
  for (const task of all) {
    const restatement = restatements.get(task.account.accountId);
    if (restatement && goal.rebuild !== true) withheld.push([task, restatement]);
    else tasks.push(task);
  }
  return { tasks, withheld, restatements, inputs: await prepareFolds(source, tasks) };
}

/** Hands the receiver what it takes to bring each account's ledger up to the goal. It writes nothing itself. */
export async function settleAccounts(
  source: Queryable,
  accounts: readonly Progress[],
  goal: Goal,
  receiver: Receiver,
): Promise<void> {
  await settleBatch(source, await readBatch(source, accounts, goal), receiver);
}

export async function settleBatch(source: Queryable, batch: Batch, receiver: Receiver): Promise<void> {
  const { tasks, withheld, restatements, inputs } = batch;
  for (const [task, restatement] of withheld) await receiver.withhold(task, restatement);
  await receiver.begin?.(inputs);
  const inputOf = new Map(inputs.map((input) => [input.account, input]));
  for (const task of tasks) {
    const input = inputOf.get(task.account);
    const restates = restatements.has(task.account.accountId);
    if (!input) {
      await receiver.finishAccount({ ...task, restates });
      continue;
    }
    const fold = foldOf(input);
    for await (const month of differenceOf(source, input, fold)) await receiver.takeMonth(input, month, fold);
    await receiver.finishAccount({ ...input, fold, restates });
    // Folds that write little would otherwise keep requests and heartbeats waiting.
    await nextTurn();
  }
}
