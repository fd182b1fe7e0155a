const effectiveOn = '2024-01-01';
const termination = { element: 'channel-termination', zone: 1 };
const added = { type: 'circuit.added', circuitId: 'c', service: 'ds1', elements: [termination] };
const video = { ...added, service: 'broadcast-video' };
const fiber = { type: 'circuit.added', circuitId: 'c', service: 'fiberconnect' };
const upgraded = { type: 'circuit.upgraded', circuitId: 'c', to: 'ds3' };
const enrolled = { type: 'plan.enrolled', planId: 'p', plan: 'ds3-tvp', termYears: 3, commitment: 10 };
const changed = { type: 'commitment.changed', planId: 'p', commitment: 12 };
const renewed = { type: 'plan.renewed', planId: 'p', termYears: 5 };
const published = { type: 'rates.published', rates: [{ plan: 'month-to-month', monthly: '1.00' }] };
const adjusted = { type: 'adjustment.posted', amount: '-5.00', reason: 'other', note: 'n' };
const waived = { type: 'charge.waived', kind: 'monthly-charge', reason: 'other', note: 'n' };
const described = { type: 'account.described', name: 'Acme' };

/** A name, an event, and the same event with one more field. */
const pairs = (id: string, cases: [object, object][]) =>
  cases.map(([fields, more], at): [string, any, any] => {
    const event = { id: `${id}-${at}`, accountId: 'a', effectiveOn, ...fields };
    return [JSON.stringify(more), event, { ...event, ...more }];
  });

export const RETRIES = pairs('retry', [
  [added, { billing: 'monthly' }],
  [added, { planId: null }],
  [added, { establishedOn: effectiveOn }],
  [added, { elements: [{ ...termination, quantity: 1 }] }],
  [added, { meta: {} }],
  [{ ...added, meta: { order: '12345678901234567890' } }, { ds1Equivalents: 0 }],
  [fiber, { elements: [] }],
  [upgraded, { sameLocations: false, sameCarrier: false, orderedTogether: false, longestTermOffered: false }],
  [upgraded, { ds3Equivalents: 0 }],
  [enrolled, { termStart: effectiveOn }],
  [enrolled, { states: [], acnas: [] }],
  [changed, { addAcnas: [] }],
  [renewed, { cTiscMonths: 0 }],
  [published, { cause: 'company' }],
  [adjusted, { clause: 'manual', planId: null, circuitId: null }],
  [waived, { percent: 100, planId: null, circuitId: null }],
  [described, { paymentDays: 30, address: [] }],
]);

export const CHANGED_RETRIES = pairs('change', [
  [video, { billing: 'daily' }],
  [added, { establishedOn: '2023-12-31' }],
  [added, { minimumPeriodMonths: 0 }],
  [added, { meta: { order: 1 } }],
  [upgraded, { sameLocations: true }],
  [upgraded, { noticeOn: effectiveOn }],
  [renewed, { states: [] }],
  [published, { cause: 'fcc' }],
  [waived, { percent: 99 }],
  [described, { paymentDays: 0 }],
]);
