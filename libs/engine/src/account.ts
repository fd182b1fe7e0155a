import type { PlainDate } from '#calendar';
import type { ALTERNATIVES, DefaultReading, EventOf, PlanName } from '#contract';
import type { Edition } from '#rates';
import type { Choices } from './choices.js';
import type { Circuit } from './circuit.js';
import { deny } from './denial.js';
import { Journal } from './journal.js';
import { Members, recount } from './members.js';
import { Mentions } from './mentions.js';
import { keepLastRates, startPeriodOfCircuit } from './minimum-period.js';
import type { Plan } from './plan.js';
import type { Frequency } from './price-list.js';
import { sumOfPrices, type ListedPrice, type Price, type RateBasis } from './price.js';
import type { Pricing } from './pricing.js';
import type { Account, PlanRules, Tariffs } from './rules.js';
import type { Shape } from './shape.js';

/** A disconnect or cancellation that takes effect later than its date, because its notice period has not run out. */
export interface Postponed {
  readonly until: PlainDate;
  /** A copy of the event, because a disconnect's `circuitId` changes when its circuit is renamed. */
  readonly event: EventOf<'circuit.disconnected' | 'plan.cancelled'>;
}

/**
 * The aggregate: one account's state on the day being folded, rebuilt from the account's own event stream. The plans
 * and circuits are its parts, and not aggregates themselves, because rules reach across them. An ETTVP's review counts
 * circuits that are not on it, and a Portability Commitment waives the liabilities of other plans.
 */
export class AccountAggregate implements Account {
  readonly circuits = new Map<string, Circuit>();
  readonly shapes = new Map<Shape, number>();
  readonly plans = new Map<string, Plan>();
  readonly marks = new Set<string>();
  readonly postponed = new Set<Postponed>();
  edition: Edition;
  readonly journal: Journal;

  /** What has changed today. The fold reprices and reschedules only these plans and circuits. */
  readonly changes = {
    plans: new Set<Plan>(),
    circuits: new Set<Circuit>(),
    removed: [] as Circuit[],
    renamed: [] as Circuit[],
  };
  /**
   * The switched circuits that share a facility. Their price depends on another circuit, so it is checked every day.
   */
  readonly sharers = new Set<Circuit>();
  private readonly sharersByFacility = new Mentions<Circuit>();
  private readonly waitingDisconnects = new Mentions<EventOf<'circuit.disconnected'>>();
  private readonly members = new Map<string, Members>();
  /** The plans by their section of the tariff. A plan may change its name, as a TVP does, but never its section. */
  private readonly plansOfTariff = new Map<string, Plan[]>();
  private readonly claimants = new Set<Plan>();

  constructor(
    readonly tariffs: Tariffs,
    readonly pricing: Pricing,
    readonly choices: Choices,
    today: PlainDate,
  ) {
    this.journal = new Journal(today);
    this.edition = pricing.book.editionOn(today);
  }

  get today(): PlainDate {
    return this.journal.date;
  }

  reading<Name extends DefaultReading>(name: Name): Name | (typeof ALTERNATIVES)[Name] {
    return this.choices.readingOn(name, this.today);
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
    const named = this.plansOfTariff.get(this.rulesOf({ name }).clause) ?? [];
    return named.filter((plan) => plan.name === name && plan.status !== 'ended');
  }

  circuitsOn(plan: Plan): ReadonlySet<Circuit> {
    return this.membersOf(plan.id).circuits;
  }

  shapesOn(plan: Plan): ReadonlyMap<Shape, number> {
    return this.membersOf(plan.id).shapes;
  }

  unitsOn(plan: Plan): number {
    return this.membersOf(plan.id).units;
  }

  revisionOf(plan: Plan): number {
    return this.membersOf(plan.id).revision;
  }

  total(countOf: (circuit: Circuit) => number): number {
    let total = 0;
    for (const circuit of this.circuits.values()) total += countOf(circuit);
    return total;
  }

  addPlan(plan: Plan): void {
    this.plans.set(plan.id, plan);
    this.changes.plans.add(plan);
    const { clause } = this.rulesOf(plan);
    const alike = this.plansOfTariff.get(clause);
    if (alike === undefined) this.plansOfTariff.set(clause, [plan]);
    else alike.push(plan);
    if (this.rulesOf(plan).claims !== undefined) this.claimants.add(plan);
  }

