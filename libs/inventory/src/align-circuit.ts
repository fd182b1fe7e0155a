/** Works out the events that make one circuit's history agree with its rows. */
import type { PlainDate } from '#calendar';
import { tariffOf, type Element, type EventOf } from '#contract';
import type { CircuitEvent, CircuitLife } from '#outlook';
import { areSameElements, keptFirst } from './elements.js';
import { latest, NEVER, TRAITS, type ListedCircuit } from './listed-circuits.js';
import type { PlanSpan } from './listed-plans.js';
import { isFromInventory, voidOf, type Order } from './orders.js';
import type { Remarks } from './report.js';
import { Timeline } from './timeline.js';

export interface Context {
  readonly cutOver: PlainDate | undefined;
  readonly plans: ReadonlyMap<string, PlanSpan>;
  /** Whether an empty disconnect date means that the circuit is in service. */
  readonly tellsDisconnects: boolean;
  readonly remarks: Remarks;
}

/** Thrown when the sheet and the history disagree in a way that only a person can settle. */
export class Unresolved extends Error {}

/** What a trait means when an event leaves it out. */
const UNWRITTEN: ListedCircuit['traits'] = { billing: 'monthly', ds1Equivalents: 0 };

type Ending = EventOf<'circuit.disconnected' | 'circuit.upgraded'>;

interface Course {
  readonly startsOn: PlainDate;
  readonly installedOn: PlainDate;
  readonly endsOn: PlainDate;
  readonly elements: Timeline<Element[]>;
  readonly plan: Timeline<string | null>;
}

export const endingOf = ({ events }: CircuitLife): Ending | undefined =>
  events.find((event) => event.type === 'circuit.disconnected' || event.type === 'circuit.upgraded');

export const installationOf = ({ added }: CircuitLife): PlainDate => added.establishedOn ?? added.effectiveOn;

const ofType = <Type extends CircuitEvent['type']>(life: CircuitLife | undefined, type: Type): EventOf<Type>[] =>
  (life?.events ?? []).filter((event): event is CircuitEvent & EventOf<Type> => event.type === type);

/** A circuit that was gone before billing began here is the old system's alone. */
const isBygone = ({ installedOn, endsOn }: ListedCircuit, { cutOver }: Context): boolean =>
  cutOver !== undefined && installedOn < cutOver && endsOn <= cutOver;

/** A plan's circuit that is older than the plan starts month-to-month, and moves on the plan's first day. */
function waitForPlan({ plan, startsOn, endsOn }: Course, { plans }: Context): void {
  const planStart = plan.first === null ? undefined : plans.get(plan.first)?.startsOn;
  if (planStart === undefined || planStart <= startsOn) return;
  if (planStart < (plan.steps[0]?.on ?? endsOn)) plan.steps.unshift({ on: planStart, value: plan.first });
  plan.first = null;
}

/** The events for the new steps of a course. Each supersedes a dropped one, and the other dropped ones are voided. */
function stepOrders({ elements, plan }: Course, listed: ListedCircuit, idOn: (date: PlainDate) => string): Order[] {
  const foreign = [...elements.dropped, ...plan.dropped].find((event) => !isFromInventory(event));
  if (foreign) throw new Unresolved(`the sheet would undo ${foreign.id} (${foreign.type}); if it is right, void that`);
  const ordersOf = <Value>(
    timeline: Timeline<Value>,
    orderOf: (on: PlainDate, value: Value, before: Value) => Order,
  ): Order[] => {
    const dropped = [...timeline.dropped];
    const made = timeline.steps.flatMap(({ on, value, event }, at) => {
      if (event) return [];
      const before = timeline.steps[at - 1];
      const replaced = dropped.shift();
      return [
        { ...orderOf(on, value, before ? before.value : timeline.first), ...(replaced && { supersedes: replaced.id }) },
      ];
    });
    return [...made, ...dropped.map(voidOf)];
  };
  return [
    ...ordersOf(elements, (on, value, before) => ({
      type: 'circuit.changed',
      effectiveOn: on,
      circuitId: idOn(on),
      elements: keptFirst(listed.service, before, value),
    })),
    ...ordersOf(plan, (on, planId) => ({ type: 'circuit.moved', effectiveOn: on, circuitId: idOn(on), planId })),
  ];
}

function additionOf(course: Course, listed: ListedCircuit, old?: EventOf<'circuit.added'>): Order {
  const { startsOn, installedOn, elements, plan } = course;
  const order: Order = {
    ...old,
    type: 'circuit.added',
    effectiveOn: startsOn,
    circuitId: old?.circuitId ?? listed.circuitId,
    service: listed.service,
    elements: elements.first,
    planId: plan.first,
    establishedOn: installedOn,
    ...listed.traits,
    ...(old && { supersedes: old.id }),
  };
  if (plan.first === null) delete order.planId;
  if (installedOn === startsOn) delete order.establishedOn;
  return order;
}

