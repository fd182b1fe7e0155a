import type { PlainDate } from '#calendar';
import type { EventOf, PlanName } from '#contract';
import type { Edition } from '#rates';
import type { Circuit } from './circuit.js';
import { deny } from './denial.js';
import { Journal } from './journal.js';
import type { Plan, PlanRules, Tariffs } from './plan.js';
import type { Frequency } from './price-list.js';
import { sumOfPrices, type ListedPrice, type Price, type RateBasis } from './price.js';
import type { Pricing } from './pricing.js';
import type { Shape } from './shape.js';

/** A disconnect or cancellation that waits for its notice to run out. */
export interface Postponed {
  readonly until: PlainDate;
  readonly event: EventOf<'circuit.disconnected' | 'plan.cancelled'>;
}

const NO_CIRCUITS: ReadonlySet<Circuit> = new Set();

/** One account's circuits and plans on the day being folded: all that a rule can see or change. */
export class Account {
  readonly circuits = new Map<string, Circuit>();
  readonly plans = new Map<string, Plan>();
  /** Facts that outlive any circuit or plan. */
  readonly marks = new Set<string>();
  postponed: Postponed[] = [];
  edition: Edition;
  readonly journal: Journal;

  /** What today has changed so far: the fold reprices and reschedules only these. */
  readonly changes = { plans: new Set<Plan>(), circuits: new Set<Circuit>(), removed: [] as Circuit[] };
  /** Circuits whose price depends on another circuit. */
  readonly sharers = new Set<Circuit>();
  private readonly members = new Map<string, Set<Circuit>>();
  private readonly claimants = new Set<Plan>();

  constructor(
    readonly tariffs: Tariffs,
    readonly pricing: Pricing,
    today: PlainDate,
  ) {
    this.journal = new Journal(today);
    this.edition = pricing.book.editionOn(today);
  }

  get today(): PlainDate {
    return this.journal.date;
  }

  rulesOf({ name }: { name: PlanName }): PlanRules {
    return (
      this.tariffs.plans.find((rules) => rules.name === name) ?? deny('plan-not-offered', `${name} is not offered`)
    );
  }

  planOf(circuit: Circuit): Plan | undefined {
    return circuit.planId === null ? undefined : this.plans.get(circuit.planId);
  }

  runningPlans(name: PlanName): Plan[] {
    return [...this.plans.values()].filter((plan) => plan.name === name && plan.status !== 'ended');
  }

  /** In no fixed order: sort them before posting anything for each. */
  circuitsOn(plan: Plan): ReadonlySet<Circuit> {
    return this.members.get(plan.id) ?? NO_CIRCUITS;
  }

  /** How many circuits of each shape are on a plan. */
  shapesOn(plan: Plan): Map<Shape, number> {
    const shapes = new Map<Shape, number>();
    for (const { shape } of this.circuitsOn(plan)) shapes.set(shape, (shapes.get(shape) ?? 0) + 1);
    return shapes;
  }

  unitsOn(plan: Plan): number {
    let units = 0;
    for (const circuit of this.circuitsOn(plan)) units += circuit.shape.units;
    return units;
  }

  /** A count summed over every circuit in service, on any terms. */
  total(countOf: (circuit: Circuit) => number): number {
    let total = 0;
    for (const circuit of this.circuits.values()) total += countOf(circuit);
    return total;
  }

  addPlan(plan: Plan): void {
    this.plans.set(plan.id, plan);
    this.changes.plans.add(plan);
    if (this.rulesOf(plan).claims !== undefined) this.claimants.add(plan);
  }

  addCircuit(circuit: Circuit): void {
    this.circuits.set(circuit.id, circuit);
    if (circuit.planId !== null) this.membersOf(circuit.planId).add(circuit);
    if (circuit.traits?.sharedWith !== undefined) this.sharers.add(circuit);
  }

  removeCircuit(circuit: Circuit): void {
    this.leave(circuit);
    this.circuits.delete(circuit.id);
    this.sharers.delete(circuit);
    this.changes.circuits.delete(circuit);
    this.changes.removed.push(circuit);
  }

  join(circuit: Circuit, plan: Plan): void {
    circuit.planId = plan.id;
    this.membersOf(plan.id).add(circuit);
    this.changes.circuits.add(circuit);
    this.changes.plans.add(plan);
    this.rulesOf(plan).joined?.(this, plan, circuit);
  }

  /** Puts a circuit that is on no plan onto the plan that claims it, if there is one. */
  joinClaimant(circuit: Circuit): void {
    for (const plan of this.claimants) {
      const isFree = circuit.planId === null && plan.status !== 'ended';
      if (isFree && this.rulesOf(plan).claims?.(this, plan, circuit) === true) this.join(circuit, plan);
    }
  }

  leave(circuit: Circuit): void {
    const plan = this.planOf(circuit);
    if (plan === undefined) return;
    if (circuit.minimumPeriod?.planId === plan.id) {
      circuit.minimumPeriod = { ...circuit.minimumPeriod, lastRates: { basis: this.basisOf(circuit), on: this.today } };
    }
    this.membersOf(plan.id).delete(circuit);
    circuit.planId = null;
    this.changes.circuits.add(circuit);
    this.changes.plans.add(plan);
  }

  /** The rates that a circuit bills at today. */
  basisOf(circuit: Circuit): RateBasis {
    const plan = this.planOf(circuit);
    const rules = plan && this.rulesOf(plan);
    if (plan === undefined || rules === undefined || rules.withholding?.(this, plan, circuit) !== undefined) {
      return this.tariffs.services.rateBasis(circuit);
    }
    return rules.rateBasis(plan);
  }

  price(
    basis: RateBasis,
    shape: Shape,
    frequency: Frequency = 'monthly',
    edition: Edition = this.edition,
  ): ListedPrice {
    return this.pricing.list(basis, frequency, edition).priceOf(shape);
  }

  /** The monthly recurring charge of all the circuits on a plan. */
  mrcOf(plan: Plan, edition: Edition = this.edition): Price {
    const list = this.pricing.list(this.rulesOf(plan).rateBasis(plan), 'monthly', edition);
    return sumOfPrices([...this.shapesOn(plan)].map(([shape, circuits]) => [list.priceOf(shape), circuits]));
  }

  private membersOf(planId: string): Set<Circuit> {
    let members = this.members.get(planId);
    if (members === undefined) this.members.set(planId, (members = new Set<Circuit>()));
    return members;
  }
}
