import { elementsOf, type EventOf } from '#contract';
import type { Account } from './account.js';
import type { Circuit, CircuitTraits } from './circuit.js';
import { denialOf, deny } from './denial.js';
import { aboutCircuit } from './journal.js';
import { chargeMinimumPeriod } from './minimum-period.js';
import { chargeNonrecurring } from './nonrecurring-charge.js';
import { clauseFor, runningPlan, waitsForNotice } from './plan-events.js';
import type { Departure, Plan } from './plan.js';
import { shapeOf, unpairedUnits, type Shape } from './shape.js';

function circuitInService(account: Account, circuitId: string): Circuit {
  return account.circuits.get(circuitId) ?? deny('unknown-circuit', `Circuit ${circuitId} is not in service`);
}

function traitsOf({
  service,
  ds1Equivalents,
  sharedWith,
  billing,
}: EventOf<'circuit.added'>): CircuitTraits | undefined {
  const traits = {
    ...(service === 'fiberconnect' && ds1Equivalents !== undefined && { ds1Equivalents }),
    ...(service.startsWith('switched-') && sharedWith !== undefined && { sharedWith }),
    ...(billing === 'daily' && { isBilledDaily: true }),
  };
  return Object.keys(traits).length > 0 ? traits : undefined;
}

function planToJoin(account: Account, circuit: Circuit, planId: string): Plan {
  const plan = runningPlan(account, planId);
  account.rulesOf(plan).checkJoin(account, plan, circuit);
  account.tariffs.services.checkOffer(account, circuit, 'plan');
  return plan;
}

/** A live circuit is never dropped: on the last try, what it asked for is denied and it is billed without it. */
export function addCircuit(account: Account, event: EventOf<'circuit.added'>, isLastTry: boolean): void {
  if (account.circuits.has(event.circuitId))
    deny('circuit-in-service', `Circuit ${event.circuitId} is already in service`);
  const circuit: Circuit = {
    id: event.circuitId,
    eventId: event.id,
    addedOn: account.today,
    establishedOn: event.establishedOn ?? account.today,
    shape: shapeOf(event.service, event.elements),
    planId: null,
    acna: event.acna,
    minimumPeriod: undefined,
    traits: traitsOf(event),
  };
  const planId = event.planId ?? null;
  let plan: Plan | undefined;
  const denial = denialOf(() => {
    if (planId === null) account.tariffs.services.checkOffer(account, circuit, 'month-to-month');
    else plan = planToJoin(account, circuit, planId);
  });
  if (denial !== undefined && !isLastTry) throw denial;
  if (denial !== undefined)
    account.journal.reject({ planId, circuitId: circuit.id }, denial, clauseFor(account, event));

  account.addCircuit(circuit);
  account.changes.circuits.add(circuit);
  account.tariffs.services.added(account, circuit, event);
  if (plan === undefined) account.joinClaimant(circuit);
  else account.join(circuit, plan);
  if (circuit.establishedOn === account.today) chargeNonrecurring(account, circuit, circuit.shape);
}

function depart(account: Account, departure: Departure): void {
  const plan = account.planOf(departure.circuit);
  if (plan !== undefined) account.rulesOf(plan).departing?.(account, plan, departure);
}

function takeOutOfService(
  account: Account,
  circuit: Circuit,
  event: EventOf<'circuit.disconnected' | 'circuit.upgraded'>,
): void {
  chargeMinimumPeriod(account, circuit, circuit.shape, 'unrecoveredCost' in event ? event.unrecoveredCost : undefined);
  depart(account, { circuit, how: 'disconnected', shape: circuit.shape, event });
  account.removeCircuit(circuit);
}

export function disconnectCircuit(account: Account, event: EventOf<'circuit.disconnected'>): void {
  const circuit = circuitInService(account, event.circuitId);
  if (!waitsForNotice(account, account.planOf(circuit), event)) takeOutOfService(account, circuit, event);
}

export function upgradeCircuit(account: Account, event: EventOf<'circuit.upgraded'>): void {
  const circuit = circuitInService(account, event.circuitId);
  const plan = account.planOf(circuit);
  const verdict = plan && account.rulesOf(plan).reviewUpgrade?.(account, plan, circuit, event);
  account.journal.upgradeReview(
    aboutCircuit(circuit),
    verdict ?? { clause: clauseFor(account, event), failed: ['eligible-plan'] },
  );
  takeOutOfService(account, circuit, event);
}

function changedShape(account: Account, circuit: Circuit, { elements }: EventOf<'circuit.changed'>): Shape {
  const { service, tariff } = circuit.shape;
  const shape = shapeOf(service, elements);
  if (shape.tariff !== tariff) deny('wrong-tariff', `Circuit ${circuit.id} cannot take elements of another tariff`);
  const stranger = elements.find(({ element }) => !elementsOf(service).includes(element));
  if (stranger !== undefined) deny('element-not-offered', `${service} has no ${stranger.element}`);
  const plan = account.planOf(circuit);
  if (plan !== undefined) account.rulesOf(plan).checkChange?.(account, plan, shape);
  return shape;
}

export function changeCircuit(account: Account, event: EventOf<'circuit.changed'>): void {
  const circuit = circuitInService(account, event.circuitId);
  const shape = changedShape(account, circuit, event);
  const missing = unpairedUnits(circuit.shape, shape);
  const extra = unpairedUnits(shape, circuit.shape);
  if (missing !== undefined) {
    chargeMinimumPeriod(account, circuit, missing);
    depart(account, { circuit, how: 'reduced', shape: missing, event });
  }
  circuit.shape = shape;
  account.changes.circuits.add(circuit);
  account.joinClaimant(circuit);
  if (extra !== undefined) chargeNonrecurring(account, circuit, extra);
}

export function moveCircuit(account: Account, event: EventOf<'circuit.moved'>): void {
  const { circuitId, planId } = event;
  const circuit = circuitInService(account, circuitId);
  if (circuit.planId === planId) deny('already-there', `Circuit ${circuitId} is already on ${planId ?? 'no plan'}`);
  const from = account.planOf(circuit);
  if (from !== undefined) account.rulesOf(from).checkMoveOff?.(account, from, circuit);
  const to = planId === null ? undefined : planToJoin(account, circuit, planId);
  depart(account, {
    circuit,
    how: to === undefined ? 'moved-off-plans' : 'moved-to-plan',
    shape: circuit.shape,
    event,
  });
  account.leave(circuit);
  if (to !== undefined) account.join(circuit, to);
}

export function rearrangeCircuit(account: Account, { circuitId, work }: EventOf<'circuit.rearranged'>): void {
  const circuit = circuitInService(account, circuitId);
  if (circuit.shape.tariff !== 'access-service')
    deny('wrong-tariff', `Only the Access Service tariff offers a ${work}`);
  chargeNonrecurring(account, circuit, shapeOf(circuit.shape.service, [{ element: work, quantity: 1 }]));
}
