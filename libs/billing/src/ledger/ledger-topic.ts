/** Checks, before anything is sent, that the ledger topic is the one that this database has been writing to. */
import { parseEntryId, type StoredEntry } from '#contract';
import { moveOutbox, raiseIncident, readOffsets, readRuns, writeOffsets, FEED_START } from '#store';
import type { EncodedEntry, FeedCursor, Incident, NewIncident, Offsets, Session } from '#store';

/** A partition holds the offsets from `low` up to, but not including, `high`. */
interface Range {
  readonly partition: number;
  readonly low: number;
  readonly high: number;
}

export type PublishedEntry = Pick<StoredEntry, 'id' | 'hash'>;

export interface LedgerTopic {
  readonly name: string;
  ranges(): Promise<readonly Range[]>;
  read(ranges: readonly Range[], visit: (entries: readonly PublishedEntry[]) => Promise<void>): Promise<void>;
  /** Resolves once every entry is acknowledged, with the offset after the last in each partition. */
  send(entries: readonly EncodedEntry[]): Promise<Offsets>;
}

const IDS_NAMED = 5;

const endsOf = (ranges: readonly Range[]): Map<number, number> =>
  new Map(ranges.map(({ partition, high }) => [partition, high]));

/** Release 0.1.0 stored no offsets, so there only an empty topic shows that it is new. */
function isReplaced(ranges: readonly Range[], written: Offsets, cursor: FeedCursor): boolean {
  if (written.size === 0) return cursor.position > 0 && ranges.length > 0 && ranges.every(({ high }) => high === 0);
  const ends = endsOf(ranges);
  return [...written].some(([partition, end]) => (ends.get(partition) ?? 0) < end);
}

async function notInLedger(session: Session, published: readonly PublishedEntry[]): Promise<string[]> {
  const runs = published
    .flatMap(({ id }) => parseEntryId(id) ?? [])
    .map(({ accountId, sequence }) => ({ accountId, first: sequence, last: sequence }));
  const hashes = new Map((await readRuns(session, runs)).map(({ id, hash }) => [id, hash]));
  return published.filter(({ id, hash }) => hashes.get(id) !== hash).map(({ id }) => id);
}

/**
 * Messages past our own offsets are usually ours, from a send that failed halfway, and then the ledger holds them.
 * Returns the evidence if it does not.
 */
async function evidenceOfRestore(
  session: Session,
  topic: LedgerTopic,
  { ranges, written }: { ranges: readonly Range[]; written: Offsets },
): Promise<string | undefined> {
  const tails: Range[] = [];
  for (const { partition, low, high } of ranges) {
    const known = written.size === 0 ? Math.max(low, high - 1) : (written.get(partition) ?? 0);
    if (known < low) return `messages from offset ${known} of partition ${partition}, which have since expired`;
    if (known < high) tails.push({ partition, low: known, high });
  }
  let count = 0;
  const firstIds: string[] = [];
  await topic.read(tails, async (published) => {
    const ids = await notInLedger(session, published);
    count += ids.length;
    firstIds.push(...ids.slice(0, IDS_NAMED - firstIds.length));
  });
  return count === 0 ? undefined : `${count} ${count === 1 ? 'entry' : 'entries'}, among them ${firstIds.join(', ')}`;
}

function topicReplaced(topic: string): NewIncident {
  const message =
    `${topic} holds less than was published to it: the topic was replaced or cut short. The whole ledger is being ` +
    'published again. Check that its consumers read from the start; they drop repeats by id.';
  return { kind: 'ledger-topic-replaced', topic, message };
}

function topicAhead(topic: string, evidence: string): NewIncident {
  const message =
    `${topic} holds what this ledger has no record of: ${evidence}. The database was restored to an earlier point, ` +
    'or another writes to this topic. Entry ids may be issued again with other content, so publishing has stopped. ' +
    'Have the consumers drop those entries, and then clear this incident.';
  return { kind: 'ledger-topic-ahead', topic, message };
}

/** Call it with the outbox locked. A replaced topic takes the outbox back to the start of the ledger. */
export async function checkLedgerTopic(
  session: Session,
  topic: LedgerTopic,
  cursor: FeedCursor,
): Promise<Incident | undefined> {
  const written = await readOffsets(session, topic.name);
  const firstLook = await topic.ranges();
  // A leader that has just been replaced may give an old end once.
  const ranges = isReplaced(firstLook, written, cursor) ? await topic.ranges() : firstLook;
  const ends = endsOf(ranges);
  if (isReplaced(ranges, written, cursor)) {
    for (const partition of written.keys()) ends.set(partition, ends.get(partition) ?? 0);
    await writeOffsets(session, topic.name, ends);
    await moveOutbox(session, FEED_START);
    return raiseIncident(session, topicReplaced(topic.name));
  }
  if (ranges.every(({ partition, high }) => written.get(partition) === high)) return undefined;
  const evidence = await evidenceOfRestore(session, topic, { ranges, written });
  await writeOffsets(session, topic.name, ends);
  return evidence === undefined ? undefined : raiseIncident(session, topicAhead(topic.name, evidence));
}
