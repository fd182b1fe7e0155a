import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5_000;

/** Why Kafka cannot be used, in few enough kinds to label a metric. */
export type FailureCause =
  'unreachable' | 'not-authorized' | 'no-topic' | 'compacted-topic' | 'too-few-replicas' | 'too-large' | 'other';

/** A failure with a known cause. It is either found by our own checks or wraps an error from kafkajs. */
export class KafkaFailure extends Error {
  constructor(
    readonly kind: FailureCause,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

interface KafkajsError {
  readonly name?: string;
  readonly type?: string;
  readonly retriable?: boolean;
  readonly cause?: unknown;
}

const CAUSES: readonly (readonly [RegExp, FailureCause])[] = [
  [/AUTHORIZATION_FAILED|SASL/, 'not-authorized'],
  [/UNKNOWN_TOPIC/, 'no-topic'],
  [/NOT_ENOUGH_REPLICAS/, 'too-few-replicas'],
  [/TOO_LARGE/, 'too-large'],
  [/Connection|Timeout|TIMED_OUT|NotFound|LEADER/, 'unreachable'],
];

/** kafkajs wraps the broker's answer in an error of its own once it stops retrying. */
function innermost(error: unknown): KafkajsError {
  const { cause } = error as KafkajsError;
  return cause instanceof Error && cause.name.startsWith('KafkaJS') ? innermost(cause) : (error as KafkajsError);
}

export function causeOf(error: unknown): FailureCause {
  if (error instanceof KafkaFailure) return error.kind;
  const { name = '', type = name } = innermost(error);
  return CAUSES.find(([pattern]) => pattern.test(type))?.[1] ?? 'other';
}

/** Whether the same request may succeed in a moment, as after a change of leader. */
export function isPassing(error: unknown): boolean {
  const { retriable, name } = innermost(error);
  return retriable === true || name === 'KafkaJSGroupCoordinatorNotFound';
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Waits longer after each consecutive failure. The wait ends early when `stopping` fires. */
export async function backOff(failures: number, stopping?: AbortSignal): Promise<void> {
  const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** (failures - 1), LONGEST_PAUSE_MS);
  await sleep(pauseMs, undefined, { signal: stopping }).catch(() => undefined);
}
