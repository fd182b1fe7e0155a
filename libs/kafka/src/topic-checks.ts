import { KafkaFailure } from './failures.js';

const SAFE_REPLICAS = 3;
const SAFE_REPLICAS_IN_SYNC = 2;
const DAY_MS = 24 * 60 * 60 * 1000;
const SAFE_RETENTION_DAYS = 7;

export interface TopicFacts {
  readonly name: string;
  /** The number of replicas of the partition that has fewest. */
  readonly replicas: number;
  /** The topic's configuration, or undefined if the ACLs do not let us read it. */
  readonly settings: ReadonlyMap<string, string> | undefined;
}

/** The settings of a topic that we create. */
export function safeSettings(replicationFactor = 1): { name: string; value: string }[] {
  const inSync = { name: 'min.insync.replicas', value: String(SAFE_REPLICAS_IN_SYNC) };
  return [{ name: 'cleanup.policy', value: 'delete' }, ...(replicationFactor >= SAFE_REPLICAS ? [inSync] : [])];
}

export function refuseCompacted({ name, settings }: TopicFacts): void {
  const policy = settings?.get('cleanup.policy');
  if (!policy?.includes('compact')) return;
  throw new KafkaFailure(
    'compacted-topic',
    `the topic ${name} has cleanup.policy=${policy}. Messages are keyed by account, so compaction keeps only ` +
      'the last of each account. Set cleanup.policy=delete',
  );
}

/** Lists the ways in which a topic may lose messages. Each text completes the sentence "The topic NAME ...". */
export function weaknessesOf({ replicas, settings }: TopicFacts): string[] {
  const found: string[] = [];
  if (replicas < SAFE_REPLICAS) {
    found.push(`has a replication factor of ${replicas}; use ${SAFE_REPLICAS}, so that it outlives a broker`);
  }
  if (!settings) return [...found, 'cannot be checked for compaction or retention; grant DescribeConfigs on it'];
  const number = (setting: string): number => Number(settings.get(setting));
  if (replicas > 1 && number('min.insync.replicas') < SAFE_REPLICAS_IN_SYNC) {
    found.push(`has min.insync.replicas=1, so one broker alone may acknowledge a message; use 2`);
  }
  if (settings.get('unclean.leader.election.enable') === 'true') {
    found.push('has unclean.leader.election.enable=true, so a new leader may drop acknowledged messages');
  }
  const retentionMs = number('retention.ms');
  if (retentionMs >= 0 && retentionMs < SAFE_RETENTION_DAYS * DAY_MS) {
    found.push(`has retention.ms=${retentionMs}; keep ${SAFE_RETENTION_DAYS} days or more, to outlast an outage`);
  }
  if (number('retention.bytes') >= 0) {
    found.push(
      `has retention.bytes=${number('retention.bytes')}, so a burst may push out messages before they are read`,
    );
  }
  return found;
}