function disconnectOf({ endsOn, noticeOn }: ListedCircuit, circuitId: string): Order[] {
  if (endsOn === NEVER) return [];
  return [
    { type: 'circuit.disconnected', effectiveOn: endsOn, circuitId, ...(noticeOn !== undefined && { noticeOn }) },
  ];
}

function courseOf(listed: ListedCircuit, dates: Omit<Course, 'elements' | 'plan'>, life?: CircuitLife): Course {
  const changes = ofType(life, 'circuit.changed').map((event) => ({
    on: event.effectiveOn,
    value: event.elements,
    event,
  }));
  const moves = ofType(life, 'circuit.moved').map((event) => ({ on: event.effectiveOn, value: event.planId, event }));
  return {
    ...dates,
    elements: new Timeline(dates.startsOn, life?.added.elements ?? [], changes, (a, b) =>
      areSameElements(listed.service, a, b),
    ),
    plan: new Timeline(dates.startsOn, (life ? life.added.planId : listed.planId) ?? null, moves, (a, b) => a === b),
  };
}

export function ordersForNew(listed: ListedCircuit, context: Context): Order[] {
  const { installedOn, endsOn, row, circuitId } = listed;
  const { cutOver = installedOn, remarks } = context;
  if (isBygone(listed, context)) {
    remarks.note(row, `skipped, as out of service by the cut-over on ${cutOver}`);
    return [];
  }
  if (installedOn < cutOver)
    remarks.note(row, `already installed, so billed from ${cutOver} with no installation charge`);
  const course = courseOf(listed, { startsOn: latest([installedOn, cutOver]), installedOn, endsOn });
  for (const { on, elements } of listed.stages) course.elements.setFrom(on, elements);
  waitForPlan(course, context);
  return [
    additionOf(course, listed),
    ...stepOrders(course, listed, () => circuitId),
    ...disconnectOf(listed, circuitId),
  ];
}

/** The day of a change that the rows' own dates do not explain. Without one, the sheet is refused. */
function dayOfChange(
  what: string,
  { row, changedOn }: ListedCircuit,
  { startsOn, endsOn }: Course,
  { remarks }: Context,
): PlainDate | undefined {
  if (changedOn === undefined) {
    const why = `is needed, since the history has ${what}. A day no later than a circuit's first corrects it from the start`;
    remarks.lack(row, 'changedOn', why);
  } else if (changedOn >= endsOn && changedOn > startsOn) {
    throw new Unresolved(`the history has ${what}, and changedOn is not before the disconnect on ${endsOn}`);
  }
  return changedOn;
}

/** A sheet shows a circuit as it last was, so the earlier changes in its history are no difference. */
function alignElements(course: Course, listed: ListedCircuit, context: Context): void {
  const { elements } = course;
  const { last } = elements;
  if (elements.isSame(last.value, listed.stages.at(-1)?.elements ?? [])) return;
  const reached = listed.stages.findLastIndex((stage) => elements.isSame(stage.elements, last.value));
  const further = listed.stages.slice(reached + 1);
  if (reached >= 0 && further.every(({ on }) => on < course.endsOn && (on > last.on || !last.event))) {
    for (const stage of further) elements.setFrom(stage.on, stage.elements);
    return;
  }
  const on = dayOfChange('other elements', listed, course, context);
  if (on === undefined) return;
  // The rows that start or end after that day keep their own dates.
  const from = Math.max(
    0,
    listed.stages.findLastIndex((stage) => stage.on <= on),
  );
  for (const [at, stage] of listed.stages.slice(from).entries())
    elements.setFrom(at === 0 ? on : stage.on, stage.elements);
}

/** Moves an inventory's last change to the day that the rows give for the very same change. */
function redateLastChange({ elements }: Course, { stages }: ListedCircuit): void {
  const [before, final, last] = [stages.at(-2), stages.at(-1), elements.steps.at(-1)];
  if (!before || !final || !last || (last.event && !isFromInventory(last.event))) return;
  const { previous } = elements;
  const isSameChange = elements.isSame(previous.value, before.elements) && elements.isSame(last.value, final.elements);
  if (!isSameChange || last.on === final.on || previous.on >= final.on) return;
  elements.dropFrom(last.on);
  elements.setFrom(final.on, final.elements);
}

function alignPlan(course: Course, listed: ListedCircuit, context: Context): void {
  const { planId } = listed;
  const { value: held, on: heldFrom } = course.plan.last;
  if (planId === undefined || planId === held) return;
  // A cancelled plan has already left its circuits month-to-month.
  if (planId === null && held !== null && (context.plans.get(held)?.cancelledOn ?? NEVER) !== NEVER) return;
  const span = planId === null ? undefined : context.plans.get(planId);
  if (span && span.startsOn >= course.endsOn && span.startsOn > course.startsOn) return;
  const joinsAtStart = span?.isNew === true && listed.changedOn === undefined && span.startsOn >= heldFrom;
  const on = joinsAtStart ? span.startsOn : dayOfChange('another plan', listed, course, context);
  if (on !== undefined) course.plan.setFrom(latest([on, span?.startsOn ?? on]), planId);
}

