import { MANUAL_CLAUSE } from './entries.js';
import type { BillingEvent } from './events.js';
import { sameContent } from './validate.js';

/**
 * What an event's optional fields mean when they are left out. The schema does not fill these in, because that would
 * change what is stored and hashed. It does fill in the others, such as `quantity` and `cause`.
 */
function unwrittenDefaults(event: BillingEvent): object {
  if (event.type === 'circuit.added')
    return { planId: null, establishedOn: event.effectiveOn, ds1Equivalents: 0, billing: 'monthly' };
  if (event.type === 'circuit.upgraded') {
    const unproven = { sameLocations: false, sameCarrier: false, orderedTogether: false, longestTermOffered: false };
    return { ...unproven, ds3Equivalents: 0 };
  }
  if (event.type === 'plan.enrolled') return { termStart: event.effectiveOn, states: [], acnas: [] };
  if (event.type === 'commitment.changed') return { addAcnas: [] };
  if (event.type === 'adjustment.posted') return { planId: null, circuitId: null, clause: MANUAL_CLAUSE };
  if (event.type === 'charge.waived') return { planId: null, circuitId: null };
  if (event.type === 'account.described') return { address: [] };
  return event.type === 'plan.renewed' ? { cTiscMonths: 0 } : {};
}

function speltOut(event: BillingEvent): object {
  const given = Object.entries<unknown>(event).filter(([, value]) => value !== undefined);
  return { meta: {}, ...unwrittenDefaults(event), ...Object.fromEntries(given) };
}

/** Whether one event is a retry of another: they differ at most in the order of keys and in defaults that one spells out. */
export const isSameEvent = (a: BillingEvent, b: BillingEvent): boolean => sameContent(speltOut(a), speltOut(b));
