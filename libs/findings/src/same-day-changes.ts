import type { DatedEvent } from '#contract';
import { groupBy } from '#outlook';
import type { Doubt } from './finding.js';
import { circuitIdOf, contentOf, idsOf, listed, newIdOf, subjectOf } from './history.js';

const code = 'same-day-changes';

/** What an event sets, if a second one of its type on that day would compete with it. */
function outcomeOf(event: DatedEvent): string | undefined {
  if (event.type === 'commitment.changed') return `${event.commitment}`;
  if (event.type === 'circuit.changed') {
    return event.elements
      .map((element) => contentOf({ ...event, elements: [element] }))
      .sort()
      .join();
  }
  const competes = ['circuit.added', 'circuit.renamed', 'circuit.moved', 'term.increased', 'plan.renewed'].includes(
    event.type,
  );
  return competes ? contentOf(event) : undefined;
}

/** A day's events are applied by type, so only those of one type are left to the order of their ids. */
function decidedByIds(subject: string, date: string, ofDay: readonly DatedEvent[]): Doubt[] {
  return [...groupBy(ofDay, ({ type }) => type)].flatMap(([type, events]): Doubt[] => {
    if (events.length < 2 || new Set(events.map(outcomeOf)).size < 2) return [];
    const ids = idsOf(events).sort();
    return [
      {
        code,
        cause: ['order', ...ids],
        eventIds: ids,
        message:
          `${listed(ids)} are different ${type} events for ${subject} on ${date}. ` +
          'They apply in that order, only because their ids sort so as text.',
        cost: 'The wrong one may hold from that day, and a step between them may be charged.',
        remedy: 'Void all but the one that should hold.',
      },
    ];
  });
}

const isAdd = ({ type }: DatedEvent): boolean => type === 'circuit.added';
const isRemoval = ({ type }: DatedEvent): boolean => type === 'circuit.disconnected' || type === 'circuit.upgraded';

function heldByTwo(
  subject: string,
  date: string,
  ofDay: readonly DatedEvent[],
  renamedTo: readonly DatedEvent[],
): Doubt[] {
  const ids = idsOf(ofDay.filter((event) => event.type.startsWith('circuit.') && !isAdd(event) && !isRemoval(event)));
  if (ids.length === 0) return [];
  return [
    {
      code,
      cause: ['reused', subject, date],
      eventIds: [...ids, ...idsOf(ofDay.filter((event) => isAdd(event) || isRemoval(event))), ...idsOf(renamedTo)],
      message:
        `On ${date}, ${subject} leaves service and its id is ${renamedTo.length > 0 ? 'given to another' : 'added again'}. ` +
        `${listed(ids)} of that day will land on the old circuit.`,
      cost: 'The new circuit may be billed on the wrong plan or elements, and the old one charged for the change.',
      remedy:
        `If the new circuit was meant, void ${listed(ids)} and supersede its ` +
        'circuit.added with the right plan and elements, or use a later date.',
    },
  ];
}

/** `renamings` are those that give the subject's id to a circuit. */
function doubtsAbout(events: readonly DatedEvent[], renamings: readonly DatedEvent[]): Doubt[] {
  const subject = events[0] && subjectOf(events[0]);
  if (subject === undefined) return [];
  const days = [...groupBy([...new Set([...events, ...renamings])], ({ effectiveOn }) => effectiveOn)].sort(
    ([a], [b]) => (a < b ? -1 : 1),
  );
  let isInService = false;
  return days.flatMap(([date, all]) => {
    const ofDay = all.filter((event) => subjectOf(event) === subject);
    const renamedTo = all.filter((event) => subjectOf(event) !== subject);
    const [isAdded, isRemoved] = [ofDay.some(isAdd) || renamedTo.length > 0, ofDay.some(isRemoval)];
    const isRenamed = ofDay.some(({ type }) => type === 'circuit.renamed');
    const isReused = isInService && isAdded && isRemoved;
    isInService = isRemoved || isRenamed ? isInService && isAdded : isInService || isAdded;
    return [...decidedByIds(subject, date, ofDay), ...(isReused ? heldByTwo(subject, date, ofDay, renamedTo) : [])];
  });
}

/** Most circuits have one event on a day at most, and are passed over without a list being made for each. */
function circuitsTwiceOnADay(inForce: readonly DatedEvent[]): Set<string> {
  const twice = new Set<string>();
  for (const ofDay of groupBy(inForce, ({ effectiveOn }) => effectiveOn).values()) {
    const seen = new Set<string>();
    for (const event of ofDay) {
      const circuitId = circuitIdOf(event);
      if (circuitId !== undefined) (seen.has(circuitId) ? twice : seen).add(circuitId);
    }
  }
  return twice;
}

export function sameDayChanges(inForce: readonly DatedEvent[]): Doubt[] {
  const twice = circuitsTwiceOnADay(inForce);
  const candidates = inForce.filter((event) => {
    const circuitId = circuitIdOf(event);
    return circuitId === undefined || twice.has(circuitId);
  });
  const renamingsTo = groupBy(
    inForce.filter(({ type }) => type === 'circuit.renamed'),
    (event) => `circuit ${newIdOf(event) ?? ''}`,
  );
  return [...groupBy(candidates, subjectOf)].flatMap(([subject, events]) =>
    doubtsAbout(events, renamingsTo.get(subject ?? '') ?? []),
  );
}
