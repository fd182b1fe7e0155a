import type { PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import type { Engine, Fold } from '#engine';

export interface Arrival {
  readonly event: BillingEvent;
  /** The closing date that stood when the event arrived. An event from a file has none. */
  readonly closedThrough?: PlainDate | null | undefined;
}

interface LogFacts {
  /** All the events of the log, in order of arrival and with no duplicates. */
  readonly arrivals: readonly Arrival[];
  readonly today: PlainDate;
  /** The closing date now, or null before the first close. */
  readonly closedThrough: PlainDate | null;
  /** Whether the events come from files, which say nothing of earlier closes. */
  readonly isFile?: boolean;
  /** The ids that were held outside the log when a void or a correction named them. */
  readonly correctedHolds?: ReadonlySet<string>;
}

export interface AccountFacts extends LogFacts {
  readonly accountId: string;
  /** The date on the calendar, where `today` may have been moved ahead to model later years. */
  readonly actualToday?: PlainDate;
  /** The events of the account `*`. Pass the same array for every account, because its rates are then read once. */
  readonly general: readonly BillingEvent[];
  /** An engine that was made from `general`. */
  readonly engine: Engine;
  /**
   * Returns a snapshot of a day before `date` that is true to these events, if there is one. It only saves time, and
   * is asked for only when a fold is needed.
   */
  readonly snapshotBefore?: (date: PlainDate) => string | undefined;
  /** A fold of these events that has been played through the closing date. It is played on, to save a second one. */
  readonly closedFold?: Fold;
}

/** The facts of the account `*`. */
export interface GeneralFacts extends LogFacts {
  /**
   * Yields the events of each account. It is called only to price a general event that reaches far into closed books.
   * Without it, that finding has no amount.
   */
  readonly accounts?: () => Iterable<readonly BillingEvent[]>;
}
