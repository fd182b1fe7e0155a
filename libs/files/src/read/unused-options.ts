import { EVERY_ACCOUNT, type BillingEvent, type Problem } from '#contract';
import { RATE_OPTIONS } from './csv-events.js';
import { hint, type ReadingOptions } from './options.js';
import type { LocatedEvent } from './read-events.js';
import { Tidier } from './tidy.js';

/** Whether the event holds what a parameter says of one of its fields, in any spelling that a file may use. */
export function agreesWith(event: BillingEvent, field: string, text: string, options: ReadingOptions = {}): boolean {
  const said = new Tidier(options).tidy({ type: event.type, [field]: text }).value as Record<string, unknown>;
  const held: Record<string, unknown> = { ...(event.type === 'rates.published' && { cause: 'company' }), ...event };
  return held[field] === said[field];
}

/**
 * Finds the options for rate tables that had no effect. One is a contradiction if no table used it and an event says
 * otherwise: recording that event would do what the sender asked not to do, such as reprice every account.
 */
export function unusedOptions(
  events: readonly LocatedEvent[],
  options: ReadingOptions,
): { warnings: Problem[]; contradictions: Problem[] } {
  const warnings: Problem[] = [];
  const contradictions: Problem[] = [];
  for (const [name, option] of Object.entries(RATE_OPTIONS)) {
    const text = options[option];
    if (text === undefined) continue;
    const field = hint(option);
    const isUsed = events.some(({ isRateTable }) => isRateTable);
    const other = events.find(
      ({ event, isRateTable }) =>
        !isRateTable &&
        (event.type === 'rates.published' || (name === 'accountId' && event.accountId === EVERY_ACCOUNT)) &&
        !agreesWith(event, name, text, options),
    );
    if (other) {
      const message = `is only for rate tables in CSV, and this event's own ${name} is not ${JSON.stringify(text)}`;
      (isUsed ? warnings : contradictions).push({ where: other.where, eventId: other.event.id, field, message });
    } else if (!isUsed) warnings.push({ field, message: 'had no effect, since it is only for rate tables in CSV' });
  }
  return { warnings, contradictions };
}
