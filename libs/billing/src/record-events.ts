import { Inject } from '@nestjs/common';
import { Command, CommandHandler, EventBus, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal, type BillingEvent, type Problem } from '#contract';
import { appendEvents, Database } from '#store';
import { EventsRecorded } from './events.js';

export interface SentEvent {
  readonly event: BillingEvent;
  readonly where?: string;
}

export interface IntakeReport {
  readonly accepted: number;
  readonly duplicates: number;
  readonly conflicts: { readonly index: number; readonly problem: Problem }[];
}

/** Stores validated events in one transaction. On a conflict, `refuse-all` throws a Refusal and stores nothing. */
export class RecordEvents extends Command<IntakeReport> {
  constructor(
    readonly events: readonly SentEvent[],
    readonly options: { readonly sender: string; readonly onConflict: 'refuse-all' | 'skip' },
  ) {
    super();
  }
}

function conflictOf({ event: { id, accountId }, where }: SentEvent): Problem {
  const message = `account ${JSON.stringify(accountId)} already has an event ${JSON.stringify(id)} with other content`;
  return { where, eventId: id, field: 'id', message };
}

@CommandHandler(RecordEvents)
export class RecordEventsHandler implements ICommandHandler<RecordEvents> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(EventBus) private readonly eventBus: EventBus,
  ) {}

  async execute({ events: sent, options }: RecordEvents): Promise<IntakeReport> {
    const events = sent.map(({ event }) => event);
    const report = await this.database.transaction(async (session) => {
      const intake = await appendEvents(session, events, options.sender);
      const conflicts = intake.conflicts.map((index) => ({ index, problem: conflictOf(sent[index] as SentEvent) }));
      const problems = conflicts.map(({ problem }) => problem);
      if (problems.length > 0 && options.onConflict === 'refuse-all') throw new Refusal(problems, 'conflict');
      return { ...intake, conflicts };
    });
    if (report.accepted > 0) this.eventBus.publish(new EventsRecorded(report.accepted));
    return report;
  }
}
