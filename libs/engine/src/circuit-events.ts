import { elementsOf, type EventOf } from '#contract';
import type { AccountAggregate } from './account.js';
import type { Circuit, CircuitTraits } from './circuit.js';
import { denialOf, deny } from './denial.js';
import { aboutCircuit } from './journal.js';
import { chargeMinimumPeriod } from './minimum-period-charge.js';
import { endPeriodsOfMissingUnits, startPeriodOfExtraUnits } from './minimum-period.js';
import { chargeNonrecurring } from './nonrecurring-charge.js';
import { clauseFor, runningPlan, waitsForNotice } from './plan-events.js';
import type { Plan } from './plan.js';
import type { Departure } from './rules.js';
import { shapeOf, unpairedUnits, type Shape } from './shape.js';

function circuitInService(account: AccountAggregate, circuitId: string): Circuit {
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

function planToJoin(account: AccountAggregate, circuit: Circuit, planId: string): Plan {
  const plan = runningPlan(account, planId);
  account.rulesOf(plan).checkJoin(account, plan, circuit);
  account.tariffs.services.checkOffer(account, circuit, 'plan');
  return plan;
}

/**
 * A circuit that is in service must be billed. So if its plan or offer is still denied on the day's last try, that
 * request is rejected and the circuit is added without it.
 */
export function addCircuit(account: AccountAggregate, event: EventOf<'circuit.added'>, isLastTry: boolean): void {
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

function depart(account: AccountAggregate, departure: Departure): void {
  const plan = account.planOf(departure.circuit);
  if (plan !== undefined) account.rulesOf(plan).departing?.(account, plan, departure);
}

function takeOutOfService(
  account: AccountAggregate,
  circuit: Circuit,
  event: EventOf<'circuit.disconnected' | 'circuit.upgraded'>,
): void {
  chargeMinimumPeriod(account, circuit, circuit.shape, event);
  depart(account, { circuit, how: 'disconnected', shape: circuit.shape, event });
  account.removeCircuit(circuit);
}

export function disconnectCircuit(account: AccountAggregate, event: EventOf<'circuit.disconnected'>): void {
  const circuit = circuitInService(account, event.circuitId);
  if (!waitsForNotice(account, account.planOf(circuit), event)) takeOutOfService(account, circuit, event);
}

export function upgradeCircuit(account: AccountAggregate, event: EventOf<'circuit.upgraded'>): void {
  const circuit = circuitInService(account, event.circuitId);
  const plan = account.planOf(circuit);
  const verdict = plan && account.rulesOf(plan).reviewUpgrade?.(account, plan, circuit, event);
  account.journal.upgradeReview(
    aboutCircuit(circuit),
    verdict ?? { clause: clauseFor(account, event), failed: ['eligible-plan'] },
  );
  takeOutOfService(account, circuit, event);
}

function changedShape(account: AccountAggregate, circuit: Circuit, { elements }: EventOf<'circuit.changed'>): Shape {
  const { service, tariff } = circuit.shape;
  const shape = shapeOf(service, elements);
  if (shape.tariff !== tariff) deny('wrong-tariff', `Circuit ${circuit.id} cannot take elements of another tariff`);
  const stranger = elements.find(({ element }) => !elementsOf(service).includes(element));
  if (stranger !== undefined) deny('element-not-offered', `${service} has no ${stranger.element}`);
  const plan = account.planOf(circuit);
  if (plan !== undefined) account.rulesOf(plan).checkChange?.(account, plan, shape);
  return shape;
}

export function changeCircuit(account: AccountAggregate, event: EventOf<'circuit.changed'>): void {
  const circuit = circuitInService(account, event.circuitId);
  const shape = changedShape(account, circuit, event);
  const missing = unpairedUnits(circuit.shape, shape);
  const extra = unpairedUnits(shape, circuit.shape);
  if (missing !== undefined) {
    chargeMinimumPeriod(account, circuit, missing, event);
    depart(account, { circuit, how: 'reduced', shape: missing, event });
  }
  account.reshapeCircuit(circuit, shape);
  endPeriodsOfMissingUnits(circuit);
  account.joinClaimant(circuit);
  if (extra === undefined) return;
  startPeriodOfExtraUnits(account, circuit, extra.units);
  chargeNonrecurring(account, circuit, extra, 'only the units that the change added');
}

/** Returns the plan that a circuit would move to, or nothing for month-to-month. It denies a move that cannot apply. */
export function checkMove(account: AccountAggregate, circuit: Circuit, planId: string | null): Plan | undefined {
  if (circuit.planId === planId) deny('already-there', `Circuit ${circuit.id} is already on ${planId ?? 'no plan'}`);
  const from = account.planOf(circuit);
  if (from !== undefined) account.rulesOf(from).checkMoveOff?.(account, from, circuit);
  return planId === null ? undefined : planToJoin(account, circuit, planId);
}

export function moveCircuit(account: AccountAggregate, event: EventOf<'circuit.moved'>): void {
  const circuit = circuitInService(account, event.circuitId);
  const to = checkMove(account, circuit, event.planId);
  depart(account, {
    circuit,
    how: to === undefined ? 'moved-off-plans' : 'moved-to-plan',
    shape: circuit.shape,
    event,
  });
  account.leave(circuit);
  if (to !== undefined) account.join(circuit, to);
}

export function renameCircuit(
  account: AccountAggregate,
  { circuitId, newCircuitId }: EventOf<'circuit.renamed'>,
): void {
  const circuit = circuitInService(account, circuitId);
  if (account.circuits.has(newCircuitId)) deny('circuit-in-service', `Circuit ${newCircuitId} is already in service`);
  account.renameCircuit(circuit, newCircuitId);
}

export function rearrangeCircuit(account: AccountAggregate, { circuitId, work }: EventOf<'circuit.rearranged'>): void {
  const circuit = circuitInService(account, circuitId);
  if (circuit.shape.tariff !== 'access-service')
    deny('wrong-tariff', `Only the Access Service tariff offers a ${work}`);
  chargeNonrecurring(account, circuit, shapeOf(circuit.shape.service, [{ element: work, quantity: 1 }]));
}
