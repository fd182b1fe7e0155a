/**
 * The contract between the engine and the tariffs' rules. `Account` is what the engine offers a rule, and `Tariffs` is
 * what the rules offer the engine. They share a file because each side calls the other.
 */
import type { PlainDate } from '#calendar';
import type {
  ALTERNATIVES,
  DatedEvent,
  DefaultReading,
  EventOf,
  PlanName,
  Standing,
  UpgradeCondition,
} from '#contract';
import type { Edition } from '#rates';
import type { Choices } from './choices.js';
import type { Circuit, MinimumPeriod } from './circuit.js';
import type { Charge, Journal, Notice } from './journal.js';
import type { Plan } from './plan.js';
import type { Frequency } from './price-list.js';
import type { ListedPrice, Price, RateBasis } from './price.js';
import type { Pricing } from './pricing.js';
import type { Shape } from './shape.js';

/**
 * The account is the aggregate, and its plans and circuits are its parts. This is all of it that a rule can see or
 * change on the day being folded. `AccountAggregate` implements it.
 */
export interface Account {
  readonly today: PlainDate;
  /** The circuits in service, by id. */
  readonly circuits: ReadonlyMap<string, Circuit>;
  /** Counts the circuits in service of each shape, whether or not they are on a plan. */
  readonly shapes: ReadonlyMap<Shape, number>;
  /** The plans by id, in order of enrollment, including those that have ended. */
  readonly plans: ReadonlyMap<string, Plan>;
  /** Facts about the customer that a rule must remember after the circuit or plan behind them is gone. */
  readonly marks: Set<string>;
  readonly journal: Journal;
  readonly pricing: Pricing;
  /** The edition of the rates that is in force. */
  readonly edition: Edition;
  readonly choices: Choices;

  /** Returns the default reading or its alternative, whichever the carrier has chosen for today. */
  reading<Name extends DefaultReading>(name: Name): Name | (typeof ALTERNATIVES)[Name];

  rulesOf(plan: { name: PlanName }): PlanRules;
  planOf(circuit: Circuit): Plan | undefined;
  runningPlans(name: PlanName): Plan[];
  /** The circuits come in no fixed order, so a rule must sort them before it posts an entry for each. */
  circuitsOn(plan: Plan): ReadonlySet<Circuit>;
  /** Counts the circuits of each shape on a plan. */
  shapesOn(plan: Plan): ReadonlyMap<Shape, number>;
  unitsOn(plan: Plan): number;
  /** A number that rises when a circuit joins a plan, or is changed or renamed on it. It is not kept in a snapshot. */
  revisionOf(plan: Plan): number;
  /** Sums a count over every circuit in service, whether or not it is on a plan. */
  total(countOf: (circuit: Circuit) => number): number;

  addPlan(plan: Plan): void;
  join(circuit: Circuit, plan: Plan): void;
  leave(circuit: Circuit): void;

  /** The rates that a circuit is billed at today. */
  basisOf(circuit: Circuit): RateBasis;
  /** Prices a shape. The default is its monthly price in the edition in force. */
  price(basis: RateBasis, shape: Shape, frequency?: Frequency, edition?: Edition): ListedPrice;
  /** The monthly recurring charge (MRC) of all the circuits on a plan. */
  mrcOf(plan: Plan, edition?: Edition): Price;
}

/** The phase of the day in which each kind of appointment runs. `Fold` sets the order of the phases. */
export const PHASE_OF = {
  count: 'reviews',
  review: 'reviews',
  expiry: 'expiries',
  'new-term': 'expiries',
  'window-end': 'deadlines',
  'grace-end': 'deadlines',
  charge: 'deadlines',
} as const;

/**
 * Work that a plan schedules for a date, such as a review. `keep` does the work, and must change the plan so that the
 * same appointment is not returned again.
 */
export interface Appointment {
  readonly kind: keyof typeof PHASE_OF;
  readonly on: PlainDate;
  /** For a window's end: the customer has answered, although the window stays open for a further change. */
  readonly isAnswered?: boolean;
  keep(account: Account): void;
}

/** Units that leave a plan while the plan goes on. */
export interface Departure {
  readonly circuit: Circuit;
  readonly how: 'disconnected' | 'reduced' | 'moved-to-plan' | 'moved-off-plans';
  /** The units that leave: the whole circuit, or only those taken off it when `how` is `reduced`. */
  readonly shape: Shape;
  readonly event: DatedEvent;
}

