/** Bounds on a plan's count that need no fold. They may fail to prove a good enrollment, which a fold then settles. */
import { addYears, type PlainDate } from '#calendar';
import type { DatedEvent, Element, EventOf } from '#contract';
import { ninetyPercentOf } from '#plans';
import { FILED_ROWS, significantKeys } from '#rates';

type Enrollment = EventOf<'plan.enrolled'>;
type Added = EventOf<'circuit.added'>;

interface PlainCircuit {
  readonly added: Added;
  planId: string | null;
  since: PlainDate;
}

// 2.11.1.1(D)
const SHORTEST_PORTABLE_YEARS = 3;
const PORTABILITY_MINIMUM_PERCENT = 80;

const unitsIn = (items: readonly Element[], name: Element['element']): number =>
  items.reduce((sum, { element, quantity }) => (element === name ? sum + quantity : sum), 0);

const placeOf = ({ state, band, cdl, electronics }: Partial<Element>): string => [state, band, cdl, electronics].join();
const FILED_PLACES = new Set(
  FILED_ROWS.map((row) => row.plan + row.service + row.element + placeOf({ ...row, element: undefined })),
);

/** The circuits whose state at the end of a day is plain from their orders, each with the plan that it asked for. */
function plainCircuits(upToDay: readonly DatedEvent[], day: PlainDate): PlainCircuit[] {
  const circuits = new Map<string, PlainCircuit>();
  const unsure = new Set<string>();
  for (const event of upToDay) {
    if (event.type === 'circuit.renamed') unsure.add(event.newCircuitId);
    if (event.type !== 'circuit.added') continue;
    if (circuits.has(event.circuitId)) unsure.add(event.circuitId);
    circuits.set(event.circuitId, { added: event, planId: event.planId ?? null, since: event.effectiveOn });
  }
  for (const event of upToDay) {
    if (!event.type.startsWith('circuit.') || event.type === 'circuit.added' || !('circuitId' in event)) continue;
    const circuit = circuits.get(event.circuitId ?? '');
    if (circuit === undefined || event.type === 'circuit.rearranged') continue;
    if (event.type === 'circuit.moved' && event.effectiveOn === day && circuit.since < day)
      Object.assign(circuit, { planId: event.planId, since: day });
    else unsure.add(circuit.added.circuitId);
  }
  for (const id of unsure) circuits.delete(id);
  return [...circuits.values()];
}

/** The most units of an element that the account's DS1s can have: all that were ever ordered. */
function mostDs1Units(upToDay: readonly DatedEvent[], name: Element['element']): number {
  let units = 0;
  for (const event of upToDay) {
    if (event.type === 'circuit.changed' || (event.type === 'circuit.added' && event.service === 'ds1'))
      units += unitsIn(event.elements, name);
  }
  return units;
}

function portabilityIsSurelyMet(
  upToDay: readonly DatedEvent[],
  { effectiveOn: day, commitment = 0 }: Enrollment,
): boolean {
  const cancelled = new Set(upToDay.flatMap((event) => (event.type === 'plan.cancelled' ? event.planId : [])));
  const longOpps = new Map<string | null, PlainDate>();
  for (const event of upToDay) {
    if (event.type !== 'plan.enrolled' || event.plan !== 'opp' || cancelled.has(event.planId)) continue;
    const { termYears, effectiveOn, termStart = effectiveOn } = event;
    if (termYears >= SHORTEST_PORTABLE_YEARS && addYears(termStart, termYears) > day)
      longOpps.set(event.planId, effectiveOn);
  }
  const least = plainCircuits(upToDay, day)
    .filter(({ added, planId, since }) => added.service === 'ds1' && longOpps.get(planId) === since)
    .reduce((sum, { added }) => sum + unitsIn(added.elements, 'channel-termination'), 0);
  const most = Math.max(commitment, mostDs1Units(upToDay, 'channel-termination'));
  return least * 100 >= most * PORTABILITY_MINIMUM_PERCENT;
}

/** Most enrollments can be seen to be in order from the orders alone, which spares their accounts a fold. */
export function isSurelyMet(inForce: readonly DatedEvent[], start: Enrollment): boolean {
  const { plan, effectiveOn: day, commitment = 0, states, acnas = [] } = start;
  const upToDay = inForce.filter(({ effectiveOn }) => effectiveOn <= day);
  if (upToDay.some((event) => event.type === 'commitment.changed' && event.planId === start.planId)) return false;
  if (plan === 'ds1-portability') return portabilityIsSurelyMet(upToDay, start);
  if (plan === 'ds1-ettvp' && commitment < ninetyPercentOf(mostDs1Units(upToDay, 'sal'))) return false;
  const answers = new Map<string, boolean>();
  const isPriced = ({ service }: Added, item: Element): boolean => {
    const name = service + item.element + placeOf(item);
    const answer =
      answers.get(name) ??
      (FILED_PLACES.has(plan + service + item.element + placeOf(significantKeys(service, item.element, item))) &&
        (plan !== 'ds1-tpp' || states?.some((state) => state === item.state) === true));
    answers.set(name, answer);
    return answer;
  };
  let least = 0;
  for (const { added, planId, since } of plainCircuits(upToDay, day)) {
    const asks = planId === start.planId && since === day;
    const isCovered = acnas.length === 0 || acnas.some((acna) => acna === added.acna);
    const joins = plan === 'ds3-tvp' ? isCovered && (asks || planId === null) : asks;
    if (joins && added.elements.every((item) => isPriced(added, item)))
      for (const { quantity } of added.elements) least += quantity;
  }
  return least >= commitment;
}
