// kafkajs unpacks all that a fetch brings, whatever its size, and overflows the stack on a batch of many messages.
// Either would stop a partition for good, and it has no hook for them, so its reader of Fetch version 11 is replaced.
import Decoder from 'kafkajs/src/protocol/decoder.js';
import fetchResponse from 'kafkajs/src/protocol/requests/fetch/v11/response.js';
import { MAX_BATCH_HEADERS, MAX_BATCH_MESSAGES, MAX_DECOMPRESSED_BYTES } from './limits.js';
import { readBatch, wholeBatches, type FetchedRecord, type Load } from './record-batch.js';

function isFull({ bytes, messages, headers }: Load): boolean {
  return bytes >= MAX_DECOMPRESSED_BYTES || messages >= MAX_BATCH_MESSAGES || headers >= MAX_BATCH_HEADERS;
}

/** What is left over comes again with the next fetch. kafkajs shuffles the partitions, so none starves. */
function readUntilFull(bytes: Buffer | null, load: Load): FetchedRecord[] {
  const batches: FetchedRecord[][] = [];
  for (const batch of bytes ? wholeBatches(bytes) : []) {
    if (isFull(load)) break;
    batches.push(readBatch(batch, load));
  }
  return batches.flat();
}

function decode(response: Buffer): Promise<object> {
  const decoder = new Decoder(response);
  const load = { bytes: 0, messages: 0, headers: 0 };
  const long = (): string => decoder.readInt64().toString();
  const partition = (): object => ({
    partition: decoder.readInt32(),
    errorCode: decoder.readInt16(),
    highWatermark: long(),
    lastStableOffset: long(),
    lastStartOffset: long(),
    abortedTransactions: decoder.readArray(() => ({ producerId: long(), firstOffset: long() })),
    preferredReadReplica: decoder.readInt32(),
    messages: readUntilFull(decoder.readBytes(), load),
  });
  return Promise.resolve({
    throttleTime: 0,
    clientSideThrottleTime: decoder.readInt32(),
    errorCode: decoder.readInt16(),
    sessionId: decoder.readInt32(),
    responses: decoder.readArray(() => ({ topicName: decoder.readString(), partitions: decoder.readArray(partition) })),
  });
}

/** For the whole process. Consumers then receive `FetchedRecord`s. */
export function boundFetches(): void {
  fetchResponse.decode = decode;
}
