import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { ShownFinding } from '#contract';
import { claimUnpublishedNotices, Database, markPublished } from '#store';

const NOTICES_AT_A_TIME = 500;

/** Sends some of the findings that the topic has not heard of, and returns how many it sent. */
export class PublishFindings extends Command<number> {
  constructor(readonly send: (notices: readonly ShownFinding[]) => Promise<unknown>) {
    super();
  }
}

@CommandHandler(PublishFindings)
export class PublishFindingsHandler implements ICommandHandler<PublishFindings> {
  constructor(@Inject(Database) private readonly database: Database) {}

  /** A finding is marked only after it is sent, so a crash may send it twice but cannot lose it. */
  execute({ send }: PublishFindings): Promise<number> {
    return this.database.transaction(async (session) => {
      const waiting = await claimUnpublishedNotices(session, NOTICES_AT_A_TIME);
      if (waiting.length === 0) return 0;
      await send(waiting.map(({ notice }) => JSON.parse(notice) as ShownFinding));
      await markPublished(session, waiting);
      return waiting.length;
    });
  }
}
