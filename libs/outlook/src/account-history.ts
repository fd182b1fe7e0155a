import { addDays, firstOfMonth, type PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import { dueMonths, type Engine } from '#engine';

/** The inputs of a fold: an engine, an account's events, and optionally a snapshot to start from. */
export interface AccountHistory {
  readonly engine: Engine;
  readonly snapshot?: string;
  readonly events: readonly BillingEvent[];
}

/** A long computation that yields often, so that the service can answer other requests between its steps. */
export type Steps<Result> = Generator<void, Result>;

export function runSteps<Result>(steps: Steps<Result>): Result {
  for (let step = steps.next(); ; step = steps.next()) if (step.done === true) return step.value;
}

/**
 * Returns the history with a snapshot at the last month-end before `date`, so that several folds can start from there.
 */
export function* advancedTo(history: AccountHistory, date: PlainDate): Steps<AccountHistory> {
  const monthEnd = addDays(firstOfMonth(date), -1);
  const fold = history.engine.fold(history.events, history.snapshot, { isMetered: false });
  let hasMoved = false;
  for (const months = dueMonths(fold, monthEnd); months.next().done !== true; hasMoved = true) yield;
  return hasMoved ? { ...history, snapshot: fold.snapshot() } : history;
}
