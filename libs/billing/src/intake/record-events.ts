import { Inject } from '@nestjs/common';
import { Command, CommandHandler, EventBus, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal, type BillingEvent, type Problem } from '#contract';
import { advanceOffset, appendEvents, Database, type KeyRole, type OffsetMove, type Session } from '#store';
import { EventsRecorded } from '../shared/notifications.js';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';
import { reviseToRecord } from './revise-tables.js';
import { objectionsInLog, objectionTo, type Objection, type Placed } from './sending-rights.js';
import { findUnstorable } from './unstorable-events.js';

export interface SentEvent {
  readonly event: BillingEvent;
  readonly where?: string;
  readonly isRateTable?: boolean;
}

export interface IntakeOptions {
  readonly sender: string;
  /** Decides which events the sender may send. Default: admin. */
  readonly role?: KeyRole;
  readonly onConflict: 'refuse-all' | 'skip';
  /** The offsets of a topic that the events came from. They are stored in the same transaction. */
  readonly span?: OffsetMove;
}

export interface IntakeReport {
  readonly accepted: number;
  readonly duplicates: number;
  /** Names each rate table that is a duplicate and not in force. It is left out if there is none. */
  readonly warnings?: string[];
  /** How many wait outside the log for a person. It is missing when holds are off. */
  readonly held?: number;
  /** The events that were skipped: in conflict with the log, forbidden to the sender's role, or unstorable. */
  readonly conflicts: { readonly index: number; readonly problem: Problem }[];
}

/**
 * Stores validated events in one transaction. If one conflicts or is forbidden, `refuse-all` throws a Refusal and
 * stores nothing.
 */
export class RecordEvents extends Command<IntakeReport> {
  constructor(
    readonly events: readonly SentEvent[],
    readonly options: IntakeOptions,
  ) {
    super();
  }
}

/** The objection to each event that has one, by the index of the event. */
type Objections = Map<number, Objection>;
type Counts = Omit<IntakeReport, 'conflicts'>;

class RollBack extends Error {}

function conflictOf({ id, accountId }: BillingEvent): Objection {
  const message = `account ${JSON.stringify(accountId)} already has an event ${JSON.stringify(id)} with other content`;
  return { reason: 'conflict', field: 'id', message };
}

function problemsOf(sent: readonly SentEvent[], objections: Objections): IntakeReport['conflicts'] {
  return sent.flatMap(({ event, where }, index) => {
    const objection = objections.get(index);
    if (!objection) return [];
    return [{ index, problem: { where, eventId: event.id, field: objection.field, message: objection.message } }];
  });
}

/** A refusal has one HTTP status, so it names only the events with the gravest reason. */
function refuseIfAsked({ events: sent, options }: RecordEvents, objections: Objections): void {
  if (options.onConflict === 'skip') return;
  for (const reason of ['forbidden', 'malformed', 'conflict'] as const) {
    const gravest = new Map([...objections].filter(([, objection]) => objection.reason === reason));
    if (gravest.size === 0) continue;
    const problems = problemsOf(sent, gravest).map(({ problem }) => problem);
    throw new Refusal(problems, reason);
  }
}

/** Finds the objections that can be made without reading the log. */
function firstObjections(command: RecordEvents): Objections {
  const objections: Objections = new Map();
  command.events.forEach(({ event }, index) => {
    const objection = objectionTo(event, command.options.role ?? 'admin');
    if (objection) objections.set(index, objection);
  });
  refuseIfAsked(command, objections);
  return objections;
}

/** Appends the events that have met no objection so far, and adds to `objections`. */
async function append(
  session: Session,
  command: RecordEvents,
  objections: Objections,
  holdDays?: number,
): Promise<Counts> {
  const { sender, role = 'admin' } = command.options;
  for (const [index, unstorable] of await findUnstorable(session, command.events)) {
    if (!objections.has(index)) objections.set(index, { reason: 'malformed', ...unstorable });
  }
  refuseIfAsked(command, objections);
  const isClear = ({ index }: Placed): boolean => !objections.has(index);
  const { events: revised, warnings } = await reviseToRecord(session, command.events);
  const placed = revised.map(({ event }, index) => ({ index, event })).filter(isClear);
  const events = placed.map(({ event }) => event);
  const { conflicts: places, ...counts } = await appendEvents(session, events, sender, holdDays);
  const conflicting = new Set(places);
  const logged = placed.filter((_, at) => !conflicting.has(at));
  const late = await objectionsInLog(session, logged, role);
  for (const [index, objection] of late) objections.set(index, objection);
  // A conflict may be with an event that is about to be rolled back, so the next attempt decides it afresh.
  if (late.size > 0 && command.options.onConflict === 'skip') throw new RollBack();
  for (const { index, event } of placed.filter((_, at) => conflicting.has(at)))
    objections.set(index, conflictOf(event));
  refuseIfAsked(command, objections);
  if (command.options.span) await advanceOffset(session, command.options.span);
  return warnings.length > 0 ? { ...counts, warnings } : counts;
}

/** Appends all the events or none, within the caller's transaction. */
export function appendOrRefuse(
  session: Session,
  events: readonly SentEvent[],
  options: Omit<IntakeOptions, 'onConflict'>,
  holdDays?: number,
): Promise<Counts> {
  const command = new RecordEvents(events, { ...options, onConflict: 'refuse-all' });
  return append(session, command, firstObjections(command), holdDays);
}

@CommandHandler(RecordEvents)
export class RecordEventsHandler implements ICommandHandler<RecordEvents> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(EventBus) private readonly eventBus: EventBus,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  async execute(command: RecordEvents): Promise<IntakeReport> {
    const objections = firstObjections(command);
    const counts = await this.store(command, objections);
    if (counts.accepted > 0) this.eventBus.publish(new EventsRecorded(counts.accepted));
    return { ...counts, conflicts: problemsOf(command.events, objections) };
  }

  /** The retries come to an end, because each leaves out at least one more event. */
  private async store(command: RecordEvents, objections: Objections): Promise<Counts> {
    try {
      return await this.database.transaction((session) => append(session, command, objections, this.options.holdDays));
    } catch (error) {
      if (error instanceof RollBack) return this.store(command, objections);
      throw error;
    }
  }
}
