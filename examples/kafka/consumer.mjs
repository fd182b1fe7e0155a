// Copies the ledger topic to a file, as a finance system would: each entry once, and none missed.
// Usage: node examples/kafka/consumer.mjs books.ndjson
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import kafkajs from 'kafkajs';

const { KAFKA_BROKERS = '127.0.0.1:9092', TERMLEDGER_KAFKA_TOPIC_PREFIX = 'termledger' } = process.env;

const [books] = process.argv.slice(2);
if (!books) throw new Error('Name the file to keep the entries in.');

// Each account's last sequence is read from the file itself, so a crash cannot leave it out of step with the entries.
/** @type {Map<string, number>} */
const lastSequences = new Map();
for (const line of existsSync(books) ? readFileSync(books, 'utf8').split('\n').filter(Boolean) : []) {
  const { accountId, sequence } = JSON.parse(line);
  lastSequences.set(accountId, sequence);
}

/**
 * @param {import('termledger').StoredEntry} entry
 * @returns {void}
 */
function book(entry) {
  const last = lastSequences.get(entry.accountId) ?? 0;
  if (entry.sequence <= last) return console.log(`Skipped ${entry.id}, a duplicate.`);
  if (entry.sequence > last + 1) {
    // The consumer exits without committing this message. Append the missing entries to the file, then start it again.
    const missing = `/v1/ledger?accountId=${encodeURIComponent(entry.accountId)}&after=${last}`;
    console.error(`Gap: ${entry.id} came after sequence ${last}. GET ${missing} has what is missing.`);
    process.exit(1);
  }
  appendFileSync(books, `${JSON.stringify(entry)}\n`, { flush: true });
  lastSequences.set(entry.accountId, entry.sequence);
  console.log(`Booked ${entry.id}: ${entry.kind} ${entry.amount ?? ''}`);
}

const kafka = new kafkajs.Kafka({ brokers: KAFKA_BROKERS.split(','), logLevel: kafkajs.logLevel.ERROR });
const consumer = kafka.consumer({ groupId: `${TERMLEDGER_KAFKA_TOPIC_PREFIX}.finance`, maxWaitTimeInMs: 500 });
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void consumer.disconnect());
await consumer.connect();
await consumer.subscribe({ topics: [`${TERMLEDGER_KAFKA_TOPIC_PREFIX}.ledger`], fromBeginning: true });
await consumer.run({ eachMessage: async ({ message }) => book(JSON.parse(String(message.value))) });
