import { DeadLetterReader, type DeadLetter } from './dead-letter-reader.js';
import type { KafkaGateway } from './gateway.js';
import { toOutgoing } from './messages.js';

/** The dead letters that have not been sent again. A topic cannot forget one message, so a second topic marks them. */
export class DeadLetterBox {
  private readonly marksTopic: string;

  constructor(private readonly kafka: KafkaGateway) {
    this.marksTopic = `${kafka.topics.deadLetters}.resent`;
  }

  /** Those that wait now, each once and oldest first, a few at a time. Later ones are left, so this always ends. */
  async eachWaiting(visit: (letters: readonly DeadLetter[]) => Promise<void> | void): Promise<void> {
    const seen = new Set<string>();
    await this.kafka.read(this.marksTopic, (marks) => {
      for (const { key } of marks) seen.add(String(key));
      return Promise.resolve();
    });
    const reader = new DeadLetterReader();
    await this.kafka.read(this.kafka.topics.deadLetters, async (messages) => {
      const letters: DeadLetter[] = [];
      for (const message of messages) {
        const letter = reader.read(message);
        if (!letter || seen.has(letter.fingerprint)) continue;
        seen.add(letter.fingerprint);
        letters.push(letter);
      }
      if (letters.length > 0) await visit(letters);
    });
  }

  /** Returns those too large for the events topic, which go on waiting. Marks last: a crash repeats, and loses none. */
  async resend(letters: readonly DeadLetter[]): Promise<DeadLetter[]> {
    const compacted = [{ name: 'cleanup.policy', value: 'compact' }];
    await this.kafka.createMissing([{ topic: this.marksTopic, numPartitions: 1, configEntries: compacted }]);
    const messages = letters.map(({ original }) => toOutgoing(original));
    const refused = await this.kafka.sendWhatFits(this.kafka.topics.events, messages);
    const sent = letters.filter((_, index) => !refused.has(index));
    const marks = sent.map(({ fingerprint, position }) => ({ key: fingerprint, value: position }));
    await this.kafka.send(this.marksTopic, marks);
    return letters.filter((_, index) => refused.has(index));
  }
}
