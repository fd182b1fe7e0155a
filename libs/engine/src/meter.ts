import { addDays, firstOfMonth, firstOfNextMonth, type PlainDate } from '#calendar';
import type { AccountAggregate } from './account.js';
import { byId, type Circuit } from './circuit.js';
import type { Content } from './entry.js';
import { aboutCircuit } from './journal.js';
import { PriceTracks, type Step, type Track } from './price-tracks.js';
import { recurringContents, type Stretch } from './recurring-charge.js';

/** A circuit's place on its track: the last price that it has caught up with, and the day that it began to pay it. */
interface Running {
  readonly circuit: Circuit;
  readonly track: Track;
  step: Step;
  since: PlainDate;
}

interface Finished extends Stretch {
  readonly circuit: Circuit;
  readonly planId: string | null;
  readonly isDaily: boolean;
}

/** The month of a circuit that was not billed at one price throughout. It has stretches, or contents that it shares. */
interface UnevenMonth {
  readonly id: string;
  readonly eventId: string;
  readonly stretches: Finished[];
  readonly shared?: { readonly planId: string | null; readonly contents: readonly Content[] };
}

function stretchesFrom(start: Step, first: PlainDate, end: PlainDate): Stretch[] {
  const stretches: Stretch[] = [];
  for (let step: Step | undefined = start; step !== undefined; step = step.next) {
    const [from, to] = [step === start ? first : step.since, step.next?.since ?? end];
    stretches.push({ price: step.price, from, to, endedByDisconnect: false });
  }
  return stretches;
}

/** Marks the switched circuits from which their plan's rates are withheld today, and gives notice of each new one. */
export function updateWithholding(account: AccountAggregate): void {
  for (const circuit of account.sharers) {
    const plan = account.planOf(circuit);
    const notice = plan && account.rulesOf(plan).withholding?.(account, plan, circuit);
    if ((notice !== undefined) === (circuit.traits?.isWithheld === true)) continue;
    circuit.traits = { ...circuit.traits, isWithheld: notice !== undefined };
    account.changes.circuits.add(circuit);
    if (notice !== undefined) account.journal.notice(aboutCircuit(circuit), notice);
  }
}

/** Follows each circuit's price through the month, and posts its recurring charges at the month's end. */
export class Meter {
  private readonly running = new Map<Circuit, Running>();
  /** The stretches that have ended this month. Those of one circuit id are in the order that they ended. */
  private finished: Finished[] = [];
  private readonly renamedThisMonth = new Set<Circuit>();
  private readonly tracks: PriceTracks;
  private edition: number;

  constructor(private readonly account: AccountAggregate) {
    this.edition = account.edition;
    this.tracks = new PriceTracks(account);
    for (const circuit of account.circuits.values()) this.running.set(circuit, this.startOf(circuit));
  }

  /** Reprices what today's changes affect. The whole day is billed at the price in force at its end. */
  endDay(): void {
    const { account, tracks } = this;
    const { changes } = account;
    for (const circuit of changes.renamed) this.renamedThisMonth.add(circuit);
    const removed = changes.removed.map((circuit) => [circuit, this.detach(circuit)] as const);
    const changed = [...changes.circuits].map((circuit) => [circuit, this.detach(circuit)] as const);
    if (this.edition === account.edition) for (const plan of changes.plans) tracks.repricePlan(plan);
    else tracks.repriceAll();
    this.edition = account.edition;
    for (const [circuit, before] of removed) this.stop(circuit, before);
    for (const [circuit, before] of changed) this.resume(circuit, before);
  }

  endMonth(): void {
    const { account } = this;
    const [first, to] = [firstOfMonth(account.today), firstOfNextMonth(account.today)];
    const interrupted = new Set(this.finished.map(({ circuit }) => this.entryKeyOf(circuit)));
    const uneven: UnevenMonth[] = [];
    for (const running of this.inOrderOfCircuits()) {
      const { circuit } = running;
      if (running.step.next?.since === first) this.takeStep(running, running.step.next);
      const { step, track, since } = running;
      if (since >= first && (since > first || interrupted.has(this.entryKeyOf(circuit)))) {
        this.catchUp(running);
        this.finish(running, to, false);
        continue;
      }
      const { planId, isDaily } = track.tracks;
      const contents = this.wholeMonthFrom(step, first, to, isDaily);
      const { id, eventId } = circuit;
      if (step.next === undefined) {
        for (const content of contents) account.journal.post({ planId, circuitId: id }, content, eventId);
      } else {
        uneven.push({ id, eventId, stretches: [], shared: { planId, contents } });
        this.takeStep(running, track.latest);
      }
    }
    this.postInOrder([...uneven, ...this.finishedMonths()]);
    this.finished = [];
    this.renamedThisMonth.clear();
  }

  /** Circuits are metered in the order that they were added, but the account lists one that is renamed last. */
  private inOrderOfCircuits(): Iterable<Running> {
    const { running, account } = this;
    if (running.size !== account.circuits.size) throw new Error('Not every circuit in service is metered');
    if (this.renamedThisMonth.size === 0) return running.values();
    const inOrder = [...account.circuits.values()].flatMap((circuit) => running.get(circuit) ?? []);
    running.clear();
    for (const each of inOrder) running.set(each.circuit, each);
    return inOrder;
  }

