import { startKafka } from './kafka.js';
import { startPostgres } from './postgres.js';
import type { Service } from './service.js';

/**
 * Starts each server that the environment has no address for, sets that variable, and returns a function to stop them.
 */
export async function startSharedServices(): Promise<() => Promise<void>> {
  const started: Service[] = [];
  const keep = <Started extends Service>(service: Started) => (started.push(service), service);
  const stop = async () => void (await Promise.all(started.map((service) => service.stop())));
  const outcomes = await Promise.allSettled([
    (async () => (process.env.TEST_DATABASE_URL ||= keep(await startPostgres()).url))(),
    (async () => (process.env.TEST_KAFKA_BROKERS ||= keep(await startKafka()).brokers))(),
  ]);
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) {
    await stop();
    throw failure.reason;
  }
  return stop;
}
