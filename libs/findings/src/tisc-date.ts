import type { PlainDate } from '#calendar';
import type { DatedEvent, EventOf } from '#contract';
import { counted } from '#engine';
import { circuitIdsIn, circuitLives, type CircuitLife } from '#outlook';
import { tiscMonths } from '#plans';
import type { Doubt } from './finding.js';

type Added = EventOf<'circuit.added'>;

/** Finds the order that added the circuit which has an id on a day, or else the nearest circuit to have that id. */
function orderOf(lives: readonly CircuitLife[], circuitId: string, day: PlainDate): Added | undefined {
  const tenures = lives.flatMap(({ added, events }) => {
    const naming = events.filter((event) => circuitIdsIn(event).includes(circuitId));
    const [first, last] = [naming[0], naming.at(-1)];
    if (first === undefined || last === undefined) return [];
    const isRenamedAway = last.type === 'circuit.renamed' && last.circuitId === circuitId;
    const hasLeft = isRenamedAway || last.type === 'circuit.disconnected' || last.type === 'circuit.upgraded';
    return [{ added, since: first.effectiveOn, isOver: hasLeft && last.effectiveOn < day }];
  });
  tenures.sort((a, b) => a.since.localeCompare(b.since));
  return (tenures.find(({ isOver }) => !isOver) ?? tenures.at(-1))?.added;
}

/** 5.6.19(K)(2): the credit follows the age of one circuit. Only a DS3 plan has it, and other plans ignore the field. */
export function tiscDate(inForce: readonly DatedEvent[]): Doubt[] {
  const starts = inForce.filter((event) => event.type === 'plan.enrolled' || event.type === 'plan.renewed');
  const ds3Plans = new Set(
    starts.flatMap((event) => ('plan' in event && event.plan === 'ds3-tvp' ? event.planId : [])),
  );
  let lives: CircuitLife[] | undefined;
  return starts.flatMap((event): Doubt[] => {
    const { id, planId, tisc, effectiveOn, termYears } = event;
    if (tisc === undefined || !ds3Plans.has(planId)) return [];
    const termStart = (event.type === 'plan.enrolled' ? event.termStart : undefined) ?? effectiveOn;
    const order = orderOf((lives ??= circuitLives(inForce)), tisc.circuitId, effectiveOn);
    const establishedOn = order?.establishedOn ?? order?.effectiveOn;
    // The circuit behind the credit of a plan that is taken over may have left before these books began.
    if (establishedOn === tisc.establishedOn || (order === undefined && termStart < effectiveOn)) return [];
    const earned = tiscMonths(establishedOn === undefined ? undefined : { establishedOn }, termStart, termYears);
    const claim = `${id} claims time in service since ${tisc.establishedOn} for circuit ${tisc.circuitId}`;
    return [
      {
        code: 'tisc-date',
        cause: [id],
        eventIds: order === undefined ? [id] : [id, order.id],
        message:
          `${claim}, which ` +
          `${establishedOn === undefined ? 'the account does not have' : `was established on ${establishedOn}`}.`,
        cost:
          `Termination liability is priced with ${counted(tiscMonths(tisc, termStart, termYears), 'month')} ` +
          `of credit, and the circuit earns ${earned}.`,
        remedy:
          `Supersede ${id} with the right tisc, ` +
          `or ${order === undefined ? 'send the circuit.added' : `${order.id} with the right establishedOn`}.`,
      },
    ];
  });
}
