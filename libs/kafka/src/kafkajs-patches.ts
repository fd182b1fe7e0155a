// This file corrects two small faults in kafkajs 2.2.4, and fills one gap. Each patch applies to the whole process.
import RequestQueue from 'kafkajs/src/network/requestQueue/index.js';
import Encoder from 'kafkajs/src/protocol/encoder.js';
import metadata from 'kafkajs/src/protocol/requests/metadata/index.js';
import produce from 'kafkajs/src/protocol/requests/produce/index.js';

const FIRST_VERSION_WITH_CREATION_FLAG = 4;
const FIRST_VERSION_WITH_BATCHES = 3;
const { protocol } = metadata;
const { protocol: produceProtocol } = produce;
const { scheduleCheckPendingRequests } = RequestQueue.prototype;

/**
 * Makes an empty list of topics mean no topics. kafkajs writes it as null, which asks for every topic
 * (requests/metadata/v4/request.js), and then fails if any partition in the answer is offline. Without this patch,
 * someone else's broken topic could stop a worker from starting.
 */
export function askOnlyForNamedTopics(): void {
  metadata.protocol = ({ version }): ReturnType<typeof protocol> => {
    const build = protocol({ version });
    return (query) => {
      const { request, response } = build(query);
      if (query.topics.length > 0 || version < FIRST_VERSION_WITH_CREATION_FLAG) return { request, response };
      const encode = (): Promise<Encoder> => Promise.resolve(new Encoder().writeInt32(0).writeBoolean(false));
      return { request: { ...request, encode }, response };
    };
  };
}

/**
 * Makes a connection check its queue only while a request is waiting. kafkajs checks once a millisecond even when the
 * queue is empty (requestQueue/index.js), which costs processor time and keeps the process alive.
 */
export function restWhenIdle(): void {
  RequestQueue.prototype.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
  };
}

/** What `Broker.produce` takes in place of a topic's messages, once `acceptPackedBatches` has run. */
export interface PackedTopicData {
  readonly topic: string;
  readonly partition: number;
  readonly packed: Buffer;
}

/** Lets a Produce request carry one batch that is already encoded. Versions 3 to 7 of the request have one layout. */
export function acceptPackedBatches(): void {
  produce.protocol = ({ version }): ReturnType<typeof produceProtocol> => {
    const build = produceProtocol({ version });
    return (query) => {
      const { request, response } = build(query);
      const [data] = query.topicData;
      if (!data || !('packed' in data)) return { request, response };
      if (version < FIRST_VERSION_WITH_BATCHES) throw new Error('the broker is older than Kafka 0.11');
      const { topic, partition, packed } = data as PackedTopicData;
      const encode = (): Promise<Encoder> => {
        const head = new Encoder().writeString(null).writeInt16(query.acks).writeInt32(query.timeout);
        // Each 1 is the length of a list: of the topics, and of that topic's partitions.
        return Promise.resolve(
          head.writeInt32(1).writeString(topic).writeInt32(1).writeInt32(partition).writeBytes(packed),
        );
      };
      return { request: { ...request, encode }, response };
    };
  };
}
