import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { StoredEntry } from '#contract';
import { Database, publishNext } from '#store';

const ENTRIES_PER_STEP = 2_000;

/** One step of the outbox. Yields how many entries were sent: 0 when idle or while another process publishes. */
export class PublishEntries extends Command<number> {
  constructor(readonly send: (entries: StoredEntry[]) => Promise<void>) {
    super();
  }
}

@CommandHandler(PublishEntries)
export class PublishEntriesHandler implements ICommandHandler<PublishEntries> {
  constructor(@Inject(Database) private readonly database: Database) {}

  execute({ send }: PublishEntries): Promise<number> {
    return publishNext(this.database, ENTRIES_PER_STEP, send);
  }
}
