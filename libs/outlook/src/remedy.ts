/** What the sender of a rejected event can do about it. A remedy holds no money, so any role may be shown one. */
import { isDated, type BillingEvent, type DatedEvent, type EventOf, type RejectionCode } from '#contract';
import { byId, eventsInForce } from '#engine';
import { circuitIdsIn, circuitLives, isCircuitEvent } from './circuit-lives.js';

export interface Rejected {
  readonly code: RejectionCode;
  readonly event: BillingEvent;
}

/** A rejected event, with the names that a remedy uses and the other events that it may point to. */
interface Case {
  readonly event: DatedEvent;
  readonly id: string;
  /** The id that is at issue. For a renaming to an id in service, it is the new one. */
  readonly circuitId: string | undefined;
  /** "circuit X", or "the circuit" if the event names none. `plan` is worded the same way. */
  readonly circuit: string;
  readonly plan: string;
  /** The other events in force of the same circuit, in the order in which they apply. `ofPlan` is the plan's. */
  readonly ofCircuit: readonly DatedEvent[];
  readonly ofPlan: readonly DatedEvent[];
}

/** An event that frees a circuit's id. */
type Departure = EventOf<'circuit.disconnected' | 'circuit.upgraded' | 'circuit.renamed'>;

const takesId = (event: DatedEvent, circuitId?: string): boolean =>
  event.type === 'circuit.added' || (event.type === 'circuit.renamed' && event.newCircuitId === circuitId);
const freesId = (event: DatedEvent, circuitId?: string): event is Departure =>
  event.type === 'circuit.disconnected' ||
  event.type === 'circuit.upgraded' ||
  (event.type === 'circuit.renamed' && event.circuitId === circuitId);
const howTaken = (event: DatedEvent): string =>
  event.type === 'circuit.renamed' ? `renamed from ${event.circuitId}` : 'added';
const circuitIdOf = (event: DatedEvent): string | undefined =>
  'circuitId' in event ? (event.circuitId ?? undefined) : undefined;
const planIdOf = (event: DatedEvent): string | undefined =>
  'planId' in event ? (event.planId ?? undefined) : undefined;
const onBy = ({ effectiveOn, id }: DatedEvent): string => `on ${effectiveOn} by ${id}`;

/** Within a day, a circuit is added first, is renamed next, and leaves last. */
const PLACE_IN_DAY: Partial<Record<DatedEvent['type'], number>> = {
  'circuit.added': -2,
  'circuit.renamed': -1,
  'circuit.upgraded': 1,
  'circuit.disconnected': 2,
};

function inOrder(a: DatedEvent, b: DatedEvent): number {
  if (a.effectiveOn !== b.effectiveOn) return a.effectiveOn < b.effectiveOn ? -1 : 1;
  return (PLACE_IN_DAY[a.type] ?? 0) - (PLACE_IN_DAY[b.type] ?? 0) || byId(a, b);
}

/** Finds the events that last began and ended the circuit's service. A repeated add or disconnect did neither. */
function serviceBefore({ event, circuitId, ofCircuit }: Case): { added?: DatedEvent; left?: Departure } {
  let service: { added?: DatedEvent; left?: Departure } = {};
  for (const other of ofCircuit.filter((each) => inOrder(each, event) < 0)) {
    const isInService = service.added !== undefined && service.left === undefined;
    if (takesId(other, circuitId) && !isInService) service = { added: other };
    else if (freesId(other, circuitId) && isInService) service.left = other;
  }
  return service;
}

function unknownCircuit(rejected: Case): string {
  const { event, id, circuitId, circuit, ofCircuit } = rejected;
  const { added, left } = serviceBefore(rejected);
  const later = ofCircuit.filter((other) => inOrder(other, event) > 0);
  // A disconnect that waits for notice can be overtaken by one with a later date.
  const departure = left ?? (added && later.find((other) => freesId(other, circuitId)));
  if (departure?.type === 'circuit.renamed') {
    return (
      `${circuit} was renamed to ${departure.newCircuitId} ${onBy(departure)}; ` +
      `supersede ${id} with that circuitId, or with an earlier date.`
    );
  }
  if (departure) {
    const how = departure.type === 'circuit.upgraded' ? 'upgraded' : 'disconnected';
    return `${circuit} was already ${how} ${onBy(departure)}; supersede that event if it is wrong, and otherwise void ${id}.`;
  }
  const addedLater = later.find((other) => takesId(other, circuitId));
  return addedLater
    ? `${circuit} is ${howTaken(addedLater)} only ${onBy(addedLater)}; ` +
        `supersede whichever of that event and ${id} has the wrong date.`
    : `no event adds ${circuit}; send its circuit.added, ` +
        `dated ${event.effectiveOn} or earlier, or supersede ${id} with the right circuitId.`;
}