  addCircuit(circuit: Circuit): void {
    this.circuits.set(circuit.id, circuit);
    recount(this.shapes, circuit.shape, 1);
    if (circuit.planId !== null) this.membersOf(circuit.planId).add(circuit);
    if (circuit.traits?.sharedWith === undefined) return;
    this.sharers.add(circuit);
    this.sharersByFacility.add(circuit.traits.sharedWith, circuit);
  }

  removeCircuit(circuit: Circuit): void {
    this.leave(circuit);
    this.circuits.delete(circuit.id);
    recount(this.shapes, circuit.shape, -1);
    this.sharers.delete(circuit);
    if (circuit.traits?.sharedWith !== undefined) this.sharersByFacility.delete(circuit.traits.sharedWith, circuit);
    this.changes.circuits.delete(circuit);
    this.changes.removed.push(circuit);
  }

  reshapeCircuit(circuit: Circuit, shape: Shape): void {
    const members = circuit.planId === null ? undefined : this.membersOf(circuit.planId);
    members?.tally(circuit.shape, -1);
    members?.tally(shape, 1);
    recount(this.shapes, circuit.shape, -1);
    recount(this.shapes, shape, 1);
    circuit.shape = shape;
    this.changes.circuits.add(circuit);
  }

  /** The circuits that share its facility follow it, and so does a disconnect that waits for notice. */
  renameCircuit(circuit: Circuit, id: string): void {
    for (const sharer of this.sharersByFacility.move(circuit.id, id))
      sharer.traits = { ...sharer.traits, sharedWith: id };
    for (const disconnect of this.waitingDisconnects.move(circuit.id, id)) disconnect.circuitId = id;
    this.circuits.delete(circuit.id);
    circuit.id = id;
    this.circuits.set(id, circuit);
    // A snapshot restores the sharers in the order of `circuits`, where this one is now the last.
    if (this.sharers.delete(circuit)) this.sharers.add(circuit);
    if (circuit.planId !== null) this.membersOf(circuit.planId).revision += 1;
    this.changes.renamed.push(circuit);
  }

  postpone(postponed: Postponed): void {
    const { event } = postponed;
    this.postponed.add(postponed);
    if (event.type === 'circuit.disconnected') this.waitingDisconnects.add(event.circuitId, event);
  }

  endWait(postponed: Postponed): void {
    const { event } = postponed;
    this.postponed.delete(postponed);
    if (event.type === 'circuit.disconnected') this.waitingDisconnects.delete(event.circuitId, event);
  }

  join(circuit: Circuit, plan: Plan): void {
    circuit.planId = plan.id;
    this.membersOf(plan.id).add(circuit);
    this.changes.circuits.add(circuit);
    this.changes.plans.add(plan);
    startPeriodOfCircuit(this, plan, circuit);
    this.rulesOf(plan).joined?.(this, plan, circuit);
  }

  /** Puts a circuit that is on no plan onto the first running plan whose rules take it automatically. */
  joinClaimant(circuit: Circuit): void {
    for (const plan of this.claimants) {
      const isFree = circuit.planId === null && plan.status !== 'ended';
      if (isFree && this.rulesOf(plan).claims?.(this, plan, circuit) === true) this.join(circuit, plan);
    }
  }

  leave(circuit: Circuit): void {
    const plan = this.planOf(circuit);
    if (plan === undefined) return;
    keepLastRates(this, plan, circuit);
    this.membersOf(plan.id).delete(circuit);
    circuit.planId = null;
    this.changes.circuits.add(circuit);
    this.changes.plans.add(plan);
  }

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

  mrcOf(plan: Plan, edition: Edition = this.edition): Price {
    const list = this.pricing.list(this.rulesOf(plan).rateBasis(plan), 'monthly', edition);
    return sumOfPrices([...this.shapesOn(plan)].map(([shape, circuits]) => [list.priceOf(shape), circuits]));
  }

  private membersOf(planId: string): Members {
    let members = this.members.get(planId);
    if (members === undefined) this.members.set(planId, (members = new Members()));
    return members;
  }
}
