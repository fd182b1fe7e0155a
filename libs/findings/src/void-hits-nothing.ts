import { idsVoidedBy, type BillingEvent } from '#contract';
import { groupBy } from '#outlook';
import { circlesIn } from './doubtful-correction.js';
import type { Doubt } from './finding.js';
import { idsOf, listed, type History } from './history.js';

type Miss = Omit<Doubt, 'code'>;

const verbOf = (correction: BillingEvent): string => (correction.type === 'event.voided' ? 'voids' : 'supersedes');

function namesNoEvent(history: History, id: string, corrections: readonly BillingEvent[]): Miss | undefined {
  const standing = corrections.filter((event) => event.type === 'event.voided' || !history.isVoided(event));
  const [first] = standing;
  if (first === undefined) return undefined;
  return {
    cause: ['missing', id],
    eventIds: idsOf(standing),
    message: `${first.id} ${verbOf(first)} ${id}, but this account has no such event.`,
    cost: `The event that was meant is still billed, and any that arrives as ${id} will count as never sent.`,
    remedy:
      first.type === 'event.voided'
        ? 'Void the event that was meant, in its own account, and clear this finding.'
        : `Void the event that was meant, in its own account, and clear this finding. Or void ${first.id}, if it is in the wrong account.`,
  };
}

function namesAVoid(history: History, target: BillingEvent, corrections: readonly BillingEvent[]): Miss | undefined {
  const lost = history.event(idsVoidedBy(target)[0]);
  if (lost !== undefined && history.isSentAgain(lost)) return undefined;
  return {
    cause: ['void', target.id],
    eventIds: [...new Set(idsOf([...corrections, target]))],
    message: `${target.id} is a void, and a void cannot be undone, so ${listed(idsOf(corrections))} cannot withdraw it.`,
    cost: 'The event that it voided stays off the bill.',
    remedy: `Send ${lost?.id ?? 'that event'} again under a new id, or clear this finding.`,
  };
}

/** Only the corrections that name the event before it has arrived, or the event itself, can have lost it by mistake. */
function losesAnEvent(history: History, target: BillingEvent, corrections: readonly BillingEvent[]): Miss | undefined {
  const [first] = corrections;
  const isMeant = corrections.some((correction) => history.arrivedBefore(target, correction));
  if (first === undefined || isMeant || history.isSentAgain(target)) return undefined;
  const isItself = first === target;
  return {
    cause: [isItself ? 'itself' : 'swallowed', target.id],
    eventIds: [...new Set(idsOf([...corrections, target]))],
    message: isItself
      ? `${target.id} supersedes itself, so it counts as never sent.`
      : `${first.id} ${verbOf(first)} ${target.id}, but arrived before it. So ${target.id} counts as never sent.`,
    cost: `What ${target.id} orders is not billed, and an event that was meant instead still is.`,
    remedy: `Send ${target.id} again under a new id, and void any event that was meant. If it is rightly void, clear this finding.`,
  };
}

export function voidsThatHitNothing(history: History, correctedHolds?: ReadonlySet<string>): Doubt[] {
  // In a circle one event always names a later one, but the circle is the cause, and has its own finding.
  const circling = new Set(idsOf(circlesIn(history).flat()));
  const aims = history.corrections.flatMap((event) => [...new Set(idsVoidedBy(event))].map((id) => ({ id, event })));
  return [...groupBy(aims, ({ id }) => id)].flatMap(([id, group]): Doubt[] => {
    if (circling.has(id) || correctedHolds?.has(id)) return [];
    const corrections = group.map(({ event }) => event);
    const target = history.event(id);
    const miss =
      target === undefined
        ? namesNoEvent(history, id, corrections)
        : (target.type === 'event.voided' ? namesAVoid : losesAnEvent)(history, target, corrections);
    return miss === undefined ? [] : [{ code: 'void-hits-nothing', ...miss }];
  });
}