function circuitInService(rejected: Case): string {
  const { event, id, circuit } = rejected;
  const { added, left } = serviceBefore(rejected);
  const fact = added ? `was already ${howTaken(added)} ${onBy(added)}` : 'is already in service';
  if (event.type === 'circuit.renamed') {
    return (
      `${circuit} ${fact}; supersede ${id} with another newCircuitId, ` +
      'or send the disconnect or renaming that frees this one.'
    );
  }
  if (left && left.type !== 'circuit.renamed') {
    return (
      `${circuit} is in service until the notice for ${left.id} runs out; ` +
      `supersede ${id} with a later date or another circuitId.`
    );
  }
  return (
    `${circuit} ${fact}; void ${id} if it is a repeat, ` +
    'send circuit.changed for new elements, or send the disconnect that came between.'
  );
}

function alreadyThere({ event, id, circuit, plan, ofCircuit }: Case): string {
  const last = ofCircuit.findLast(
    (other) => (other.type === 'circuit.added' || other.type === 'circuit.moved') && inOrder(other, event) < 0,
  );
  const place = planIdOf(event) === undefined ? 'no plan' : plan;
  const fact = last && planIdOf(last) === planIdOf(event) ? `was put on ${place} ${onBy(last)}` : `is on ${place}`;
  return `${circuit} ${fact}; void ${id}, or supersede it with the planId that was meant.`;
}

const enrollmentsIn = ({ ofPlan }: Case): DatedEvent[] => ofPlan.filter(({ type }) => type === 'plan.enrolled');

function unknownPlan(rejected: Case): string {
  const { event, id, plan } = rejected;
  const [enrolled] = enrollmentsIn(rejected);
  if (!enrolled) {
    return (
      `no event enrolls ${plan}; send its plan.enrolled, ` +
      `dated ${event.effectiveOn} or earlier, or supersede ${id} with the right planId.`
    );
  }
  return enrolled.effectiveOn > event.effectiveOn
    ? `${plan} is enrolled only ${onBy(enrolled)}; supersede whichever of that event and ${id} has the wrong date.`
    : `the enrollment of ${plan} ${onBy(enrolled)} was itself rejected; ` +
        `supersede that event with one that applies, and ${id} is tried again.`;
}

function planExists(rejected: Case): string {
  const { event, id, plan } = rejected;
  const earlier = enrollmentsIn(rejected).filter((other) => inOrder(other, event) < 0);
  const fact = earlier.length > 0 ? `was already enrolled ${earlier.map(onBy).join(' or ')}` : 'exists';
  return `${plan} ${fact}; void ${id} if it is a repeat, supersede it with a new planId, or send plan.renewed for a new term.`;
}

function planEnded(rejected: Case): string {
  const { event, id, plan, ofPlan } = rejected;
  const start = enrollmentsIn(rejected)[0]?.effectiveOn ?? '';
  const cancelled = ofPlan.find(
    ({ type, effectiveOn }) => type === 'plan.cancelled' && effectiveOn >= start && effectiveOn <= event.effectiveOn,
  );
  return cancelled
    ? `${plan} was already cancelled ${onBy(cancelled)}; supersede or void that event if it is wrong, ` +
        `and otherwise void ${id} or supersede it to name a running plan.`
    : `${plan} ran out before ${event.effectiveOn}; if the customer renewed it in time, ` +
        `send that plan.renewed, and otherwise enroll a new plan and supersede ${id} to name it.`;
}

function wrongTariff({ event, id, circuit, plan }: Case): string {
  if (event.type === 'circuit.rearranged') return `void ${id}, or supersede it to name an Access Service circuit.`;
  return event.type === 'circuit.changed'
    ? `supersede ${id} with elements of the tariff that ${circuit} has; ` +
        'to change tariffs, disconnect the circuit and add it again.'
    : `${plan} does not take this service or these elements; supersede ${id} with a plan that does, or with none.`;
}

