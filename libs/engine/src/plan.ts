import type { PlainDate } from '#calendar';
import type { DatedEvent, EventOf, PlanName, PlanStatus, Standing, UpgradeCondition } from '#contract';
import type { Publication } from '#rates';
import type { Account } from './account.js';
import type { Circuit } from './circuit.js';
import type { Notice } from './journal.js';
import type { RateBasis } from './price.js';
import type { Shape } from './shape.js';

/** What every plan has. Each kind adds its own fields; all must be plain JSON, since snapshots hold them. */
export interface Plan {
  readonly id: string;
  name: PlanName;
  status: PlanStatus;
  termYears: number;
  termStart: PlainDate;
  /** The first day after the term. */
  termEnd: PlainDate;
  commitment: number | null;
  /** The day that it came into these books. On a takeover, `termStart` is earlier. */
  readonly enrolledOn: PlainDate;
}

/** The part of the day in which each kind of appointment is kept. */
export const PHASE_OF = {
  count: 'reviews',
  review: 'reviews',
  expiry: 'expiries',
  'new-term': 'expiries',
  'window-end': 'deadlines',
  'grace-end': 'deadlines',
  charge: 'deadlines',
} as const;

/** A date on which a plan asks to be woken. Keeping it must change the plan so that it is not asked for again. */
export interface Appointment {
  readonly kind: keyof typeof PHASE_OF;
  readonly on: PlainDate;
  keep(account: Account): void;
}

/** Units leaving a plan ahead of the plan's own end. */
export interface Departure {
  readonly circuit: Circuit;
  readonly how: 'disconnected' | 'reduced' | 'moved-to-plan' | 'moved-off-plans';
  /** The whole circuit, or when `reduced` the units taken off it. */
  readonly shape: Shape;
  readonly event: DatedEvent;
}

export interface UpgradeVerdict {
  readonly clause: string;
  readonly failed: UpgradeCondition[];
}

/**
 * All that the engine knows of a kind of plan. A method named `check…`, or one that takes an event, may throw a
 * `Denial`, but only before it has changed anything. An event with no method here is rejected.
 */
export interface PlanRules<State extends Plan = Plan> {
  readonly name: PlanName;
  /** The tariff section that defines it. */
  readonly clause: string;

  rateBasis(plan: State): RateBasis;
  appointments(plan: State): (Appointment | undefined)[];
  standing?(account: Account, plan: State): Standing;

  enroll(account: Account, event: EventOf<'plan.enrolled'>): void;
  cancel(account: Account, plan: State, event: EventOf<'plan.cancelled'>): void;
  changeCommitment?(account: Account, plan: State, event: EventOf<'commitment.changed'>): void;
  increaseTerm?(account: Account, plan: State, event: EventOf<'term.increased'>): void;
  renew?(account: Account, plan: State, event: EventOf<'plan.renewed'>): void;
  extend?(account: Account, plan: State): void;
  receiveNotice?(account: Account, plan: State, event: EventOf<'notice.received'>): void;
  /** The first day on which a disconnect or cancellation, given notice on `noticeOn`, may take effect. */
  noticeRunsOut?(plan: State, noticeOn: PlainDate): PlainDate | undefined;
  /** Called once the publication is in force. */
  ratesPublished?(account: Account, plan: State, publication: Publication): void;

  checkJoin(account: Account, plan: State, circuit: Circuit): void;
  checkChange?(account: Account, plan: State, shape: Shape): void;
  checkMoveOff?(account: Account, plan: State, circuit: Circuit): void;
  /** Whether a circuit on no plan belongs on this one without asking. */
  claims?(account: Account, plan: State, circuit: Circuit): boolean;
  joined?(account: Account, plan: State, circuit: Circuit): void;
  /** Called while the units are still on the plan. */
  departing?(account: Account, plan: State, departure: Departure): void;
  /** Judges the evidence, and notes the credit if it qualifies. The circuit is still on the plan. */
  reviewUpgrade?(account: Account, plan: State, circuit: Circuit, event: EventOf<'circuit.upgraded'>): UpgradeVerdict;
  /** Why a circuit that shares a facility gets none of the plan's rates today, if that is so. */
  withholding?(account: Account, plan: State, circuit: Circuit): Notice | undefined;
}

/** The rules that hold for a circuit whether or not it has a plan. */
export interface ServiceRules {
  /** Its rates while it is on no plan. */
  rateBasis(circuit: Circuit): RateBasis;
  /** Denies a service that is closed on the terms that the circuit would have. */
  checkOffer(account: Account, circuit: Circuit, terms: 'plan' | 'month-to-month'): void;
  /** Called before it joins a plan. */
  added(account: Account, circuit: Circuit, event: EventOf<'circuit.added'>): void;
}

export interface Tariffs {
  readonly plans: readonly PlanRules[];
  readonly services: ServiceRules;
}
