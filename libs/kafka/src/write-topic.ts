import kafkajs from 'kafkajs';
import { causeOf, KafkaFailure } from './failures.js';
import { MAX_DECOMPRESSED_BYTES } from './limits.js';
import { sizeInBytes, splitBySize } from './messages.js';
import { packBatch, type PackedBatch } from './pack-batch.js';
import type { Topic } from './topic.js';
import type { OutgoingMessage } from './types.js';

/** Returns what to send in place of a message that is too large for the topic, or undefined to drop the message. */
export type WhenTooLarge = (message: OutgoingMessage) => OutgoingMessage | undefined;

// This is Java's partitioner, so a key lands where other clients would put it.
const partitionOf = kafkajs.Partitioners.DefaultPartitioner();

/** Writes one partition's messages in order: a run is sent only after the run before it is acknowledged. */
class PartitionWriter {
  /** The offset after the last message that was acknowledged. */
  end: number | undefined;

  constructor(
    private readonly topic: Topic,
    private readonly partition: number,
    private readonly whenTooLarge: WhenTooLarge,
  ) {}

  /** Each run is packed while the one before it is on its way. */
  async writeAll(messages: readonly OutgoingMessage[]): Promise<void> {
    let sending = Promise.resolve();
    for (const run of splitBySize(messages)) {
      const packing = run.length > 1 ? packBatch(run, 'gzip') : undefined;
      await Promise.allSettled([sending, packing]);
      await sending;
      sending = this.write(run, await packing);
    }
    await sending;
  }

  private async write(run: readonly OutgoingMessage[], packed?: PackedBatch): Promise<void> {
    const [first] = run;
    if (first && run.length === 1) return this.writeAlone(first);
    if (await this.offer(packed ?? (await packBatch(run, 'gzip')))) return;
    const half = Math.ceil(run.length / 2);
    await this.write(run.slice(0, half));
    await this.write(run.slice(half));
  }

  private async writeAlone(message: OutgoingMessage): Promise<void> {
    if (await this.offerAlone(message)) return;
    const substitute = this.whenTooLarge(message);
    if (!substitute || (await this.offerAlone(substitute))) return;
    const size = `a message of ${sizeInBytes(substitute)} bytes`;
    throw new KafkaFailure('too-large', `the topic ${this.topic.name} refuses ${size}; raise its max.message.bytes`);
  }

  private async offerAlone(message: OutgoingMessage): Promise<boolean> {
    // A message larger than our own unpacking limit is not sent, because we could not read it back.
    if (sizeInBytes(message) > MAX_DECOMPRESSED_BYTES) return false;
    // Compression makes random bytes longer, so a message that is too large when compressed may fit uncompressed.
    return (await this.offer(await packBatch([message], 'gzip'))) || this.offer(await packBatch([message], 'none'));
  }

  /** Returns false if the broker refuses the batch as too large. */
  private async offer(batch: PackedBatch): Promise<boolean> {
    try {
      this.end = await this.topic.produce(this.partition, batch);
      return true;
    } catch (error) {
      if (causeOf(error) === 'too-large') return false;
      throw error;
    }
  }
}

/** Resolves once every partition has acknowledged its messages, with the offset after the last in each. */
export async function writeTopic(
  topic: Topic,
  messages: readonly OutgoingMessage[],
  whenTooLarge: WhenTooLarge,
): Promise<Map<number, number>> {
  const ends = new Map<number, number>();
  if (messages.length === 0) return ends;
  const partitionMetadata = await topic.partitions();
  const shares = new Map<number, OutgoingMessage[]>();
  let [lastKey, partition]: [OutgoingMessage['key'], number] = [null, 0];
  for (const message of messages) {
    // The partitioner is slow, and messages with one key mostly come together.
    if (message.key === null || message.key !== lastKey) {
      partition = partitionOf({ topic: topic.name, partitionMetadata, message });
    }
    lastKey = message.key;
    const share = shares.get(partition) ?? [];
    share.push(message);
    shares.set(partition, share);
  }
  const writing = [...shares].map(async ([partition, share]) => {
    const writer = new PartitionWriter(topic, partition, whenTooLarge);
    await writer.writeAll(share);
    if (writer.end !== undefined) ends.set(partition, writer.end);
  });
  // Every partition must finish before a failure is thrown, so that a retry cannot overlap a write in progress.
  await Promise.allSettled(writing);
  await Promise.all(writing);
  return ends;
}
