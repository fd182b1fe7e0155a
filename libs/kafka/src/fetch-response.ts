// This file replaces kafkajs's decoder for Fetch version 11. That decoder unpacks a whole fetch at once, whatever its
// size, and overflows the stack on a batch of many messages. Either would block a partition permanently. It also lets
// aborted messages through, and kafkajs has no hook for any of this.
import { setImmediate as nextTurn } from 'node:timers/promises';
import Decoder from 'kafkajs/src/protocol/decoder.js';
import fetchResponse from 'kafkajs/src/protocol/requests/fetch/v11/response.js';
import { AbortedTransactions, type AbortedTransaction } from './aborted-transactions.js';
import { MAX_BATCH_HEADERS, MAX_BATCH_MESSAGES, MAX_DECODING_MS, MAX_DECOMPRESSED_BYTES } from './limits.js';
import {
  isControl,
  lastOffsetOf,
  placeholderFor,
  readBatch,
  wholeBatches,
  type FetchedRecord,
  type Load,
} from './record-batch.js';

const TURN_MS = 10;

/** Limits the bytes, messages, headers and time that decoding one fetch may use. */
class Budget {
  readonly load: Load = { bytes: 0, messages: 0, headers: 0 };
  private readonly startedAt = performance.now();
  private turnStartedAt = this.startedAt;
  private isLate = false;

  isSpent(): boolean {
    const { bytes, messages, headers } = this.load;
    const isFull = bytes >= MAX_DECOMPRESSED_BYTES || messages >= MAX_BATCH_MESSAGES || headers >= MAX_BATCH_HEADERS;
    return isFull || this.isLate;
  }

  /**
   * Yields to the event loop now and then. Time is checked only after a batch, so every fetch decodes at least one,
   * however slow the machine is.
   */
  async afterBatch(): Promise<void> {
    if (performance.now() - this.turnStartedAt < TURN_MS) return;
    await nextTurn();
    this.turnStartedAt = performance.now();
    this.isLate = this.turnStartedAt - this.startedAt >= MAX_DECODING_MS;
  }
}

/**
 * The result always ends with a record at the batch's last offset, so that a reader can move past the batch. If that
 * message is aborted or compacted away, a placeholder takes its place.
 */
function recordsOf(batch: Buffer, aborted: AbortedTransactions, load: Load): FetchedRecord[] {
  const records = aborted.claims(batch) || isControl(batch) ? [] : readBatch(batch, load);
  if (records.at(-1)?.offset !== String(lastOffsetOf(batch))) {
    records.push(placeholderFor(batch));
    load.messages++;
  }
  return records;
}

/**
 * Decodes batches until the budget is spent. The next fetch brings the rest again, and kafkajs shuffles the partitions
 * of each fetch, so no partition starves.
 */
async function readWithin(budget: Budget, bytes: Buffer, aborted: AbortedTransactions): Promise<FetchedRecord[]> {
  const batches: FetchedRecord[][] = [];
  for (const batch of wholeBatches(bytes)) {
    if (budget.isSpent()) break;
    batches.push(recordsOf(batch, aborted, budget.load));
    await budget.afterBatch();
  }
  return batches.flat();
}

async function decode(response: Buffer): Promise<object> {
  const decoder = new Decoder(response);
  const budget = new Budget();
  const long = (): string => decoder.readInt64().toString();
  const transaction = (): AbortedTransaction => ({ producerId: long(), firstOffset: BigInt(long()) });
  const partition = async (): Promise<object> => {
    const head = {
      partition: decoder.readInt32(),
      errorCode: decoder.readInt16(),
      highWatermark: long(),
      lastStableOffset: long(),
      lastStartOffset: long(),
    };
    const aborted = new AbortedTransactions(decoder.readArray(transaction));
    const preferredReadReplica = decoder.readInt32();
    const bytes = decoder.readBytes();
    const messages = bytes ? await readWithin(budget, bytes, aborted) : [];
    // Aborted messages are already removed, and an empty list turns kafkajs's own filter off.
    return { ...head, abortedTransactions: [], preferredReadReplica, messages };
  };
  const topic = async (): Promise<object> => ({
    topicName: decoder.readString(),
    partitions: await decoder.readArrayAsync(partition),
  });
  return {
    throttleTime: 0,
    clientSideThrottleTime: decoder.readInt32(),
    errorCode: decoder.readInt16(),
    sessionId: decoder.readInt32(),
    responses: await decoder.readArrayAsync(topic),
  };
}

/** Installs this decoder for the whole process. Consumers then receive `FetchedRecord`s. */
export function boundFetches(): void {
  fetchResponse.decode = decode;
}
