import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { moveOutbox, readEncodedFeed } from '#store';
import type { LedgerTopic } from './ledger-topic.js';
import { ENTRIES_PER_STEP, Outbox, type Turn } from './outbox.js';

/** A turn is one transaction, so a crash sends at most this many pages again. */
const PAGES_PER_TURN = 10;

/** Sends the next run of entries. It returns how many were sent, or undefined while another process is publishing. */
export class PublishEntries extends Command<number | undefined> {
  constructor(readonly topic: LedgerTopic) {
    super();
  }
}

interface Progress {
  readonly sent: number;
  readonly failedSend?: PromiseRejectedResult;
}

/**
 * Reads each page while the one before it is sent, and sends it only once that one is acknowledged. A failed send is
 * returned and not thrown, so that the pages before it are committed.
 */
async function sendPages({ session, cursor, send }: Turn): Promise<Progress> {
  let page = await readEncodedFeed(session, { after: cursor, limit: ENTRIES_PER_STEP });
  let [sent, acknowledged] = [0, cursor];
  let failedSend: PromiseRejectedResult | undefined;
  for (let number = 1; page.entries.length > 0; number++) {
    const { entries, next } = page;
    const goesOn = entries.length === ENTRIES_PER_STEP && number < PAGES_PER_TURN;
    const reading = goesOn ? readEncodedFeed(session, { after: next, limit: ENTRIES_PER_STEP }) : { entries: [], next };
    const [sending] = await Promise.allSettled([send(entries), reading]);
    page = await reading;
    if (sending.status === 'rejected') {
      failedSend = sending;
      break;
    }
    [sent, acknowledged] = [sent + entries.length, next];
  }
  if (sent > 0) await moveOutbox(session, acknowledged);
  return { sent, failedSend };
}

@CommandHandler(PublishEntries)
export class PublishEntriesHandler implements ICommandHandler<PublishEntries> {
  constructor(@Inject(Outbox) private readonly outbox: Outbox) {}

  async execute({ topic }: PublishEntries): Promise<number | undefined> {
    const progress = await this.outbox.takeTurn(topic, 'skip', sendPages);
    if (progress?.failedSend) throw progress.failedSend.reason;
    return progress?.sent;
  }
}
