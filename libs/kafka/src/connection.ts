import type { Admin, Assigner, Cluster } from 'kafkajs';
import { Client, withBrokersRotated } from './client.js';
import { backOff, causeOf, isPassing, KafkaFailure } from './failures.js';
import type { KafkaOptions } from './types.js';

/** The longest that one request may take, with all its retries. */
export const REQUEST_LIMIT_MS = 15_000;
const ATTEMPTS = 7;

/** The cluster and admin interfaces of one kafkajs client. Each connects on first use. */
export interface Brokers {
  cluster(): Promise<Cluster>;
  admin(): Promise<Admin>;
}

/** kafkajs hands out its `Cluster`, which can address one partition's leader, only to a partition assigner. */
function clusterOf({ kafka }: Client): Cluster {
  const found: Cluster[] = [];
  const keep = ({ cluster }: { cluster: Cluster }): Assigner => {
    found.push(cluster);
    return {} as Assigner;
  };
  // This consumer never runs. It reads uncommitted so that a partition's end lies past any open transaction.
  kafka.consumer({
    groupId: 'unused',
    readUncommitted: true,
    allowAutoTopicCreation: false,
    partitionAssigners: [keep],
  });
  if (!found[0]) throw new Error('kafkajs did not hand out its cluster');
  return found[0];
}

async function connected<Part extends Admin | Cluster>(part: Part): Promise<Part> {
  await part.connect();
  return part;
}

/** A client that the requests in flight share. Once it is retired, its sockets are cut when the last request ends. */
class SharedClient implements Brokers {
  private readonly client: Client;
  private connectedCluster: Promise<Cluster> | undefined;
  private connectedAdmin: Promise<Admin> | undefined;
  private users = 0;
  private isRetired = false;

  constructor(options: KafkaOptions) {
    this.client = new Client(options, { retry: { retries: 0 }, enforceRequestTimeout: false, isBackground: true });
  }

  cluster(): Promise<Cluster> {
    return (this.connectedCluster ??= connected(clusterOf(this.client)));
  }

  admin(): Promise<Admin> {
    return (this.connectedAdmin ??= connected(this.client.kafka.admin()));
  }

  async use<Result>(work: () => Promise<Result>): Promise<Result> {
    this.users++;
    try {
      return await work();
    } finally {
      if (--this.users === 0 && this.isRetired) this.client.cut();
    }
  }

  retire(): void {
    this.isRetired = true;
    if (this.users === 0) this.client.cut();
  }
}

/**
 * Runs each request within a time limit, whatever the brokers do. kafkajs nests its retries, each with its own timeout,
 * so they are turned off. Instead a failed client is replaced, and the new one fetches fresh metadata.
 */
export class Connection {
  private shared: SharedClient | undefined;
  private clientsMade = 0;

  /** When `cutOff` fires, every request fails at once. */
  constructor(
    private readonly options: KafkaOptions,
    private readonly cutOff: AbortSignal,
  ) {}

  async request<Result>(work: (brokers: Brokers) => Promise<Result>): Promise<Result> {
    const limit = new AbortController();
    const stop = (): void => {
      limit.abort(new KafkaFailure('unreachable', 'Kafka did not answer before the service stopped'));
    };
    const timer = setTimeout(() => {
      limit.abort(new KafkaFailure('unreachable', `Kafka did not answer within ${REQUEST_LIMIT_MS / 1000} seconds`));
    }, REQUEST_LIMIT_MS);
    if (this.cutOff.aborted) stop();
    this.cutOff.addEventListener('abort', stop);
    try {
      return await this.retry(work, limit.signal);
    } finally {
      clearTimeout(timer);
      this.cutOff.removeEventListener('abort', stop);
    }
  }

  /** Drops the current client. The next request makes a new one. */
  close(): void {
    this.shared?.retire();
    this.shared = undefined;
  }

  private async retry<Result>(work: (brokers: Brokers) => Promise<Result>, limit: AbortSignal): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      limit.throwIfAborted();
      const shared = (this.shared ??= new SharedClient(withBrokersRotated(this.options, this.clientsMade++)));
      try {
        return await shared.use(() => until(limit, work(shared)));
      } catch (error) {
        if (this.shared === shared && causeOf(error) !== 'too-large') this.close();
        if (!isPassing(error) || attempt === ATTEMPTS) throw error;
        await backOff(attempt, limit);
      }
    }
  }
}

function until<Result>(limit: AbortSignal, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    limit.addEventListener('abort', () => {
      reject(limit.reason as Error);
    });
    work.then(resolve, reject);
  });
}
