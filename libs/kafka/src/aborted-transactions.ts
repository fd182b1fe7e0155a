// kafkajs's filterAbortedMessages.js has three faults. It assumes that the broker lists aborted transactions in the
// order of their first offsets, it starts at most one transaction for each message, and it takes any record keyed with
// four zero bytes for an abort marker. Each fault lets aborted messages through, so this file finds them batch by
// batch, as Java's consumer does.
import { isControl, lastOffsetOf, readBatch, transactionalProducerOf } from './record-batch.js';

export interface AbortedTransaction {
  readonly producerId: string;
  readonly firstOffset: bigint;
}

const ABORT = 0;

/** The key of a control record is a version and a type, of two bytes each. */
function isAbortMarker(batch: Buffer): boolean {
  if (!isControl(batch)) return false;
  const key = readBatch(batch, { bytes: 0, messages: 0, headers: 0 })[0]?.key;
  return !!key && key.length >= 4 && key.readInt16BE(2) === ABORT;
}

/**
 * Tracks the aborted transactions of one partition during one fetch. The broker's list includes transactions that began
 * before the fetch or end after it.
 */
export class AbortedTransactions {
  /** The transactions not yet reached, sorted so that `pop` gives the earliest. */
  private readonly ahead: AbortedTransaction[];
  private readonly abortingProducers = new Set<string>();

  constructor(listed: readonly AbortedTransaction[]) {
    this.ahead = listed.toSorted((a, b) => Number(b.firstOffset - a.firstOffset));
  }

  /** Whether the batch belongs to an aborted transaction. The caller must pass every batch, in offset order. */
  claims(batch: Buffer): boolean {
    const producerId = transactionalProducerOf(batch);
    if (producerId === undefined) return false;
    const lastOffset = lastOffsetOf(batch);
    for (let next = this.ahead.at(-1); next && next.firstOffset <= lastOffset; next = this.ahead.at(-1)) {
      this.abortingProducers.add(next.producerId);
      this.ahead.pop();
    }
    if (!this.abortingProducers.has(producerId)) return false;
    if (isAbortMarker(batch)) this.abortingProducers.delete(producerId);
    return true;
  }
}
