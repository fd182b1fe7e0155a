import type { PlainDate } from '#calendar';
import type { PlanName, PlanStatus } from '#contract';

/**
 * The state that every plan has. A plan is a part of its account's aggregate: it has no event stream of its own, and
 * its behaviour is in `PlanRules`. Each kind of plan adds fields, which must be plain JSON because snapshots store them.
 */
export interface Plan {
  readonly id: string;
  name: PlanName;
  status: PlanStatus;
  termYears: number;
  termStart: PlainDate;
  /** The first day after the term. */
  termEnd: PlainDate;
  commitment: number | null;
  /** The day that the plan entered these books. On a takeover, `termStart` is earlier. */
  readonly enrolledOn: PlainDate;
}