function termNotOffered({ event, id, circuit }: Case): string {
  return 'termYears' in event
    ? `supersede ${id} with a termYears that is offered for the plan and for every circuit on it.`
    : `supersede ${id} to put ${circuit} on a plan whose term is offered for its service, or on none.`;
}

function noOpenWindow({ event, id, plan }: Case): string {
  return event.type === 'notice.received'
    ? `supersede ${id} with the date of the review as its effectiveOn, or void it if that review opened no window.`
    : `supersede ${id} with a date in the window after an annual review of ${plan}; ` +
        `on a TVP or TPP whose notice came late, send the notice.received that moves the window's end.`;
}

function commitmentTooLow({ event, id }: Case): string {
  const isComputed =
    event.type === 'plan.enrolled' && event.plan === 'ds1-portability' && event.termStart === undefined;
  return isComputed
    ? `this commitment is counted, not sent; send any circuit.added that is missing before ${event.effectiveOn}, ` +
        `or supersede ${id} with a month that begins with enough terminations.`
    : `supersede ${id} with a commitment no lower than the least that the rejection gives.`;
}

const REMEDIES: Record<RejectionCode, (rejected: Case) => string> = {
  'unknown-circuit': unknownCircuit,
  'circuit-in-service': circuitInService,
  'already-there': alreadyThere,
  'wrong-tariff': wrongTariff,
  'element-not-offered': ({ id, circuit }) => `supersede ${id} with only elements that the service of ${circuit} has.`,
  unpriceable: ({ id, circuit }) =>
    `give each element of ${circuit} its state and other keys, by superseding ${id} or the event that set them; ` +
    'if the state is not served, publish a rate for it or keep the circuit off the plan.',
  'offer-closed': ({ id, circuit }) =>
    `if ${circuit} was installed before the offer closed, supersede ${id} with that establishedOn; ` +
    'a newer DS3 can instead name an OPP.',
  'unknown-plan': unknownPlan,
  'plan-exists': planExists,
  'plan-ended': planEnded,
  'plan-closed': ({ id, plan }) =>
    `supersede ${id} to name an OPP whose term begins that day, ` +
    `enrolling or renewing one if need be, since ${plan} takes no circuit then.`,
  'plan-not-offered': ({ id }) => `supersede ${id} with a kind of plan that this engine bills, or void it.`,
  'not-applicable': ({ event, id, plan }) =>
    event.type === 'term.increased'
      ? `supersede ${id} with a plan.renewed if ${plan} can be renewed, and otherwise void it.`
      : `${plan} takes no ${event.type}; void ${id}, or supersede it with the planId that was meant.`,
  'term-not-offered': termNotOffered,
  'term-not-longer': ({ id }) =>
    `supersede ${id} with a longer termYears, or with a plan.renewed to start a term afresh.`,
  'term-expired': ({ id }) =>
    `supersede ${id} with a plan.renewed, or with an earlier date if it was agreed inside the term.`,
  'term-start': ({ event, id }) =>
    `supersede ${id} with the termStart of the term that is running on ${event.effectiveOn}, or with none for a new plan.`,
  'enrollment-date': ({ id }) =>
    `supersede ${id} with a start that the rejection allows, or with the right receivedOn if that is the mistake.`,
  'commitment-required': ({ id }) => `supersede ${id} with the same event and a commitment.`,
  'commitment-too-low': commitmentTooLow,
  'decrease-not-allowed': ({ event, id, plan }) =>
    event.type === 'commitment.changed'
      ? `void ${id}, or supersede it with no less than the commitment that ${plan} has.`
      : `supersede ${id} without its commitment; ` +
        `where the plan allows a decrease, send it as a commitment.changed in a review's window.`,
  'no-open-window': noOpenWindow,
  'notice-date': ({ id }) =>
    `supersede ${id} with the date of the review as its effectiveOn, and a receivedOn 0 to 180 days after that.`,
  'extension-not-available': ({ id, plan }) =>
    `if ${plan} is a 10-year ETTVP, supersede ${id} with a date from its ` +
    'expiry to the end of its grace, and otherwise with a plan.renewed.',
  'minimum-period': ({ id, circuit }) =>
    `supersede ${id} with a date on which the minimum period of ${circuit} is over; ` +
    'to leave sooner, disconnect it, which is charged.',
  'acna-taken': ({ id }) =>
    `supersede ${id} with only ACNAs that no running plan covers, or cancel the other plan first.`,
  'acna-not-covered': ({ id, circuit, plan }) =>
    `bring the ACNA of ${circuit} under ${plan} with a commitment.changed that has addAcnas, ` +
    `or supersede ${id} with the right acna or planId.`,
  'increase-too-small': ({ id }) =>
    `supersede ${id} with a commitment that rises by at least the SALs of the new ACNAs, or with fewer addAcnas.`,
  'membership-automatic': ({ id, circuit }) =>
    `void ${id}; ${circuit} leaves its plan only when it is disconnected or upgraded, or the plan is cancelled.`,
  'credit-not-allowed': ({ id }) => `supersede ${id} with no more cTiscMonths than the rejection allows, or with none.`,
  'states-required': ({ id }) => `supersede ${id} with the same event and its states.`,
  'state-not-served': ({ id }) =>
    `supersede ${id} without the state that has no rate, or publish a rate for that state.`,
  'state-not-covered': ({ event, id, circuit }) =>
    'circuitId' in event
      ? `correct the state of ${circuit} if it is wrong, ` +
        `and otherwise supersede ${id} to keep it off this TPP, whose states are fixed for the term.`
      : `supersede ${id} with every state in which the plan has circuits, or move those circuits off it first.`,
  'term-length-taken': ({ id }) =>
    `supersede ${id} with another termYears, or void it and raise the commitment of the TPP that has this length.`,
  'rejoin-barred': ({ id, circuit }) =>
    `supersede ${id} with a date on which the bar has ended, ` +
    `or void the move that took ${circuit} off its TPP if that was a mistake.`,
  'one-per-account': ({ id }) =>
    `void ${id}; to correct the account's one Portability Commitment, supersede the event that enrolled it.`,
  'no-such-charge': ({ id }) =>
    `supersede ${id} with the date, kind, plan and circuit of the charge as the ledger has them, ` +
    `where a recurring charge is dated on its month's last day; void ${id} if the charge is gone.`,
};

