import { startKafka } from './kafka.js';

const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
try {
  const kafka = await startKafka({ port: 9092 });
  console.log(`Kafka is ready: KAFKA_BROKERS=${kafka.brokers}. Ctrl-C stops it and deletes its topics.`);
  const keepAlive = setInterval(() => undefined, 60_000);
  await interrupted;
  clearInterval(keepAlive);
  await kafka.stop();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
