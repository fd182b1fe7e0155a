import { DeadLetterReader, type DeadLetter } from './dead-letter-reader.js';
import type { KafkaGateway } from './gateway.js';
import { toOutgoing } from './messages.js';

/**
 * The dead letters that have not been resent. Kafka cannot delete a single message, so a second topic holds a mark for
 * each letter that was resent.
 */
export class DeadLetterBox {
  private readonly marksTopic: string;

  constructor(private readonly kafka: KafkaGateway) {
    this.marksTopic = `${kafka.topics.deadLetters}.resent`;
  }

  /**
   * Visits each waiting letter once, oldest first, in batches. Letters that arrive meanwhile are not visited, so the
   * call ends even if resent letters are refused again.
   */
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

  /**
   * Resends the letters, and returns those that are too large for the events topic, which keep waiting. A letter is
   * marked only after it is resent, so a crash may send it twice but cannot lose it.
   */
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