/** The events that name an id. A renaming that was itself rejected neither took nor freed it, and is left out. */
function eventsNaming(circuitId: string | undefined, inForce: readonly DatedEvent[]): DatedEvent[] {
  const naming = inForce.filter(isCircuitEvent).filter((event) => circuitIdsIn(event).some((id) => id === circuitId));
  if (!naming.some(({ type }) => type === 'circuit.renamed')) return naming;
  const applied = new Set(circuitLives(inForce).flatMap(({ events }) => events));
  return naming.filter((event) => event.type !== 'circuit.renamed' || applied.has(event));
}

/**
 * Says what to do about a rejection, and names the event that stands in the way if there is one. Of the account's
 * events, only those of the same plan, or the same circuit under any of its ids, are needed, with any that void or supersede them.
 */
export function remedyFor({ code, event }: Rejected, accountEvents: readonly BillingEvent[]): string {
  if (!isDated(event)) throw new RangeError(`${event.id} is a void or a clearing, and those are never rejected`);
  const isNewIdTaken = event.type === 'circuit.renamed' && code === 'circuit-in-service';
  const [circuitId, planId] = [isNewIdTaken ? event.newCircuitId : circuitIdOf(event), planIdOf(event)];
  const others = eventsInForce(accountEvents.filter(({ accountId }) => accountId === event.accountId)).filter(
    ({ id }) => id !== event.id,
  );
  const remedy = REMEDIES[code]({
    event,
    id: event.id,
    circuitId,
    circuit: circuitId === undefined ? 'the circuit' : `circuit ${circuitId}`,
    plan: planId === undefined ? 'the plan' : `plan ${planId}`,
    ofCircuit: eventsNaming(circuitId, others).sort(inOrder),
    ofPlan: others.filter((other) => planId !== undefined && planIdOf(other) === planId).sort(inOrder),
  });
  const isBilledAnyway = event.type === 'circuit.added' && code !== 'circuit-in-service';
  const meanwhile = isBilledAnyway ? ' Until then the circuit is in service, as if it had named no plan.' : '';
  return `${remedy.charAt(0).toUpperCase()}${remedy.slice(1)}${meanwhile}`;
}
