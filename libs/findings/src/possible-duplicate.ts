import type { DatedEvent } from '#contract';
import { groupBy } from '#outlook';
import type { Doubt } from './finding.js';
import { contentOf, idsOf, listed } from './history.js';

/** Each of these brings its charge or credit again when it is repeated. A repeat of any other is rejected, or idle. */
const REPEATABLE: ReadonlySet<string> = new Set(['circuit.rearranged', 'adjustment.posted', 'charge.waived']);

export function possibleDuplicates(inForce: readonly DatedEvent[]): Doubt[] {
  const repeatable = inForce.filter(({ type }) => REPEATABLE.has(type));
  return [...groupBy(repeatable, contentOf).values()].flatMap((events): Doubt[] => {
    const [first, second] = events;
    if (first === undefined || second === undefined) return [];
    const ids = idsOf(events);
    return [
      {
        code: 'possible-duplicate',
        cause: ids.toSorted(),
        eventIds: ids,
        message: `${listed(ids)} are the same ${first.type} of ${first.effectiveOn}, under different ids.`,
        cost:
          first.type === 'charge.waived'
            ? `Its share is credited ${ids.length} times, up to the whole charge.`
            : `Its charge or credit counts ${ids.length} times.`,
        remedy: `If it happened only once, void ${listed(ids.slice(1))}. A retry must keep its id.`,
      },
    ];
  });
}