/** A corrected installation never brings billing forward past the day on which it began here. */
function datesOf(listed: ListedCircuit, life: CircuitLife, context: Context): Omit<Course, 'elements' | 'plan'> {
  const { effectiveOn } = life.added;
  const endsOn =
    listed.endsOn === NEVER && !context.tellsDisconnects ? (endingOf(life)?.effectiveOn ?? NEVER) : listed.endsOn;
  const knownDays = [installationOf(life), ...ofType(life, 'circuit.renamed').map((event) => event.effectiveOn)];
  if (knownDays.includes(listed.installedOn))
    return { startsOn: effectiveOn, installedOn: installationOf(life), endsOn };
  const { installedOn } = listed;
  const { cutOver = installedOn } = context;
  const earliest = installationOf(life) < effectiveOn ? effectiveOn : cutOver <= effectiveOn ? cutOver : installedOn;
  return { startsOn: latest([installedOn, earliest]), installedOn, endsOn };
}

function endingOrders(
  listed: ListedCircuit,
  ending: Ending | undefined,
  { endsOn }: Course,
  circuitId: string,
): Order[] {
  if (ending === undefined) return disconnectOf(listed, circuitId);
  if (endsOn === NEVER) {
    if (ending.type === 'circuit.disconnected') return [voidOf(ending)];
    throw new Unresolved(`the sheet has it in service, but ${ending.id} upgraded it; if the sheet is right, void that`);
  }
  const { noticeOn = ending.noticeOn } = listed;
  if (endsOn === ending.effectiveOn && noticeOn === ending.noticeOn) return [];
  return [
    { ...ending, effectiveOn: endsOn, circuitId, ...(noticeOn !== undefined && { noticeOn }), supersedes: ending.id },
  ];
}

export function ordersForKnown(listed: ListedCircuit, life: CircuitLife, context: Context): Order[] {
  const [{ added }, ending] = [life, endingOf(life)];
  const course = courseOf(listed, datesOf(listed, life, context), life);
  const { startsOn, installedOn, endsOn, elements, plan } = course;
  if (isBygone(listed, context) && endsOn <= added.effectiveOn && life.events.every(isFromInventory)) {
    context.remarks.note(listed.row, 'withdrawn, as out of service by the cut-over');
    return life.events.map(voidOf);
  }
  if (endsOn < startsOn) throw new Unresolved(`it would end on ${endsOn}, before its billing begins on ${startsOn}`);
  const stranded = [...ofType(life, 'circuit.renamed'), ...ofType(life, 'circuit.rearranged')].find(
    ({ effectiveOn }) => effectiveOn < startsOn || (effectiveOn > endsOn && endsOn !== ending?.effectiveOn),
  );
  if (stranded) throw new Unresolved(`${stranded.id} (${stranded.type}) lies outside the sheet's dates`);
  for (const timeline of [elements, plan]) {
    if (startsOn > added.effectiveOn) timeline.dropEarlySteps();
    if (endsOn !== (ending?.effectiveOn ?? NEVER)) timeline.dropFrom(endsOn);
  }

  const tariff = tariffOf(listed.stages[0]?.elements[0]?.element);
  const isOtherKind = listed.service !== added.service || tariff !== tariffOf(added.elements[0]?.element);
  if (isOtherKind) {
    if ((listed.changedOn ?? NEVER) > startsOn) {
      const remedy = `list the old circuit with its disconnect or, to correct it, give a changedOn of ${startsOn}`;
      throw new Unresolved(
        `the history has it as ${added.service} under ${tariffOf(added.elements[0]?.element)}, ` +
          `and a circuit cannot change its service or tariff: ${remedy}`,
      );
    }
    elements.dropFrom(startsOn);
    for (const stage of listed.stages) elements.setFrom(stage.on, stage.elements);
  } else alignElements(course, listed, context);
  redateLastChange(course, listed);
  if (startsOn !== added.effectiveOn) waitForPlan(course, context);
  alignPlan(course, listed, context);

  const isCorrected =
    isOtherKind ||
    startsOn !== added.effectiveOn ||
    installedOn !== installationOf(life) ||
    elements.first !== added.elements ||
    plan.first !== (added.planId ?? null) ||
    TRAITS.some((name) => name in listed.traits && listed.traits[name] !== (added[name] ?? UNWRITTEN[name]));
  const idOn = (date: PlainDate): string =>
    ofType(life, 'circuit.renamed').findLast(({ effectiveOn }) => effectiveOn <= date)?.newCircuitId ?? added.circuitId;
  return [
    ...(isCorrected ? [additionOf(course, listed, added)] : []),
    ...stepOrders(course, listed, idOn),
    ...endingOrders(listed, ending, course, idOn(endsOn)),
  ];
}
