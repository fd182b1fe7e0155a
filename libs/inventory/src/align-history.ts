/** Pairs a sheet's circuits with those of the account's history, and gathers the events that bring the two in line. */
import type { z } from 'zod';
import type { PlainDate } from '#calendar';
import { validateEvent, type BillingEvent, type DatedEvent } from '#contract';
import { eventsInForce } from '#engine';
import { lookOf } from '#findings';
import { circuitLives, groupBy, isCircuitEvent, type CircuitEvent, type CircuitLife, type Steps } from '#outlook';
import { endingOf, installationOf, ordersForKnown, ordersForNew, Unresolved, type Context } from './align-circuit.js';
import { listedCircuits, NEVER, type ListedCircuit } from './listed-circuits.js';
import { listedPlans, withPlansRespelt } from './listed-plans.js';
import { withIds, type Order } from './orders.js';
import { Remarks, type alignmentSchema } from './report.js';
import type { Inventory } from './rows.js';

export type Alignment = z.infer<typeof alignmentSchema>;

const IDS_PER_STEP = 1_000;

/** The time for which a circuit of the history holds one id. A circuit that was renamed has several. */
interface Tenure {
  readonly life: CircuitLife;
  readonly circuitId: string;
  readonly installedOn: PlainDate;
  readonly endsOn: PlainDate;
  readonly renamedTo?: string;
}

function tenuresOf(life: CircuitLife): Tenure[] {
  const tenures: Tenure[] = [];
  let [circuitId, installedOn] = [life.added.circuitId, installationOf(life)];
  for (const event of life.events) {
    if (event.type !== 'circuit.renamed') continue;
    if (lookOf(event.newCircuitId) !== lookOf(circuitId)) {
      tenures.push({ life, circuitId, installedOn, endsOn: event.effectiveOn, renamedTo: event.newCircuitId });
      installedOn = event.effectiveOn;
    }
    circuitId = event.newCircuitId;
  }
  return [...tenures, { life, circuitId, installedOn, endsOn: endingOf(life)?.effectiveOn ?? NEVER }];
}

const overlap = (a: ListedCircuit, b: Tenure): boolean =>
  a.installedOn === b.installedOn || (a.installedOn < b.endsOn && b.installedOn < a.endsOn);

/** Where an id is used again, the day of installation tells its circuits apart, or else the time in service does. */
function pairsOf(listed: readonly ListedCircuit[], tenures: readonly Tenure[]): Map<ListedCircuit, Tenure> {
  const pairs = new Map<ListedCircuit, Tenure>();
  const free = new Set(tenures.filter(({ renamedTo }) => renamedTo === undefined));
  for (const fits of [(a: ListedCircuit, b: Tenure): boolean => a.installedOn === installationOf(b.life), overlap]) {
    for (const circuit of listed) {
      const tenure = pairs.has(circuit) ? undefined : [...free].find((one) => fits(circuit, one));
      if (tenure && free.delete(tenure)) pairs.set(circuit, tenure);
    }
  }
  return pairs;
}

/**
 * A rejected event applies once its circuit exists. If it is the sheet's own disconnect, it need not be sent again. Any
 * other would make the circuit differ from the sheet.
 */
function withStrays(orders: Order[], listed: ListedCircuit, strays: readonly CircuitEvent[]): Order[] {
  let kept = orders;
  for (const stray of orders.length > 0 ? strays : []) {
    const { id, type, effectiveOn } = stray;
    if (effectiveOn < listed.installedOn || (effectiveOn > listed.endsOn && type !== 'circuit.added')) continue;
    const isEnding = (type === 'circuit.disconnected' || type === 'circuit.upgraded') && effectiveOn === listed.endsOn;
    const own = kept.find((order) => order.type === 'circuit.disconnected' && order.circuitId === stray.circuitId);
    if (!isEnding || own === undefined || own.supersedes !== undefined)
      throw new Unresolved(`${id} (${type}) is rejected now, and might apply after the sheet's events; void it first`);
    kept = kept.filter((order) => order !== own);
  }
  return kept;
}

