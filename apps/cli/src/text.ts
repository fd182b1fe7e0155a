// This file words the results that more than one command prints.
import type { ArrivalList, FindingList, Incident } from '#billing';
import { PENALTY_KINDS } from '#contract';
import { printable, textTable } from '#files';
import { groupThousands } from '#money';
import type { Quote } from '#outlook';

/** A count with its noun, such as `1 entry` or `1,200 entries`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

export function arrivalLines({ count, items }: ArrivalList): string[] {
  const lines = items.map(({ event, sender, recordedAt, voided }) => {
    const effect =
      'effectiveOn' in event
        ? `on ${event.effectiveOn}`
        : `of ${event.type === 'event.voided' ? event.eventId : event.findingId}`;
    return `${event.id}  ${event.type} ${effect}, from ${sender} at ${recordedAt}${voided ? ' (voided)' : ''}`;
  });
  return count > items.length ? [...lines, `and ${count - items.length} more`] : lines;
}

/** Each incident is a paragraph, because its message is too long for a table. */
export function describeIncidents(incidents: readonly Incident[]): string {
  return incidents
    .map(({ id, kind, raisedAt, message }) => `Incident ${id}, ${kind}, since ${raisedAt}\n${printable(message)}\n`)
    .join('\n');
}

/** Each finding is a paragraph, because its message is too long for a table. */
export function describeFindings(
  { count, items }: FindingList,
  forMore = 'raise --limit, or name an --account',
): string {
  if (count === 0) return '';
  const paragraphs = items.map(
    ({ id, code, accountId, message }) => `${id}  ${code}, account ${printable(accountId)}\n  ${printable(message)}\n`,
  );
  const rest = count > items.length ? `and ${counted(count - items.length, 'other')}: ${forMore}\n` : '';
  return `${counted(count, 'finding')}\n${paragraphs.join('')}${rest}`;
}

/** Stands in for a net change that lacks some charges, since the sum of the rest would be taken for the whole. */
export const unknownNetChange = (unratedCharges: number): string =>
  `This leaves out ${counted(unratedCharges, 'charge')} with no rate. The net change is unknown until the rates are published.`;

function penaltyLines({ kinds, incomplete }: Quote): string[] {
  const unrated = incomplete?.unratedPenalties ?? 0;
  if (unrated > 0) return [`Penalties: unknown, with no rate for ${counted(unrated, 'penalty', 'penalties')}.\n`];
  const lines = kinds
    .filter(({ kind }) => PENALTY_KINDS.some((penalty) => penalty === kind))
    .map(
      ({ kind, amount }) =>
        `${kind.charAt(0).toUpperCase()}${kind.slice(1).replaceAll('-', ' ')}: ${groupThousands(amount)}\n`,
    );
  return lines.length === 0 ? [] : [lines.join('')];
}

/** The entries that a quote or a replay would add and remove, and their totals by kind. */
export function changesAsText(quote: Quote): string {
  const { through, total, incomplete, kinds, entries } = quote;
  if (kinds.length === 0) return `No entry differs through ${through}.`;
  const changes = entries.map(({ change, accountId, date, kind, planId, circuitId, amount, working }) => [
    change,
    accountId,
    date,
    kind,
    planId,
    circuitId,
    amount && groupThousands(amount),
    working,
  ]);
  const totals = kinds.map(({ kind, added, removed, amount }) => [
    kind,
    `${added}`,
    `${removed}`,
    kind === 'unrated' ? null : groupThousands(amount),
  ]);
  const unratedRemoved = incomplete ? 0 : (kinds.find(({ kind }) => kind === 'unrated')?.removed ?? 0);
  const unlisted = kinds.reduce((sum, { added, removed }) => sum + added + removed, -entries.length);
  return [
    ...penaltyLines(quote),
    textTable(['change', 'account', 'date', 'kind', 'plan', 'circuit', 'amount', 'working'], changes, {
      alignRight: ['amount'],
    }),
    ...(unlisted > 0 ? [`${counted(unlisted, 'more change')} not listed; raise --limit to see them.\n`] : []),
    textTable(['kind', 'added', 'removed', 'amount'], totals, { alignRight: ['added', 'removed', 'amount'] }),
    ...(unratedRemoved > 0
      ? [`This removes ${counted(unratedRemoved, 'charge')} with no rate, for which nothing is taken off.`]
      : []),
    incomplete
      ? unknownNetChange(incomplete.unratedCharges)
      : `Net change through ${through}: ${groupThousands(total)}.`,
  ].join('\n');
}

export function postedAsText({ entries, rejections }: { entries: number; rejections: number }): string[] {
  const others = entries - rejections;
  return [
    ...(others > 0 ? [`Posted ${counted(others, 'entry', 'entries')} for days already closed.`] : []),
    ...(rejections > 0
      ? [`Rejected ${counted(rejections, 'event')} of days already closed; see "termledger work-list".`]
      : []),
  ];
}
