// Sends the events of an NDJSON file, as a provisioning system would.
// Usage: node examples/kafka/producer.mjs examples/ds1-tvp.ndjson
import { readFileSync } from 'node:fs';
import kafkajs from 'kafkajs';

const { KAFKA_BROKERS = '127.0.0.1:9092', TERMLEDGER_KAFKA_TOPIC_PREFIX = 'termledger' } = process.env;
const EVENTS_PER_REQUEST = 500;

const [file] = process.argv.slice(2);
if (!file) throw new Error('Name an NDJSON file of events.');
const lines = readFileSync(file, 'utf8')
  .split('\n')
  .filter((line) => line.trim());
const messages = lines.map((value) => ({ key: JSON.parse(value).accountId, value }));

const kafka = new kafkajs.Kafka({ brokers: KAFKA_BROKERS.split(','), logLevel: kafkajs.logLevel.ERROR });
const producer = kafka.producer({ allowAutoTopicCreation: false });
await producer.connect();
// After a failure it is safe to send the whole file again, because an event with a known id is not stored twice.
for (let at = 0; at < messages.length; at += EVENTS_PER_REQUEST) {
  const topic = `${TERMLEDGER_KAFKA_TOPIC_PREFIX}.events`;
  await producer.send({ topic, messages: messages.slice(at, at + EVENTS_PER_REQUEST), acks: -1 });
}
await producer.disconnect();
console.log(`Sent ${messages.length} events.`);
