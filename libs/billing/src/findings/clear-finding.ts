import { randomUUID } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Command, CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { eventSchema, NotFound, type Finding } from '#contract';
import { Database } from '#store';
import { RecordEvents } from '../intake/record-events.js';
import { checked } from '../shared/arguments.js';
import { FindingReader } from './finding-reader.js';

export interface Clearing {
  readonly finding: Finding;
  /** The id of the `finding.cleared` event. Voiding it brings the finding back. */
  readonly eventId: string;
}

/** Records a `finding.cleared` in the account of an open finding. */
export class ClearFinding extends Command<Clearing> {
  constructor(readonly clearing: { readonly findingId: string; readonly note: string; readonly sender: string }) {
    super();
  }
}

@CommandHandler(ClearFinding)
export class ClearFindingHandler implements ICommandHandler<ClearFinding> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(FindingReader) private readonly reader: FindingReader,
    @Inject(CommandBus) private readonly commands: CommandBus,
  ) {}

  async execute({ clearing: { findingId, note, sender } }: ClearFinding): Promise<Clearing> {
    const open = await this.database.consistentRead((session) =>
      this.reader.current(session, { id: findingId, limit: 1 }),
    );
    const [finding] = open.items;
    if (!finding) throw new NotFound(`No open finding has the id ${JSON.stringify(findingId)}`);
    const { accountId } = finding;
    const event = checked(eventSchema, {
      id: `clear-${randomUUID()}`,
      type: 'finding.cleared',
      accountId,
      findingId,
      note,
    });
    await this.commands.execute(new RecordEvents([{ event }], { sender, onConflict: 'refuse-all' }));
    return { finding, eventId: event.id };
  }
}
