import { isUtf8 } from 'node:buffer';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LIMITS, type BillingEvent, type Problem, type Validated } from '#contract';
import { readEvent } from '#files';
import type { IncomingMessage } from '#kafka';
import type { WorkerOptions } from './options.js';

/** After this many messages the event loop gets a turn, so that an answer from the database does not lie waiting. */
const MESSAGES_PER_TURN = 100;

export interface ReadMessages {
  readonly valid: readonly { readonly event: BillingEvent; readonly message: IncomingMessage }[];
  readonly invalid: ReadonlyMap<IncomingMessage, Problem[]>;
}

/** Reads the one event in a message. It may be a plain event, or a CloudEvent in structured or binary mode. */
function readMessage(
  { value, headers, unreadable }: IncomingMessage,
  options: Parameters<typeof readEvent>[1],
): Validated {
  if (unreadable !== undefined) return { problems: [{ message: unreadable }] };
  if (value === null) return { problems: [{ message: 'has no value (a tombstone)' }] };
  if (value.length > LIMITS.eventBytes) {
    return { problems: [{ message: `is ${value.length} bytes long; the limit is ${LIMITS.eventBytes}` }] };
  }
  if (!headers.ce_specversion || headers['content-type']?.toString().startsWith('application/cloudevents')) {
    return readEvent({ bytes: value }, options);
  }
  const garbled = Object.entries(headers).find(([name, bytes]) => name.startsWith('ce_') && !isUtf8(bytes));
  if (garbled) return { problems: [{ field: garbled[0], message: 'is not valid UTF-8' }] };
  return readEvent({ bytes: value, attribute: (name) => headers[`ce_${name}`]?.toString() }, options);
}

/** Parses and validates the messages of the events topic. It reads one list while the one before it is being stored. */
export class EventReader {
  private readonly begun = new WeakMap<readonly IncomingMessage[], Promise<ReadMessages>>();

  constructor(private readonly options: Pick<WorkerOptions, 'logger' | 'timeZone'>) {}

  async read(messages: readonly IncomingMessage[], upcoming?: readonly IncomingMessage[]): Promise<ReadMessages> {
    const reading = this.begun.get(messages) ?? this.readAll(messages);
    this.begun.delete(messages);
    const read = await reading;
    if (upcoming && !this.begun.has(upcoming)) {
      const ahead = this.readAll(upcoming);
      // A failure is thrown to whoever asks for these messages, and nobody may.
      ahead.catch(() => undefined);
      this.begun.set(upcoming, ahead);
    }
    return read;
  }

  private async readAll(messages: readonly IncomingMessage[]): Promise<ReadMessages> {
    const { logger, timeZone } = this.options;
    const valid: ReadMessages['valid'][number][] = [];
    const invalid = new Map<IncomingMessage, Problem[]>();
    const readOne = (message: IncomingMessage): void => {
      const { partition, offset } = message;
      const warn = (note: string): void => logger.warn({ partition, offset, note }, 'Interpreted a value');
      const { event, problems } = readMessage(message, { timeZone, warn });
      if (event) valid.push({ event, message });
      else invalid.set(message, problems);
    };
    for (let start = 0; start < messages.length; start += MESSAGES_PER_TURN) {
      if (start > 0) await nextTurn();
      messages.slice(start, start + MESSAGES_PER_TURN).forEach(readOne);
    }
    return { valid, invalid };
  }
}
