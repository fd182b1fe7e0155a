// The product's clients: senders that retry until acknowledged, a closer, and a reader that follows the ledger.
import { setTimeout as sleep } from 'node:timers/promises';
import { addDays, addMonths } from '#calendar';
import { ADMIN_KEY } from '../support/termledger.js';
import { closingDates, deliveries, FIRST_PERIOD, type Transport } from './book.js';
import type { Cluster } from './cluster.js';
import { succeeds, until } from './patience.js';

const DELIVERY_PAUSE_MS = 150;
const CLOSE_PAUSE_MS = 1_500;
const READ_PAUSE_MS = 500;
const RETRY_PAUSE_MS = 100;
const BAD_MESSAGE_PAUSE_MS = 10_000;

export const keyOf = ({ accountId, id }: { accountId: string; id: string }) => `${accountId}/${id}`;

export class Flow {
  /** By `keyOf`. An acknowledgement is a 200 from the API, or the broker's receipt. */
  readonly acknowledged = new Map<string, any>();
  /** Messages that are no events, sent so that the dead-letter topic is in use. */
  readonly badMessages: string[] = [];
  /** Each closed period's totals, as they were when its close returned. */
  readonly closedTotals = new Map<string, unknown[]>();
  /** What a reader that follows `/v1/ledger` has seen. */
  readonly followed: string[] = [];
  readonly counts = { kafka: 0, http: 0, closes: 0 };
  closedThrough = '';
  private readonly dates = closingDates();
  private cursor = '';
  private readonly stopping = new AbortController();
  private loops: Promise<void>[] = [];

  constructor(
    private readonly cluster: Cluster,
    private readonly run: AbortController,
  ) {}

  start(seed: number): void {
    const sender = (over: Transport) => {
      const book = deliveries(seed, over);
      return () => this.deliver(over, book.next().value);
    };
    this.loops = [
      this.repeat(sender('kafka'), DELIVERY_PAUSE_MS),
      this.repeat(sender('http'), DELIVERY_PAUSE_MS),
      this.repeat(() => this.sendBadMessage(), BAD_MESSAGE_PAUSE_MS),
      this.repeat(() => this.close(), CLOSE_PAUSE_MS),
      this.repeat(() => this.follow(), READ_PAUSE_MS),
    ];
  }

  /** Resolves once all that was begun is acknowledged. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }

  /** Reads on to the ledger's present end. */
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

  private async deliver(over: Transport, events: any[]): Promise<void> {
    if (over === 'http') await this.request('/v1/events', events);
    else await this.produce(events.map((event) => ({ key: event.accountId, value: JSON.stringify(event) })));
    for (const event of events) this.acknowledged.set(keyOf(event), event);
    this.counts[over] += events.length;
  }

  private async sendBadMessage(): Promise<void> {
    const value = `{"id": "cut off ${this.badMessages.length}`;
    await this.produce([{ key: value, value }]);
    this.badMessages.push(value);
  }

  private async close(): Promise<void> {
    const through = this.dates.next().value;
    await this.request('/v1/closes', { through });
    this.closedThrough = through;
    this.counts.closes++;
    for (const [period, totals] of await this.readClosedTotals()) {
      if (!this.closedTotals.has(period)) this.closedTotals.set(period, totals);
    }
  }

  private async produce(messages: { key: string; value: string }[]): Promise<void> {
    const { kafka } = this.cluster;
    const attempt = () => succeeds(kafka.send(kafka.topics.events, messages));
    await until('the broker to take a message', this.run.signal, attempt, RETRY_PAUSE_MS);
  }

  /** Tries again after a broken connection or a 503 for the database. Any other refusal fails the run. */
  private request(path: string, body?: unknown): Promise<any> {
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
    return until(`an answer to ${path}`, this.run.signal, attempt, RETRY_PAUSE_MS);
  }
}