/** Returns the events for each circuit of one id. They stand or fall together, since one may make room for the next. */
function ordersForId(
  listed: readonly ListedCircuit[],
  tenures: readonly Tenure[],
  strays: readonly CircuitEvent[],
  context: Context,
): { row: number; orders: Order[]; isKnown: boolean }[] {
  const pairs = pairsOf(listed, tenures);
  const unpaired = tenures.filter((tenure) => ![...pairs.values()].includes(tenure));
  return listed.map((circuit) => {
    const paired = pairs.get(circuit);
    const keepsItsEnd = paired && circuit.endsOn === NEVER && !context.tellsDisconnects;
    const held = { ...circuit, ...(keepsItsEnd && { endsOn: paired.endsOn }) };
    if (paired?.life.added.circuitId !== paired?.circuitId && paired && paired.installedOn > held.installedOn)
      held.installedOn = paired.installedOn;
    const other = unpaired.find((tenure) => overlap(held, tenure));
    if (other?.renamedTo !== undefined) throw new Unresolved(`it was renamed to ${other.renamedTo} on ${other.endsOn}`);
    if (other) throw new Unresolved(`the history has a second circuit of this id, from ${other.installedOn}`);
    const circuitId = tenures.at(-1)?.circuitId ?? circuit.circuitId;
    if (circuitId !== circuit.circuitId)
      context.remarks.note(circuit.row, 'the id differs in case or spacing from that of the history, which was kept');
    const orders = paired
      ? ordersForKnown(circuit, paired.life, context)
      : ordersForNew({ ...circuit, circuitId }, context);
    return { row: circuit.row, orders: withStrays(orders, circuit, strays), isKnown: paired !== undefined };
  });
}

/** An account that began by taking circuits over keeps that cut-over, so that a later sheet bills nothing before it. */
function cutOverIn(history: readonly BillingEvent[], inForce: readonly DatedEvent[]): PlainDate | undefined {
  const [first] = history
    .flatMap((event) =>
      event.type === 'circuit.added' && (event.establishedOn ?? NEVER) < event.effectiveOn ? [event.effectiveOn] : [],
    )
    .sort();
  return inForce.some(({ type, effectiveOn }) => type === 'circuit.added' && effectiveOn < (first ?? ''))
    ? undefined
    : first;
}

/** `history` is every event that the account has, the voided ones too. It may be empty. */
export function* alignHistory(
  inventory: Inventory,
  history: readonly BillingEvent[],
  { accountId, cutOver: given }: { readonly accountId: string; readonly cutOver?: PlainDate },
): Steps<Alignment> {
  const remarks = new Remarks(inventory.name);
  const inForce = eventsInForce(history);
  const rows = withPlansRespelt(inventory.rows, inForce);
  const cutOver = given ?? cutOverIn(history, inForce);
  const listed = listedCircuits(rows, remarks);
  const plans = listedPlans(rows, inForce, cutOver, remarks);
  remarks.stopIfRefused();
  yield;

  const lives = circuitLives(inForce);
  const tenures = groupBy(lives.flatMap(tenuresOf), ({ circuitId }) => lookOf(circuitId));
  const applied = new Set(lives.flatMap(({ events }) => events));
  const rejected = inForce.filter(isCircuitEvent).filter((event) => !applied.has(event));
  const strays = groupBy(rejected, ({ circuitId }) => lookOf(circuitId));
  const context = {
    cutOver,
    plans: plans.spans,
    tellsDisconnects: inventory.fields.includes('disconnectedOn'),
    remarks,
  };
  const results: ReturnType<typeof ordersForId> = [];
  const unresolved: Alignment['unresolved'] = [];
  for (const [at, [look, circuits]] of [...listed].entries()) {
    if (at % IDS_PER_STEP === 0) yield;
    try {
      results.push(...ordersForId(circuits, tenures.get(look) ?? [], strays.get(look) ?? [], context));
    } catch (error) {
      if (!(error instanceof Unresolved)) throw error;
      unresolved.push({ circuitId: circuits[0]?.circuitId ?? look, message: error.message });
    }
  }

  const orders = [...plans.orders, ...results.flatMap((result) => result.orders)];
  const rowOf = [
    ...plans.orders.map(() => rows[0]?.number),
    ...results.flatMap(({ row, orders: own }) => own.map(() => row)),
  ];
  const events = withIds(orders, accountId, history);
  for (const [at, event] of events.entries()) {
    if (at % IDS_PER_STEP === 0) yield;
    for (const { field, message } of validateEvent(event).problems ?? [])
      remarks.refuse(rowOf[at] ?? 0, field, message);
  }
  remarks.stopIfRefused();

  const isMissing = (tenure: Tenure): boolean =>
    tenure.endsOn === NEVER && !listed.get(lookOf(tenure.circuitId))?.some((circuit) => overlap(circuit, tenure));
  const ended = new Set(
    events.flatMap((event) => [event.supersedes, event.type === 'event.voided' ? event.eventId : '']),
  );
  const missing = [...tenures.values()]
    .flat()
    .filter((tenure) => isMissing(tenure) && !ended.has(tenure.life.added.id));
  return {
    accountId,
    circuits: [...listed.values()].flat().length,
    unchanged: results.filter((result) => result.isKnown && result.orders.length === 0).length,
    events,
    missing: missing.map(({ circuitId }) => circuitId).sort(),
    unresolved,
    notes: [
      ...(cutOver !== given
        ? [`the cut-over is ${cutOver ?? ''}, when the account's first circuits were taken over`]
        : []),
      ...remarks.notes,
    ],
  };
}
