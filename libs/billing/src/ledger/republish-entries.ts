import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Database, FEED_START, moveOutbox, readEncodedFeed, readEncodedRuns, type FeedCursor } from '#store';
import { existingAccount } from '../accounts/get-account.js';
import type { LedgerTopic } from './ledger-topic.js';
import { ENTRIES_PER_STEP, Outbox, type Turn } from './outbox.js';

/** Sends the stored entries of one account, or of all, to the ledger topic again. Yields how many were sent. */
export class RepublishEntries extends Command<number> {
  constructor(
    readonly topic: LedgerTopic,
    readonly accountId?: string,
  ) {
    super();
  }
}

/** Sends the next page, and returns its length. */
type NextPage = (turn: Turn) => Promise<number>;

const isBefore = (one: FeedCursor, other: FeedCursor): boolean =>
  one.position < other.position || (one.position === other.position && one.sequence < other.sequence);

function pagesOfAccount(accountId: string): NextPage {
  let after = 0;
  return async ({ session, send }) => {
    const entries = await readEncodedRuns(session, [{ accountId, first: after + 1, last: after + ENTRIES_PER_STEP }]);
    await send(entries);
    after += entries.length;
    return entries.length;
  };
}

function pagesOfLedger(): NextPage {
  let after = FEED_START;
  return async ({ session, cursor, send }) => {
    const { entries, next } = await readEncodedFeed(session, { after, limit: ENTRIES_PER_STEP });
    await send(entries);
    // When this page carries on from the outbox, a worker need not send it too.
    if (!isBefore(cursor, after) && isBefore(cursor, next)) await moveOutbox(session, next);
    after = next;
    return entries.length;
  };
}

@CommandHandler(RepublishEntries)
export class RepublishEntriesHandler implements ICommandHandler<RepublishEntries> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Outbox) private readonly outbox: Outbox,
  ) {}

  /** Each page takes a turn of its own, so that the workers go on publishing between them. */
  async execute({ topic, accountId }: RepublishEntries): Promise<number> {
    if (accountId !== undefined) await existingAccount(this.database, accountId);
    const nextPage = accountId === undefined ? pagesOfLedger() : pagesOfAccount(accountId);
    let total = 0;
    for (let sent = ENTRIES_PER_STEP; sent === ENTRIES_PER_STEP; total += sent) {
      sent = (await this.outbox.takeTurn(topic, 'wait', nextPage)) ?? 0;
    }
    return total;
  }
}
