// These producers write events in transactions, using Kafka's own Java client.
import type { JavaClient, TransactionalProducer } from '../support/java-client.js';
import { TOPICS } from './cluster.js';
import { keyOf, toMessage, type Flow } from './flow.js';

/** The key of an abort marker, and also what Java's `IntegerSerializer` makes of 0. */
const FOUR_ZEROS = Buffer.alloc(4);
const NAMES = ['outer', 'inner', 'honest'];

export class Transactions {
  private producers: TransactionalProducer[] | undefined;

  constructor(
    private readonly java: JavaClient,
    private readonly flow: Flow,
  ) {}

  /**
   * Writes four transactions to one partition, among the flow's plain messages. One aborts inside another that aborts,
   * so the broker lists them out of order. One commits across both, and one commits right after its producer's abort.
   */
  async overlap(partition: number): Promise<void> {
    this.producers ??= await Promise.all(NAMES.map((name) => this.java.transactional(name)));
    const [outer, inner, honest] = this.producers;
    const committed: any[] = [];

    async function write(producer: TransactionalProducer, events: any[], key?: Buffer) {
      const messages = events.map((event) => ({ ...toMessage(event), partition, ...(key && { key }) }));
      await producer.send(TOPICS.events, messages);
      await producer.flush();
    }
    const writeToKeep = (producer: TransactionalProducer, key?: Buffer) => {
      const events = this.flow.take('kafka');
      committed.push(...events);
      return write(producer, events, key);
    };
    const writeToAbort = (producer: TransactionalProducer, key?: Buffer) =>
      write(producer, this.doomedCopies(committed.slice(-2)), key);

    await Promise.all(this.producers.map((producer) => producer.begin()));
    await writeToKeep(honest);
    await writeToAbort(outer);
    await writeToAbort(inner);
    await writeToKeep(honest, FOUR_ZEROS);
    await writeToAbort(inner, FOUR_ZEROS);
    await writeToAbort(inner);
    await inner.abort();
    await inner.begin();
    await writeToKeep(inner);
    await writeToAbort(outer);
    await outer.abort();
    await honest.commit();
    await inner.commit();
    this.flow.acknowledge('kafka', committed);
  }

  /** Copies events under new ids. The copies are valid, so the product would store them if it missed the abort. */
  private doomedCopies(events: any[]): any[] {
    return events.map((event) => {
      const copy = { ...event, id: `aborted-${this.flow.aborted.size}` };
      this.flow.aborted.add(keyOf(copy));
      return copy;
    });
  }
}
