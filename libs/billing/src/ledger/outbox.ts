import { Inject, Injectable } from '@nestjs/common';
import { Database, lockOutbox, readOpenIncidents, writeOffsets } from '#store';
import type { EncodedEntry, FeedCursor, Incident, Session } from '#store';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';
import { checkLedgerTopic, type LedgerTopic } from './ledger-topic.js';

export const ENTRIES_PER_STEP = 2_000;

export class PublishingStopped extends Error {
  constructor({ id, message }: Incident) {
    super(`publishing waits for "termledger incidents clear ${id}": ${message}`);
  }
}

/** What a process may do while it holds the outbox. */
export interface Turn {
  readonly session: Session;
  /** The last entry that the topic has acknowledged. */
  readonly cursor: FeedCursor;
  /** It does not use the session, which is free for reading meanwhile. */
  readonly send: (entries: readonly EncodedEntry[]) => Promise<void>;
}

/** Lets one process at a time write to the ledger topic, and only while the topic agrees with the ledger. */
@Injectable()
export class Outbox {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  /** Returns undefined if another process holds the outbox and `whenBusy` is `skip`. */
  async takeTurn<Result>(
    topic: LedgerTopic,
    whenBusy: 'wait' | 'skip',
    work: (turn: Turn) => Promise<Result>,
  ): Promise<Result | undefined> {
    const { incident, result } = await this.database.transaction<{ incident?: Incident; result?: Result }>(
      async (session) => {
        const cursor = await lockOutbox(session, whenBusy);
        const open = await readOpenIncidents(session);
        const ahead = open.find((one) => one.kind === 'ledger-topic-ahead' && one.topic === topic.name);
        if (ahead) throw new PublishingStopped(ahead);
        if (!cursor) return {};
        const incident = await checkLedgerTopic(session, topic, cursor);
        if (incident) return { incident };
        const ends = new Map<number, number>();
        const send = async (entries: readonly EncodedEntry[]): Promise<void> => {
          const reached = [...(await topic.send(entries))];
          // The earlier ends are then kept, so that the next turn finds the topic short of them.
          if (reached.some(([partition, end]) => end <= (ends.get(partition) ?? 0)))
            throw new Error(`${topic.name} was replaced or cut short while it was being written to`);
          for (const [partition, end] of reached) ends.set(partition, end);
        };
        const result = await work({ session, cursor, send });
        await writeOffsets(session, topic.name, ends);
        return { result };
      },
    );
    if (!incident) return result;
    // The incident is committed by now, and the next turn acts on it.
    this.options.logger.error({ incident: incident.id, kind: incident.kind }, incident.message);
    return this.takeTurn(topic, whenBusy, work);
  }
}
