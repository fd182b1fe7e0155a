import { Inject, Injectable } from '@nestjs/common';
import { Database, jumpOffset, raiseIncident, readOffsets, startOffset } from '#store';
import type { NewIncident, OffsetMove, Offsets } from '#store';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';

function eventsLost({ topic, partition, from, to }: OffsetMove): NewIncident {
  const message =
    `Offsets ${from} to ${to - 1} of ${topic}, partition ${partition}, were deleted before they were stored. ` +
    'Have the senders send those events again; repeats are ignored.';
  return { kind: 'events-lost', topic, partition, firstOffset: from, lastOffset: to - 1, message };
}

function topicReplaced({ topic, partition, from }: OffsetMove, end: number): NewIncident {
  const message =
    `Partition ${partition} of ${topic} ends at offset ${end}, although it was read up to ${from}: the topic was ` +
    'replaced or cut short. It is read again from its start. Events that the old topic held unread are lost, so ' +
    'have the senders send their latest events again; repeats are ignored.';
  return { kind: 'events-topic-replaced', topic, partition, message };
}

/** How far the events topic has been stored. `RecordEvents` advances it, in the transaction that stores the events. */
@Injectable()
export class IntakeOffsets {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  read(topic: string): Promise<Offsets> {
    return readOffsets(this.database, topic);
  }

  start(topic: string, partition: number, offset: number): Promise<number> {
    return this.database.transaction((session) => startOffset(session, topic, partition, offset));
  }

  /** The offset and the incident are written together, so that no loss is passed over unreported. */
  async jump(move: OffsetMove, end: number): Promise<void> {
    const found = move.to > move.from ? eventsLost(move) : topicReplaced(move, end);
    const incident = await this.database.transaction(async (session) =>
      (await jumpOffset(session, move)) ? raiseIncident(session, found) : undefined,
    );
    if (incident) this.options.logger.error({ incident: incident.id, kind: incident.kind }, incident.message);
  }
}