/** An event that takes a whole circuit off its plan. */
export type LeavingEvent = EventOf<'circuit.moved' | 'circuit.upgraded' | 'circuit.disconnected'>;

/** A charge that is owed some number of times, such as once for each of many alike circuits. */
export interface Owed {
  readonly charge: Charge;
  readonly times: number;
}

export interface UpgradeVerdict {
  readonly clause: string;
  readonly failed: UpgradeCondition[];
}

/**
 * The behaviour of one kind of plan, which is all that the engine knows of it. A `check…` method, or one that takes an
 * event, may throw a `Denial`, but only before it has changed anything. An event is rejected if the plan has no method
 * for it.
 */
export interface PlanRules<State extends Plan = Plan> {
  readonly name: PlanName;
  /** The tariff section that defines the plan. */
  readonly clause: string;
  /** On the day that the plan is cancelled, a circuit with one of these events leaves before the plan is priced. */
  readonly leavesFirst?: readonly LeavingEvent['type'][];

  rateBasis(plan: State): RateBasis;
  appointments(plan: State): (Appointment | undefined)[];
  standing?(account: Account, plan: State): Standing;

  enroll(account: Account, event: EventOf<'plan.enrolled'>): void;
  cancel(account: Account, plan: State, event: EventOf<'plan.cancelled'>): void;
  /**
   * What `cancel` would charge today for an active plan, in the order of its entries. It changes nothing. Without it,
   * each day in a schedule of leaving costs takes a fold of its own.
   */
  owedOnCancelling?(account: Account, plan: State, event: EventOf<'plan.cancelled'>): Owed[];
  changeCommitment?(account: Account, plan: State, event: EventOf<'commitment.changed'>): void;
  increaseTerm?(account: Account, plan: State, event: EventOf<'term.increased'>): void;
  renew?(account: Account, plan: State, event: EventOf<'plan.renewed'>): void;
  extend?(account: Account, plan: State): void;
  receiveNotice?(account: Account, plan: State, event: EventOf<'notice.received'>): void;
  /** The first day on which a disconnect or cancellation, given notice on `noticeOn`, may take effect. */
  noticeRunsOut?(plan: State, noticeOn: PlainDate): PlainDate | undefined;
  /** The engine calls this once on a day with publications, after the last of them and before the day's events. */
  ratesPublished?(account: Account, plan: State, dayBefore: Edition): void;
  /** If a rate increase freed the plan today, returns the waived liability of leaving today. It changes nothing. */
  waiverEarned?(account: Account, plan: State): Charge | undefined;

  checkJoin(account: Account, plan: State, circuit: Circuit): void;
  checkChange?(account: Account, plan: State, shape: Shape): void;
  checkMoveOff?(account: Account, plan: State, circuit: Circuit): void;
  /** Whether the plan automatically takes a circuit that is on no plan. */
  claims?(account: Account, plan: State, circuit: Circuit): boolean;
  /** The minimum period of units that come onto the plan today, as a circuit or as extra units on one. */
  minimumPeriod?(account: Account, plan: State, establishedOn: PlainDate): MinimumPeriod | undefined;
  joined?(account: Account, plan: State, circuit: Circuit): void;
  /** The engine calls this before the units leave, so they can still be priced at the plan's rates. */
  departing?(account: Account, plan: State, departure: Departure): void;
  /** Decides whether an upgrade qualifies, and records its credit if so. The circuit is still on the plan. */
  reviewUpgrade?(account: Account, plan: State, circuit: Circuit, event: EventOf<'circuit.upgraded'>): UpgradeVerdict;
  /** Returns a notice if a circuit that shares a facility may not have the plan's rates today. */
  withholding?(account: Account, plan: State, circuit: Circuit): Notice | undefined;
}

/** The rules that hold for a circuit whether or not it has a plan. */
export interface ServiceRules {
  /** The rates of a circuit that is on no plan. */
  rateBasis(circuit: Circuit): RateBasis;
  /** Denies the circuit if its service is no longer offered on the given terms. */
  checkOffer(account: Account, circuit: Circuit, terms: 'plan' | 'month-to-month'): void;
  /** The engine calls this for a new circuit, before the circuit joins a plan. */
  added(account: Account, circuit: Circuit, event: EventOf<'circuit.added'>): void;
}

export interface Tariffs {
  readonly plans: readonly PlanRules[];
  readonly services: ServiceRules;
}