  /** Prices a month in which a circuit is in service throughout, and begins on `step`. */
  private wholeMonthFrom(step: Step, first: PlainDate, to: PlainDate, isDaily: boolean): readonly Content[] {
    if (step.wholeMonth?.first !== first)
      step.wholeMonth = { first, contents: this.priceMonth(step, first, to, isDaily) };
    return step.wholeMonth.contents;
  }

  private priceMonth(step: Step, first: PlainDate, to: PlainDate, isDaily: boolean): readonly Content[] {
    const workOut = (): Content[] => recurringContents(stretchesFrom(step, first, to), isDaily);
    return step.next === undefined ? this.account.pricing.contentsOf(step.price, first, workOut) : workOut();
  }

  /**
   * Circuits that use one id in turn share the month's entry. A renamed circuit has its own, under its last id, since
   * its days may overlap those of another holder of that id.
   */
  private entryKeyOf(circuit: Circuit): Circuit | string {
    return this.renamedThisMonth.has(circuit) ? circuit : circuit.id;
  }

  private finishedMonths(): Iterable<UnevenMonth> {
    const groups = new Map<Circuit | string, UnevenMonth>();
    for (const stretch of this.finished) {
      const { id, eventId } = stretch.circuit;
      const key = this.entryKeyOf(stretch.circuit);
      const group = groups.get(key);
      if (group === undefined) groups.set(key, { id, eventId, stretches: [stretch] });
      else group.stretches.push(stretch);
    }
    return groups.values();
  }

  private postInOrder(months: UnevenMonth[]): void {
    months.sort((a, b) => byId(a, b) || byId({ id: a.eventId }, { id: b.eventId }));
    for (const { id, eventId, stretches, shared } of months) {
      if (shared === undefined) this.postStretches(id, stretches);
      else
        for (const content of shared.contents)
          this.account.journal.post({ planId: shared.planId, circuitId: id }, content, eventId);
    }
  }

  private postStretches(circuitId: string, stretches: readonly Finished[]): void {
    const isSameEntry = (a: Finished, b: Finished): boolean => a.planId === b.planId && a.isDaily === b.isDaily;
    for (const stretch of stretches) {
      const entry = stretches.filter((other) => isSameEntry(stretch, other));
      if (entry.at(-1) !== stretch) continue;
      for (const content of this.contentsOf(entry, stretch.isDaily)) {
        this.account.journal.post({ planId: stretch.planId, circuitId }, content, stretch.circuit.eventId);
      }
    }
  }

  private contentsOf(stretches: readonly Stretch[], isDaily: boolean): readonly Content[] {
    const [only] = stretches;
    if (only === undefined || stretches.length > 1) return recurringContents(stretches, isDaily);
    const occasion = `${only.from} ${only.to} ${String(only.endedByDisconnect)}`;
    return this.account.pricing.contentsOf(only.price, occasion, () => recurringContents(stretches, isDaily));
  }

  private startOf(circuit: Circuit): Running {
    const track = this.tracks.join(circuit);
    return { circuit, track, step: track.latest, since: this.account.today };
  }

  private takeStep(running: Running, step: Step): void {
    running.step = step;
    running.since = step.since;
  }

  /** Ends a stretch for each change of price on the circuit's track since it was last looked at. */
  private catchUp(running: Running): void {
    for (let { next } = running.step; next !== undefined; { next } = next) {
      this.finish(running, next.since, false);
      this.takeStep(running, next);
    }
  }

  /** Takes a circuit off its track, and returns its place with yesterday's price, safe from today's rates. */
  private detach(circuit: Circuit): Running | undefined {
    const running = this.running.get(circuit);
    if (running === undefined) return undefined;
    this.catchUp(running);
    this.tracks.leave(running.track);
    return { ...running, step: { ...running.step } };
  }

  private resume(circuit: Circuit, before: Running | undefined): void {
    const next = this.startOf(circuit);
    this.running.set(circuit, next);
    if (before === undefined) return;
    const isSamePlan = before.track.tracks.planId === next.track.tracks.planId;
    if (isSamePlan && before.step.price.signature === next.step.price.signature) next.since = before.since;
    else this.finish(before, this.account.today, false);
  }

  private stop(circuit: Circuit, before: Running | undefined): void {
    const { today } = this.account;
    this.running.delete(circuit);
    if (before !== undefined) this.finish(before, today, true);
    else if (circuit.traits?.isBilledDaily === true) {
      // 2.10.2(A): daily service that is added and disconnected on one day still pays for that day.
      const oneDay = this.startOf(circuit);
      this.finish(oneDay, addDays(today, 1), false);
      this.tracks.leave(oneDay.track);
    }
  }

  private finish({ circuit, track, step, since }: Running, to: PlainDate, endedByDisconnect: boolean): void {
    const { planId, isDaily } = track.tracks;
    const first = firstOfMonth(this.account.today);
    const from = since > first ? since : first;
    if (from === to) return;
    this.finished.push({ circuit, price: step.price, planId, isDaily, from, to, endedByDisconnect });
  }
}
