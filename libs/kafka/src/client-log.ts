// kafkajs logs routine retries as errors, among the few lines that report real trouble. It also throws every failure
// that it cannot recover from, and the code that catches it logs the error. So kafkajs's own lines are logged here as
// warnings at most.
import kafkajs from 'kafkajs';
import type { LogEntry, logCreator } from 'kafkajs';
import protocol from 'kafkajs/src/protocol/error.js';
import { reasonOf } from './failures.js';
import type { KafkaLogger } from './types.js';

/** A socket that we destroy on purpose gets this error message, so that the log can treat it as routine. */
export const CUT_ON_PURPOSE = 'termledger closed this connection';

const ROUTINE_REFUSALS = new Set([
  // The group rebalances.
  'REBALANCE_IN_PROGRESS',
  // Its coordinator is starting, or has moved.
  'GROUP_LOAD_IN_PROGRESS',
  'GROUP_COORDINATOR_NOT_AVAILABLE',
  'NOT_COORDINATOR_FOR_GROUP',
  // A topic is not there yet, or its leader has moved.
  'UNKNOWN_TOPIC_OR_PARTITION',
  'LEADER_NOT_AVAILABLE',
  'NOT_LEADER_FOR_PARTITION',
  // The writer splits the messages and sends them again.
  'MESSAGE_TOO_LARGE',
  'RECORD_LIST_TOO_LARGE',
]);

/** kafkajs logs the text of an error, and not its type. */
const ROUTINE_TEXTS = [
  ...protocol.errorCodes.filter(({ type }) => ROUTINE_REFUSALS.has(type)).map(({ message }) => message),
  // kafkajs logs only this text when a topic already exists. It throws if creation fails for any other reason.
  'Topic creation errors',
  CUT_ON_PURPOSE,
];

/** Only these fields are logged, because the others can hold a message's content or login credentials. */
const SAFE_FIELDS = ['error', 'broker', 'groupId', 'topic', 'partition'];
const QUIET_MS = 60_000;
const MOST_REMEMBERED = 1_000;

function safeFieldsOf(log: LogEntry['log']): Record<string, string | number> {
  const fields: Record<string, string | number> = {};
  for (const name of SAFE_FIELDS) {
    const value: unknown = log[name];
    if (typeof value === 'string' || typeof value === 'number') fields[name] = value;
  }
  return fields;
}

/** Lets each warning through once a minute. */
class Repeats {
  private readonly seen = new Map<string, { warnedAt: number; heldBack: number }>();

  /** Returns undefined if the warning should be held back. Otherwise it returns how many repeats were held back. */
  admit(warning: string): number | undefined {
    const now = performance.now();
    const last = this.seen.get(warning);
    if (last && now - last.warnedAt < QUIET_MS) {
      last.heldBack++;
      return undefined;
    }
    if (this.seen.size >= MOST_REMEMBERED) this.seen.clear();
    this.seen.set(warning, { warnedAt: now, heldBack: 0 });
    return last?.heldBack ?? 0;
  }
}

/** Repeats are counted for each logger, not each client, because a client is replaced after every failure. */
const repeatsByLogger = new WeakMap<KafkaLogger, Repeats>();

/** Logs kafkajs's warnings and errors as warnings. Routine lines and repeats are logged at debug level. */
export function logCreatorFor(logger: KafkaLogger): logCreator {
  const repeats = repeatsByLogger.get(logger) ?? new Repeats();
  repeatsByLogger.set(logger, repeats);
  const write = ({ namespace, level, log }: LogEntry): void => {
    // In one place kafkajs passes an Error for the message.
    const message = reasonOf(log.message);
    const kafka = safeFieldsOf(log);
    const text = `${message} ${kafka.error ?? ''}`;
    const isTrouble = level <= kafkajs.logLevel.WARN && !ROUTINE_TEXTS.some((routine) => text.includes(routine));
    const heldBack = isTrouble ? repeats.admit(JSON.stringify([message, kafka])) : undefined;
    if (heldBack === undefined) logger.debug({ namespace, kafka }, message);
    else logger.warn({ namespace, kafka, ...(heldBack > 0 && { repeats: heldBack }) }, message);
  };
  return () => write;
}
