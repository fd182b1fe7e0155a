import { earlierOf, laterOf } from '#calendar';
import type { BillingEvent, DetailsOf } from '#contract';
import { isPlayed, type DueEntry } from '#engine';
import { groupBy } from '#outlook';
import type { AccountFacts } from './facts.js';
import { horizonOf } from './far-future.js';
import type { Doubt } from './finding.js';
import { listed, type History } from './history.js';

interface Rejection {
  readonly entry: DueEntry;
  readonly event: BillingEvent;
  readonly code: string;
}

/** The fold stops at the horizon, since a mistyped year would otherwise have it bill decades. */
function comingRejections(history: History, facts: AccountFacts): Rejection[] {
  const [closed, horizon] = [facts.closedThrough ?? '', horizonOf(facts.today)];
  const dates = history.inForce
    .filter(isPlayed)
    .map(({ effectiveOn }) => effectiveOn)
    .filter((date) => date > closed && date <= horizon);
  if (dates.length === 0) return [];
  const fold = facts.closedFold ?? facts.engine.fold(history.events, facts.snapshotBefore?.(dates.reduce(earlierOf)));
  const rejections: Rejection[] = [];
  for (const { date, entries } of fold.through(dates.reduce(laterOf))) {
    for (const entry of date > closed ? entries : []) {
      if (entry.content.kind !== 'rejection') continue;
      const { eventId, code } = entry.content.details as DetailsOf<'rejection'>;
      const event = history.event(eventId);
      if (event !== undefined) rejections.push({ entry, event, code });
    }
  }
  return rejections;
}

/** A plan that is missing, or that turns circuits away, is one cause however many events it stops. */
function causeOf({ entry: { planId, circuitId }, event, code }: Rejection): string {
  if (code === 'unknown-plan' || (event.type === 'plan.enrolled' && code !== 'plan-exists'))
    return `no plan\t${planId ?? ''}`;
  if (code === 'unknown-circuit') return `${code}\t${circuitId ?? ''}`;
  if (code === 'no-such-charge') return `event\t${event.id}`;
  const isAboutPlan = code === 'plan-ended' || (circuitId !== null && code !== 'circuit-in-service');
  return isAboutPlan && planId !== null ? `${code}\t${planId}` : `event\t${event.id}`;
}

const REMEDIES: Partial<Record<string, string>> = {
  'unknown-plan': 'Send the plan.enrolled, or supersede the event with the right planId or date.',
  'unknown-circuit': 'Send the circuit.added, or supersede the event with the right circuitId or date.',
  'no-such-charge': 'Supersede the waiver with the date, kind, plan and circuit of the charge, or void it.',
  'circuit-in-service': 'Void the event if it is a repeat. Otherwise send the disconnect, or correct its circuitId.',
};

export function willBeRejected(history: History, facts: AccountFacts): Doubt[] {
  return [...groupBy(comingRejections(history, facts), causeOf)].flatMap(([cause, rejections]): Doubt[] => {
    const first = rejections.find(({ event }) => event.type === 'plan.enrolled') ?? rejections[0];
    if (first === undefined) return [];
    const { entry, event, code } = first;
    const others = rejections.filter((rejection) => rejection !== first).map((rejection) => rejection.event.id);
    const also = others.length === 0 ? '' : ` The same cause stops ${listed(others)}.`;
    const isBilledAnyway = event.type === 'circuit.added' && code !== 'circuit-in-service';
    return [
      {
        code: 'will-be-rejected',
        cause: [cause],
        eventIds: [event.id, ...others],
        message: `${event.id} will be rejected on ${entry.date}, as ${code}: ${entry.content.working}.${also}`,
        cost: isBilledAnyway
          ? 'The circuit will be billed all the same, but not on the terms that it asks for.'
          : 'The account will be billed as if it had not been sent.',
        remedy: REMEDIES[code] ?? `Supersede ${event.id} with an event that can apply, or void it.`,
      },
    ];
  });
}
