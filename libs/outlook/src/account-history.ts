import { addDays, firstOfMonth, type PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import { dueMonths, type Engine } from '#engine';

/** What a fold needs to reproduce an account from some date on. */
export interface AccountHistory {
  readonly engine: Engine;
  readonly snapshot?: string;
  readonly events: readonly BillingEvent[];
}

/** Long work that pauses often, so that a service can answer others meanwhile. */
export type Steps<Result> = Generator<void, Result>;

export function runSteps<Result>(steps: Steps<Result>): Result {
  for (let step = steps.next(); ; step = steps.next()) if (step.done === true) return step.value;
}

/** The same history from the last month-end before `date`, so that it can be played on in several ways. */
export function* advancedTo(history: AccountHistory, date: PlainDate): Steps<AccountHistory> {
  const monthEnd = addDays(firstOfMonth(date), -1);
  const fold = history.engine.fold(history.events, history.snapshot);
  let hasMoved = false;
  for (const months = dueMonths(fold, monthEnd); months.next().done !== true; hasMoved = true) yield;
  return hasMoved ? { ...history, snapshot: fold.snapshot() } : history;
}
