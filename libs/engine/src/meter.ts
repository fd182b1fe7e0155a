import { addDays, firstOfMonth, firstOfNextMonth, type PlainDate } from '#calendar';
import type { Account } from './account.js';
import { byId, type Circuit } from './circuit.js';
import type { Content } from './entry.js';
import { aboutCircuit } from './journal.js';
import type { PriceList } from './price-list.js';
import type { ListedPrice, RateBasis } from './price.js';
import { recurringContents, type Stretch } from './recurring-charge.js';

/** What a circuit is being billed at, and since when. */
interface Running {
  price: ListedPrice;
  readonly planId: string | null;
  readonly isDaily: boolean;
  readonly eventId: string;
  readonly since: PlainDate;
}

type Finished = Stretch & Omit<Running, 'since'>;

/** Follows each circuit's price through the month, and posts its recurring charges at the month's end. */
export class Meter {
  private readonly running = new Map<Circuit, Running>();
  /** By circuit id, so that a reused id shares one entry. Only circuits that changed this month are here. */
  private readonly finished = new Map<string, Finished[]>();
  private readonly planLists = new Map<string, PriceList>();
  private edition: number;

  constructor(private readonly account: Account) {
    this.edition = account.edition;
    for (const plan of account.plans.values()) this.updateList(plan.id, account.rulesOf(plan).rateBasis(plan));
    this.reprice(account.circuits.values());
  }

  /** Takes in the day's changes. A day is billed as things stand at its end. */
  endDay(): void {
    const { account } = this;
    const { changes } = account;
    const ratesChanged = this.edition !== account.edition;
    this.edition = account.edition;
    for (const circuit of changes.removed) this.stop(circuit);
    for (const plan of ratesChanged ? account.plans.values() : changes.plans) {
      const listChanged = this.updateList(plan.id, account.rulesOf(plan).rateBasis(plan));
      if (listChanged && !ratesChanged) for (const circuit of account.circuitsOn(plan)) changes.circuits.add(circuit);
    }
    for (const circuit of account.sharers) this.updateWithholding(circuit);
    this.reprice(ratesChanged ? account.circuits.values() : changes.circuits);
  }

  endMonth(): void {
    const { account } = this;
    const [first, to] = [firstOfMonth(account.today), firstOfNextMonth(account.today)];
    const wholeMonth = new Map<ListedPrice, readonly Content[]>();
    if (this.running.size !== account.circuits.size) throw new Error('Not every circuit in service is metered');
    for (const [circuit, running] of this.running) {
      if (running.since >= first && (running.since > first || this.finished.has(circuit.id))) {
        this.finish(circuit.id, running, to, false);
        continue;
      }
      const { price, planId, eventId, isDaily } = running;
      let contents = wholeMonth.get(price);
      if (contents === undefined) {
        wholeMonth.set(
          price,
          (contents = this.contentsOf([{ price, from: first, to, endedByDisconnect: false }], isDaily)),
        );
      }
      for (const content of contents) account.journal.post({ planId, circuitId: circuit.id }, content, eventId);
    }
    const changed = [...this.finished].map(([id, stretches]) => ({ id, stretches }));
    for (const { id, stretches } of changed.sort(byId)) this.postStretches(id, stretches);
    this.finished.clear();
  }

  private postStretches(circuitId: string, stretches: readonly Finished[]): void {
    const isSameEntry = (a: Finished, b: Finished): boolean => a.planId === b.planId && a.isDaily === b.isDaily;
    for (const stretch of stretches) {
      const entry = stretches.filter((other) => isSameEntry(stretch, other));
      if (entry.at(-1) !== stretch) continue;
      for (const content of this.contentsOf(entry, stretch.isDaily)) {
        this.account.journal.post({ planId: stretch.planId, circuitId }, content, stretch.eventId);
      }
    }
  }

  private contentsOf(stretches: readonly Stretch[], isDaily: boolean): readonly Content[] {
    const [only] = stretches;
    if (only === undefined || stretches.length > 1) return recurringContents(stretches, isDaily);
    const occasion = `${only.from} ${only.to} ${String(only.endedByDisconnect)}`;
    return this.account.pricing.contentsOf(only.price, occasion, () => recurringContents(stretches, isDaily));
  }

  private updateList(planId: string, basis: RateBasis): boolean {
    const list = this.account.pricing.list(basis, 'monthly', this.edition);
    if (this.planLists.get(planId) === list) return false;
    this.planLists.set(planId, list);
    return true;
  }

  private updateWithholding(circuit: Circuit): void {
    const { account } = this;
    const plan = account.planOf(circuit);
    const notice = plan && account.rulesOf(plan).withholding?.(account, plan, circuit);
    if ((notice !== undefined) === (circuit.traits?.isWithheld === true)) return;
    circuit.traits = { ...circuit.traits, isWithheld: notice !== undefined };
    account.changes.circuits.add(circuit);
    if (notice !== undefined) account.journal.notice(aboutCircuit(circuit), notice);
  }

  private reprice(circuits: Iterable<Circuit>): void {
    const offPlanLists = new Map<RateBasis, PriceList>();
    for (const circuit of circuits) {
      const next = this.startOf(circuit, offPlanLists);
      const running = this.running.get(circuit);
      if (running?.planId === next.planId && running.price.signature === next.price.signature) {
        running.price = next.price;
        continue;
      }
      if (running !== undefined) this.finish(circuit.id, running, this.account.today, false);
      this.running.set(circuit, next);
    }
  }

  private startOf(circuit: Circuit, offPlanLists = new Map<RateBasis, PriceList>()): Running {
    const { account } = this;
    const planId = circuit.traits?.isWithheld === true ? null : circuit.planId;
    const isDaily = planId === null && circuit.traits?.isBilledDaily === true;
    let list = planId === null ? undefined : this.planLists.get(planId);
    if (list === undefined) {
      const basis = account.tariffs.services.rateBasis(circuit);
      list = isDaily ? undefined : offPlanLists.get(basis);
      list ??= account.pricing.list(basis, isDaily ? 'daily' : 'monthly', this.edition);
      if (!isDaily) offPlanLists.set(basis, list);
    }
    return { price: list.priceOf(circuit.shape), planId, isDaily, eventId: circuit.eventId, since: account.today };
  }

  private stop(circuit: Circuit): void {
    const { today } = this.account;
    const running = this.running.get(circuit);
    this.running.delete(circuit);
    if (running !== undefined) this.finish(circuit.id, running, today, true);
    // 2.10.2(A): daily service that is added and disconnected on one day still pays for that day.
    else if (circuit.traits?.isBilledDaily === true)
      this.finish(circuit.id, this.startOf(circuit), addDays(today, 1), false);
  }

  private finish(circuitId: string, running: Running, to: PlainDate, endedByDisconnect: boolean): void {
    const { price, planId, isDaily, eventId, since } = running;
    const first = firstOfMonth(this.account.today);
    const from = since > first ? since : first;
    if (from === to) return;
    const stretches = this.finished.get(circuitId) ?? [];
    this.finished.set(circuitId, [...stretches, { price, planId, isDaily, eventId, from, to, endedByDisconnect }]);
  }
}
