import type { ArrivalList } from '#billing';

export function arrivalLines({ count, items }: ArrivalList): string[] {
  const lines = items.map(({ event, sender, recordedAt, voided }) => {
    const effect = event.type === 'event.voided' ? `of ${event.eventId}` : `on ${event.effectiveOn}`;
    return `${event.id}  ${event.type} ${effect}, from ${sender} at ${recordedAt}${voided ? ' (voided)' : ''}`;
  });
  return count > items.length ? [...lines, `and ${count - items.length} more`] : lines;
}
