import { bill } from '#plans';
import { sumAmounts } from '#money';
import { valid } from '../scenarios/scenario.js';
import { calculate } from '../support/calculator.js';

/** These helpers build events for rule tests. The plan is `p` by default, and ids follow the order written. */
const event = (type, effectiveOn, fields) => ({ type, effectiveOn, ...fields });
const ofPlan = (type) => (on, fields?) => event(type, on, { planId: 'p', ...fields });
const ofCircuit = (type) => (on, circuitId, fields?) => event(type, on, { circuitId, ...fields });

export const enroll = (on, plan, termYears, fields?) => ofPlan('plan.enrolled')(on, { plan, termYears, ...fields });
export const commit = (on, commitment, fields?) => ofPlan('commitment.changed')(on, { commitment, ...fields });
export const lengthen = (on, termYears, fields?) => ofPlan('term.increased')(on, { termYears, ...fields });
export const renew = (on, termYears, fields?) => ofPlan('plan.renewed')(on, { termYears, ...fields });
export const extend = ofPlan('plan.extended');
export const cancel = ofPlan('plan.cancelled');
export const noticeReceived = (on, receivedOn, fields?) => ofPlan('notice.received')(on, { receivedOn, ...fields });
export const publish = (on, rows, fields?) => event('rates.published', on, { rates: [rows].flat(), ...fields });
export const choose = (on, ...readings) => event('readings.chosen', on, { readings });
export const voidEvent = (eventId, fields?) => ({ type: 'event.voided', eventId, ...fields });

/** A new circuit on plan `p`. */
export const add = (on, circuitId, service, elements, fields?) =>
  ofCircuit('circuit.added')(on, circuitId, { service, elements: [elements].flat(), planId: 'p', ...fields });
/** A circuit on plan `p` that is already installed, so that it pays no nonrecurring charge. */
export const existing = (on, circuitId, service, elements, fields?) =>
  add(on, circuitId, service, elements, { establishedOn: '1999-01-01', ...fields });
export const disconnect = ofCircuit('circuit.disconnected');
export const upgrade = ofCircuit('circuit.upgraded');
export const change = (on, circuitId, elements, fields?) =>
  ofCircuit('circuit.changed')(on, circuitId, { elements: [elements].flat(), ...fields });
export const move = (on, circuitId, planId, fields?) =>
  ofCircuit('circuit.moved')(on, circuitId, { planId, ...fields });
export const rename = (on, circuitId, newCircuitId, fields?) =>
  ofCircuit('circuit.renamed')(on, circuitId, { newCircuitId, ...fields });
export const adjust = (on, amount, fields?) =>
  event('adjustment.posted', on, { amount, reason: 'goodwill', note: 'Agreed', ...fields });
export const waive = (on, kind, fields?) =>
  event('charge.waived', on, { kind, reason: 'dispute', note: 'Agreed', ...fields });
export const describeAccount = (on, name, fields?) => event('account.described', on, { name, ...fields });
export const rearrange = (on, circuitId, work) => ofCircuit('circuit.rearranged')(on, circuitId, { work });

export const sal = (quantity = 1, keys?) => ({ element: 'sal', state: 'OR', cdl: 'secondary', quantity, ...keys });

export const toEvents = (events) =>
  events.flat(Infinity).map((each, at) => valid({ id: `e${String(at).padStart(4, '0')}`, accountId: 'acme', ...each }));

/** Bills the events, checks every working line on the calculator, and offers views of the ledger to assert on whole. */
export function billed(through, ...events) {
  const entries = [...bill(toEvents(events), through)];
  const misworked = entries.filter(({ amount, working }) => amount !== null && calculate(working) !== amount);
  expect(misworked).toEqual([]);
  const of = (kind, where = {}) =>
    entries.filter(
      (entry) => entry.kind === kind && Object.entries(where).every(([name, value]) => entry[name] === value),
    );
  return {
    entries,
    of,
    /** `[date, amount]` of each entry of a kind. */
    amounts: (kind, where?) => of(kind, where).map(({ date, amount }) => [date, amount]),
    /** The recurring charges of one month, summed. */
    month: (period, where?) => sumAmounts(of('monthly-charge', { period, ...where }).map(({ amount }) => amount)),
    /** `[date, ...values]` from the details of each entry of a kind. */
    details: (kind, ...names) => of(kind).map(({ date, details }) => [date, ...names.map((name) => details[name])]),
    rejections: () => of('rejection').map(({ date, details }) => [date, details.code]),
  };
}
