import { isDated, type BillingEvent } from '#contract';
import { groupBy } from '#outlook';
import type { Doubt } from './finding.js';
import { idsOf, listed, subjectOf, type History } from './history.js';

const code = 'doubtful-correction';

/** Finds the events that supersede one another in a ring. An event that names itself is another code's matter. */
export function circlesIn(history: History): BillingEvent[][] {
  const seen = new Set<BillingEvent>();
  return history.corrections.flatMap((start) => {
    const path: BillingEvent[] = [];
    let event: BillingEvent | undefined = start;
    for (; event !== undefined && !seen.has(event); event = history.event(event.supersedes)) {
      seen.add(event);
      path.push(event);
    }
    const at = event === undefined ? -1 : path.indexOf(event);
    return at < 0 || at === path.length - 1 ? [] : [path.slice(at)];
  });
}

/** Maps an event's id to those that supersede it and still count: each is in force, or so is a replacement of it. */
function replacementsIn(
  history: History,
  circling: ReadonlySet<BillingEvent>,
): Map<string | undefined, BillingEvent[]> {
  const counting = new Set(history.corrections.filter((event) => isDated(event) && !history.isVoided(event)));
  for (const event of counting) {
    const earlier = history.event(event.supersedes);
    if (earlier !== undefined && earlier.supersedes !== earlier.id && !circling.has(earlier)) counting.add(earlier);
  }
  const replacements = history.corrections.filter((event) => counting.has(event));
  return groupBy(replacements, ({ supersedes }) => supersedes);
}

function inACircle(circle: readonly BillingEvent[]): Doubt {
  const ids = idsOf(circle).sort();
  return {
    code,
    cause: ['circle', ...ids],
    eventIds: ids,
    message: `${listed(ids)} supersede one another in a circle, so all count as never sent.`,
    cost: 'What they order is not billed.',
    remedy: 'Send the right one again under a new id.',
  };
}

function replacedTwice(id: string, replacements: readonly BillingEvent[]): Doubt {
  const ids = idsOf(replacements);
  return {
    code,
    cause: ['twice', id, ...ids.toSorted()],
    eventIds: [...ids, id],
    message: `${listed(ids)} each supersede ${id}, and none replaces the other.`,
    cost: 'All of them apply, so one order may be billed more than once.',
    remedy: 'Void all but the right one. A second correction must supersede the first, and not the original.',
  };
}

function voidOfReplaced(correction: BillingEvent, id: string, replacement: BillingEvent): Doubt {
  return {
    code,
    cause: ['replaced', id],
    eventIds: [correction.id, id, replacement.id],
    message: `${correction.id} voids ${id}, which ${replacement.id} had already replaced.`,
    cost: 'The void changes nothing, and the replacement is still billed.',
    remedy: `To withdraw the order, void the event that now stands for ${id}. Otherwise clear this finding.`,
  };
}

const described = (event: BillingEvent): string => `${event.id} (${event.type}, ${subjectOf(event) ?? 'the account'})`;

function ofAnotherSubject(history: History, correction: BillingEvent): Doubt[] {
  const target = history.event(correction.supersedes);
  if (target === undefined || !isDated(target) || correction.type === 'event.voided') return [];
  if (target.type === correction.type || subjectOf(target) === subjectOf(correction)) return [];
  if (history.isSentAgain(target)) return [];
  return [
    {
      code,
      cause: ['unrelated', target.id],
      eventIds: [correction.id, target.id],
      message: `${described(correction)} supersedes ${described(target)}, which is about something else.`,
      cost: `What ${target.id} orders is off the bill, and the event that was meant still applies.`,
      remedy: `Send ${target.id} again under a new id, and void the event that was meant.`,
    },
  ];
}

export function doubtfulCorrections(history: History): Doubt[] {
  const circles = circlesIn(history);
  const replacements = replacementsIn(history, new Set(circles.flat()));
  const isBack = (event: BillingEvent): boolean => replacements.has(event.id) || history.isSentAgain(event);
  return [
    ...circles.filter((circle) => !circle.some(isBack)).map(inACircle),
    ...[...replacements].flatMap(([id, events]) =>
      id !== undefined && events.length > 1 && history.event(id) !== undefined ? [replacedTwice(id, events)] : [],
    ),
    ...history.corrections.flatMap((correction) => {
      if (correction.type !== 'event.voided') return ofAnotherSubject(history, correction);
      const [replacement] = replacements.get(correction.eventId) ?? [];
      if (replacement === undefined || !history.arrivedBefore(replacement, correction)) return [];
      return [voidOfReplaced(correction, correction.eventId, replacement)];
    }),
  ];
}
