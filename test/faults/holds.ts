// This plays a sender of very old orders, and the person who decides their holds.
import { isDeepStrictEqual } from 'node:util';
import type { Cluster } from './cluster.js';
import { keyOf, toMessage, type Flow } from './flow.js';

const PAUSE_MS = 2_000;
const FATES = ['released', 'discarded', 'open'] as const;

function oldOrders(round: number) {
  const circuit = { accountId: `held-${round}`, circuitId: 'c' };
  const elements = [{ element: 'channel-termination', zone: 1, quantity: 1 }];
  return [
    { id: 'add', type: 'circuit.added', effectiveOn: '2001-01-01', ...circuit, service: 'ds1', elements },
    { id: 'drop', type: 'circuit.disconnected', effectiveOn: '2001-03-01', ...circuit },
  ];
}

export class Holds {
  /** Each acknowledged order and the status that its hold must have, by `keyOf`. */
  readonly expected = new Map<string, { event: any; status: (typeof FATES)[number] }>();
  private rounds = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly flow: Flow,
  ) {}

  /** Release 0.1.0 has no holds, so it is sent no such order. */
  async start(): Promise<void> {
    const [{ isOffered }] = await this.cluster.sql(`SELECT to_regclass('held_events') IS NOT NULL AS "isOffered"`);
    if (!isOffered) return;
    const produce = await this.flow.openProducer();
    this.flow.also(async () => {
      if (this.flow.closedThrough === '') return;
      const round = this.rounds++;
      const orders = oldOrders(round);
      // Both transports carry each order, so one of them is a retry, and it may come after the decision.
      await produce(orders.map(toMessage));
      await this.flow.request('/v1/events', orders);
      await this.decide(orders, FATES[round % FATES.length]);
    }, PAUSE_MS);
  }

  /** Throws unless each order was held once and as it was sent, and is in the log only if it was released. */
  async check(): Promise<void> {
    if (this.rounds === 0) return;
    const rows = await this.cluster.sql(
      `SELECT held.body, coalesce(decision, 'open') AS status, logged.id IS NOT NULL AS "isLogged"
       FROM held_events held LEFT JOIN hold_decisions ON hold_id = held.id
         LEFT JOIN events logged ON (logged.account_id, logged.id) = (held.account_id, event_id)`,
    );
    const wrong = rows.filter(({ body, status, isLogged }) => {
      const event = JSON.parse(body);
      return (
        !isDeepStrictEqual(this.expected.get(keyOf(event)), { event, status }) || isLogged !== (status === 'released')
      );
    });
    if (wrong.length > 0) throw new Error(`Holds that are wrong: ${wrong.length}, such as ${JSON.stringify(wrong[0])}`);
    if (rows.length !== this.expected.size) throw new Error(`${rows.length} of ${this.expected.size} orders were held`);
  }

  private async decide(orders: any[], status: (typeof FATES)[number]): Promise<void> {
    if (status !== 'open') {
      const { holds } = await this.flow.request(`/v1/holds?accountId=${orders[0].accountId}`);
      const ids = holds.map(({ id }) => id);
      await this.flow.request(`/v1/holds/${status === 'released' ? 'release' : 'discard'}`, { ids });
    }
    if (status === 'released') this.flow.acknowledge('http', orders);
    for (const event of orders) this.expected.set(keyOf(event), { event, status });
  }
}
