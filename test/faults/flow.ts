// The flow plays the product's clients: senders that retry until acknowledged, one that closes the books, and a reader
// that follows the ledger.
import { setTimeout as sleep } from 'node:timers/promises';
import { addDays, addMonths } from '#calendar';
import type { JavaMessage } from '../support/java-client.js';
import { ADMIN_KEY } from '../support/termledger.js';
import { closingDates, deliveries, FIRST_PERIOD, type Transport } from './book.js';
import { TOPICS, type Cluster } from './cluster.js';
import { until } from './patience.js';

const DELIVERY_PAUSE_MS = 150;
const CLOSE_PAUSE_MS = 1_500;
const READ_PAUSE_MS = 500;
const RETRY_PAUSE_MS = 100;
const BAD_MESSAGE_PAUSE_MS = 10_000;

export const keyOf = ({ accountId, id }: { accountId: string; id: string }) => `${accountId}/${id}`;

export const toMessage = (event: any): JavaMessage => ({ key: event.accountId, value: JSON.stringify(event) });

type Produce = (messages: JavaMessage[]) => Promise<void>;

export class Flow {
  /** The acknowledged events, by `keyOf`. An acknowledgement is a 200 from the API, or the broker's receipt. */
  readonly acknowledged = new Map<string, any>();
  /** The `keyOf` of each event that was sent in a transaction that was then aborted. */
  readonly aborted = new Set<string>();
  /** Messages that are not events. They are sent so that the dead-letter topic is in use. */
  readonly badMessages: string[] = [];
  /** Each closed period's totals, as they were when its close returned. */
  readonly closedTotals = new Map<string, unknown[]>();
  /** What a reader that follows `/v1/ledger` has seen. */
  readonly followed: string[] = [];
  readonly counts = { kafka: 0, http: 0, closes: 0 };
  closedThrough = '';
  /** When a fault last caught a close in mid-write. Such a close was not stuck, so the wait for it starts afresh. */
  closeCaughtAt = 0;
  private readonly dates = closingDates();
  private readonly books: Record<Transport, ReturnType<typeof deliveries>>;
  private cursor = '';
  private readonly stopping = new AbortController();
  private loops: Promise<void>[] = [];

  constructor(
    private readonly cluster: Cluster,
    private readonly run: AbortController,
    seed: number,
  ) {
    this.books = { kafka: deliveries(seed, 'kafka', cluster.takes), http: deliveries(seed, 'http', cluster.takes) };
  }

  async start(): Promise<void> {
    const [produceGood, produceBad] = [await this.openProducer(), await this.openProducer()];
    const overKafka = (events: any[]) => produceGood(events.map(toMessage));
    const overHttp = (events: any[]) => this.request('/v1/events', events);
    this.loops = [
      this.repeat(() => this.deliver('kafka', overKafka), DELIVERY_PAUSE_MS),
      this.repeat(() => this.deliver('http', overHttp), DELIVERY_PAUSE_MS),
      this.repeat(() => this.sendBadMessage(produceBad), BAD_MESSAGE_PAUSE_MS),
      this.repeat(() => this.close(), CLOSE_PAUSE_MS),
      this.repeat(() => this.follow(), READ_PAUSE_MS),
    ];
  }

  /** Adds a client, which stops with the others. */
  also(step: () => Promise<void>, pauseMs: number): void {
    this.loops.push(this.repeat(step, pauseMs));
  }

  /** Stops sending, and resolves once every request in progress has been acknowledged. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }

  /** Takes the next events for a transport. The caller must send them, and then call `acknowledge`. */
  take(over: Transport): any[] {
    return this.books[over].next().value;
  }

  acknowledge(over: Transport, events: any[]): void {
    for (const event of events) this.acknowledged.set(keyOf(event), event);
    this.counts[over] += events.length;
  }

  /** Reads the ledger from the last cursor to its current end. */
  async follow(): Promise<void> {
    for (;;) {
      const { entries, next } = await this.request(`/v1/ledger?limit=2000${this.cursor && `&after=${this.cursor}`}`);
      if (entries.length === 0) return;
      this.followed.push(...entries.map(({ id }) => id));
      this.cursor = next;
    }
  }

  /** The totals of each period that has ended by `closedThrough`. */
  async readClosedTotals(): Promise<Map<string, unknown[]>> {
    const firstOpen = addDays(this.closedThrough, 1).slice(0, 7);
    const { totals } = await this.request(`/v1/totals?from=${FIRST_PERIOD}&to=${firstOpen}`);
    const periods = new Map<string, unknown[]>();
    for (let day = `${FIRST_PERIOD}-01`; !day.startsWith(firstOpen); day = addMonths(day, 1)) {
      const period = day.slice(0, 7);
      periods.set(
        period,
        totals.filter((total) => total.period === period),
      );
    }
    return periods;
  }

  private async repeat(step: () => Promise<void>, pauseMs: number): Promise<void> {
    const { signal } = this.stopping;
    try {
      while (!signal.aborted) {
        await step();
        await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
      }
    } catch (error) {
      this.run.abort(error);
    }
  }

  private async deliver(over: Transport, send: (events: any[]) => Promise<unknown>): Promise<void> {
    const events = this.take(over);
    await send(events);
    this.acknowledge(over, events);
  }

  private async sendBadMessage(produce: Produce): Promise<void> {
    const value = `{"id": "cut off ${this.badMessages.length}`;
    await produce([{ key: value, value }]);
    this.badMessages.push(value);
  }

  private async close(): Promise<void> {
    const through = this.dates.next().value;
    await this.request('/v1/closes', { through }, () => this.closeCaughtAt);
    this.closedThrough = through;
    this.counts.closes++;
    for (const [period, totals] of await this.readClosedTotals()) {
      if (!this.closedTotals.has(period)) this.closedTotals.set(period, totals);
    }
  }

  /** Java's client is used, so that a receipt does not depend on the product's own code. It retries for two minutes. */
  async openProducer(): Promise<Produce> {
    const producer = await this.cluster.java.plain();
    return async (messages) => {
      await producer.send(TOPICS.events, messages);
      await producer.flush();
    };
  }

  /**
   * Sends a request, and retries after a broken connection or a 503 for the database. Any other error fails the run.
   */
  request(path: string, body?: unknown, progressedAt?: () => number): Promise<any> {
    const attempt = async () => {
      const answer = await fetch(this.cluster.api.url + path, {
        method: body === undefined ? 'GET' : 'POST',
        headers: { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json' },
        body: JSON.stringify(body),
      })
        .then(async (response) => ({ status: response.status, body: (await response.json()) as any }))
        .catch(() => undefined);
      if (answer === undefined || (answer.status === 503 && !answer.body.failed)) return undefined;
      if (answer.status !== 200) throw new Error(`${path} answered ${answer.status}: ${JSON.stringify(answer.body)}`);
      return answer.body;
    };
    return until(`an answer to ${path}`, this.run.signal, attempt, { pollMs: RETRY_PAUSE_MS, progressedAt });
  }
}
