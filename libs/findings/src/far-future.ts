import { addYears, type PlainDate } from '#calendar';
import type { DatedEvent } from '#contract';
import { groupBy } from '#outlook';
import type { Doubt } from './finding.js';
import { idsOf, listed } from './history.js';

/** The last day that is not far in the future. */
export const horizonOf = (today: PlainDate): PlainDate => addYears(today, 1);

export function farFuture(inForce: readonly DatedEvent[], today: PlainDate): Doubt[] {
  const horizon = horizonOf(today);
  const far = inForce.filter(({ effectiveOn }) => effectiveOn > horizon);
  return [...groupBy(far, ({ effectiveOn }) => effectiveOn)].map(([date, events]) => {
    const ids = idsOf(events);
    return {
      code: 'far-future',
      cause: [date],
      eventIds: ids,
      message: `${listed(ids)} ${ids.length === 1 ? 'is' : 'are'} dated ${date}, more than a year ahead.`,
      cost: 'Until that day the account is billed as if nothing had been sent.',
      remedy: `If the year is mistyped, supersede ${listed(ids)} with the right date.`,
    };
  });
}
