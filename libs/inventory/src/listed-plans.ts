import type { PlainDate } from '#calendar';
import type { DatedEvent } from '#contract';
import { lookOf } from '#findings';
import { groupBy } from '#outlook';
import { agreed, latest, NEVER } from './listed-circuits.js';
import type { Order } from './orders.js';
import type { Remarks } from './report.js';
import type { InventoryRow } from './rows.js';

/** When a plan can hold circuits, as far as its enrollment and its cancellation tell. */
export interface PlanSpan {
  readonly startsOn: PlainDate;
  readonly cancelledOn: PlainDate;
  /** Whether it is the sheet that enrolls it. */
  readonly isNew: boolean;
}

const distinct = (values: readonly (string | undefined)[]): string[] =>
  [...new Set(values)].filter((value) => value !== undefined).sort();

/** Spells each plan's id as the history does, or else as its first row does. */
export function withPlansRespelt(rows: readonly InventoryRow[], inForce: readonly DatedEvent[]): InventoryRow[] {
  const enrolled = new Set(inForce.flatMap((event) => (event.type === 'plan.enrolled' ? [event.planId] : [])));
  const spellings = new Map([...enrolled].map((planId) => [lookOf(planId), planId]));
  return rows.map((row) => {
    if (typeof row.planId !== 'string' || enrolled.has(row.planId)) return row;
    const planId = spellings.get(lookOf(row.planId)) ?? row.planId;
    spellings.set(lookOf(planId), planId);
    return { ...row, planId };
  });
}

function enrollmentOf(
  planId: string,
  rows: readonly InventoryRow[],
  cutOver: PlainDate | undefined,
  remarks: Remarks,
): Order | undefined {
  const row = rows[0]?.number ?? 0;
  const plan = agreed(rows, 'plan', 'plan', remarks);
  if (plan === undefined) {
    const remedy =
      'import its plan.enrolled too, or give plan, termYears, termStart and commitment by --column or --set';
    remarks.note(row, `plan ${planId} is not enrolled, and its circuits are month-to-month until it is: ${remedy}`);
    return undefined;
  }
  const termYears = agreed(rows, 'termYears', 'plan', remarks);
  const termStart = agreed(rows, 'termStart', 'plan', remarks);
  const commitment = agreed(rows, 'commitment', 'plan', remarks);
  const why = `is needed to enroll a plan of kind ${plan}`;
  if (termYears === undefined) remarks.lack(row, 'termYears', why);
  if (termStart === undefined) remarks.lack(row, 'termStart', why);
  if (commitment === undefined && plan !== 'opp') remarks.lack(row, 'commitment', why);
  if (termYears === undefined || termStart === undefined) return undefined;
  const effectiveOn = latest([termStart, cutOver ?? termStart]);
  if (plan === 'ds1-tpp') remarks.note(row, `plan ${planId} was taken to cover the states of its circuits`);
  const acnas = plan === 'ds3-tvp' ? distinct(rows.map(({ acna }) => acna)) : [];
  return {
    type: 'plan.enrolled',
    effectiveOn,
    planId,
    plan,
    termYears,
    ...(commitment !== undefined && { commitment }),
    ...(termStart < effectiveOn && { termStart }),
    ...(plan === 'ds1-tpp' && { states: distinct(rows.map(({ state }) => state)) }),
    ...(acnas.length > 0 && { acnas }),
  };
}

/** Enrolls the plans that the sheet describes and the history lacks. One that the history has is left as it is. */
export function listedPlans(
  rows: readonly InventoryRow[],
  inForce: readonly DatedEvent[],
  cutOver: PlainDate | undefined,
  remarks: Remarks,
): { orders: Order[]; spans: Map<string, PlanSpan> } {
  const spans = new Map<string, PlanSpan>();
  const planEvents = inForce.filter((event) => event.type === 'plan.enrolled' || event.type === 'plan.cancelled');
  for (const { type, planId, effectiveOn } of planEvents.sort((a, b) => a.effectiveOn.localeCompare(b.effectiveOn))) {
    const span = spans.get(planId) ?? { startsOn: effectiveOn, isNew: false };
    spans.set(planId, { ...span, cancelledOn: type === 'plan.cancelled' ? effectiveOn : NEVER });
  }
  const orders: Order[] = [];
  for (const [planId, ofPlan] of groupBy(rows, (row) => row.planId)) {
    if (planId === null) continue;
    const described = ofPlan.find(({ plan }) => plan !== undefined);
    if (planId === undefined || spans.has(planId)) {
      const why = planId === undefined ? 'the row has no planId' : `plan ${planId} is already enrolled`;
      if (described) remarks.note(described.number, `the plan's terms were not read, since ${why}`);
      continue;
    }
    const order = enrollmentOf(planId, ofPlan, cutOver, remarks);
    if (order?.type !== 'plan.enrolled') continue;
    orders.push(order);
    spans.set(planId, { startsOn: order.effectiveOn, cancelledOn: NEVER, isNew: true });
  }
  return { orders, spans };
}
