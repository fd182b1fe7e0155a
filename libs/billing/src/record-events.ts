import { Inject } from '@nestjs/common';
import { Command, CommandHandler, EventBus, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal, type BillingEvent, type Problem } from '#contract';
import { appendEvents, Database, type KeyRole, type Session } from '#store';
import { EventsRecorded } from './events.js';
import { objectionsInLog, objectionTo, type Objection, type Placed } from './keys/sending-rights.js';

export interface SentEvent {
  readonly event: BillingEvent;
  readonly where?: string;
}

export interface IntakeOptions {
  readonly sender: string;
  /** Decides which events the sender may send. Default: admin. */
  readonly role?: KeyRole;
  readonly onConflict: 'refuse-all' | 'skip';
}

export interface IntakeReport {
  readonly accepted: number;
  readonly duplicates: number;
  /** The events that were skipped: in conflict with the log, or forbidden to the sender's role. */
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

/** By the index of the event. */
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

/** If any event is forbidden, the refusal is of those alone. */
function refuseIfAsked({ events: sent, options }: RecordEvents, objections: Objections): void {
  if (objections.size === 0 || options.onConflict === 'skip') return;
  const forbidden = new Map([...objections].filter(([, { reason }]) => reason === 'forbidden'));
  const problems = problemsOf(sent, forbidden.size > 0 ? forbidden : objections).map(({ problem }) => problem);
  throw new Refusal(problems, forbidden.size > 0 ? 'forbidden' : 'conflict');
}

/** Those that need no look at the log. */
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
async function append(session: Session, command: RecordEvents, objections: Objections): Promise<Counts> {
  const { sender, role = 'admin' } = command.options;
  const isClear = ({ index }: Placed): boolean => !objections.has(index);
  const placed = command.events.map(({ event }, index) => ({ index, event })).filter(isClear);
  const events = placed.map(({ event }) => event);
  const { conflicts: places, ...counts } = await appendEvents(session, events, sender);
  const conflicting = new Set(places);
  const logged = placed.filter((_, at) => !conflicting.has(at));
  const late = await objectionsInLog(session, logged, role);
  for (const [index, objection] of late) objections.set(index, objection);
  // A conflict may be with an event that is about to be rolled back, so the next attempt decides it afresh.
  if (late.size > 0 && command.options.onConflict === 'skip') throw new RollBack();
  for (const { index, event } of placed.filter((_, at) => conflicting.has(at)))
    objections.set(index, conflictOf(event));
  refuseIfAsked(command, objections);
  return counts;
}

/** All or none, within the caller's transaction. */
export function appendOrRefuse(
  session: Session,
  events: readonly SentEvent[],
  options: Omit<IntakeOptions, 'onConflict'>,
): Promise<Counts> {
  const command = new RecordEvents(events, { ...options, onConflict: 'refuse-all' });
  return append(session, command, firstObjections(command));
}

@CommandHandler(RecordEvents)
export class RecordEventsHandler implements ICommandHandler<RecordEvents> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(EventBus) private readonly eventBus: EventBus,
  ) {}

  async execute(command: RecordEvents): Promise<IntakeReport> {
    const objections = firstObjections(command);
    const counts = await this.store(command, objections);
    if (counts.accepted > 0) this.eventBus.publish(new EventsRecorded(counts.accepted));
    return { ...counts, conflicts: problemsOf(command.events, objections) };
  }

  /** Each further attempt leaves out at least one more event. */
  private async store(command: RecordEvents, objections: Objections): Promise<Counts> {
    try {
      return await this.database.transaction((session) => append(session, command, objections));
    } catch (error) {
      if (error instanceof RollBack) return this.store(command, objections);
      throw error;
    }
  }
}
