import { oneRow, type Queryable } from '../postgres/database.js';

/** A move within a partition, from the offset that was to come next to the one that now will. */
export interface OffsetMove {
  readonly topic: string;
  readonly partition: number;
  readonly from: number;
  readonly to: number;
}

/** The offset that comes next, by partition. */
export type Offsets = ReadonlyMap<number, number>;

export async function readOffsets(source: Queryable, topic: string): Promise<Offsets> {
  const rows = await source.rows<{ partition: number; next: number }>(
    'SELECT partition, next_offset AS next FROM topic_offsets WHERE topic = $1',
    [topic],
  );
  return new Map(rows.map(({ partition, next }) => [partition, next]));
}

/** Gives a partition its first offset unless it has one, and returns the one that it then has. */
export async function startOffset(
  target: Queryable,
  topic: string,
  partition: number,
  offset: number,
): Promise<number> {
  const { next } = await oneRow<{ next: number }>(
    target,
    `INSERT INTO topic_offsets AS stored VALUES ($1, $2, $3)
     ON CONFLICT (topic, partition) DO UPDATE SET next_offset = stored.next_offset RETURNING next_offset AS next`,
    [topic, partition, offset],
  );
  return next;
}

/** Does nothing if the move would leave a gap behind it, so that the consumer finds the gap and goes back. */
export async function advanceOffset(target: Queryable, { topic, partition, from, to }: OffsetMove): Promise<void> {
  await target.rows(
    `UPDATE topic_offsets SET next_offset = $4
     WHERE topic = $1 AND partition = $2 AND next_offset >= $3 AND next_offset < $4`,
    [topic, partition, from, to],
  );
}

/** Returns false if another process has moved the offset first. */
export async function jumpOffset(target: Queryable, { topic, partition, from, to }: OffsetMove): Promise<boolean> {
  const moved = await target.rows(
    'UPDATE topic_offsets SET next_offset = $4 WHERE topic = $1 AND partition = $2 AND next_offset = $3 RETURNING 1',
    [topic, partition, from, to],
  );
  return moved.length > 0;
}

export async function writeOffsets(target: Queryable, topic: string, offsets: Offsets): Promise<void> {
  if (offsets.size === 0) return;
  await target.rows(
    `INSERT INTO topic_offsets SELECT $1, * FROM unnest($2::integer[], $3::bigint[])
     ON CONFLICT (topic, partition) DO UPDATE SET next_offset = excluded.next_offset`,
    [topic, [...offsets.keys()], [...offsets.values()]],
  );
}
