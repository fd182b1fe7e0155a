// This benchmark times short requests to a process that is idle, and to the same process during long work.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { negate, sumAmounts } from '#money';
import { ADMIN_KEY, toNdjson, type RunningService } from '../support/termledger.js';
import { accountsOf, endOf, ordersOf, SMALL_ACCOUNT, startOf } from './accounts.js';
import { billOf, Book } from './book.js';
import { count, inRounds, percentile, report, ROUNDS, secondsOf } from './measure.js';
import { ask, checkpoint, closeMonth, runMonths, sendMonth, serve, using, withDatabase } from './service.js';
import type { Setting } from './setting.js';

const PAGE = 100;
const PROBE_EVERY_MS = 50;
const LEAST_PHASE_MS = 4_000;
/** No round closes this month, so an event dated in it changes no close. */
const OPEN_MONTH = ROUNDS + 2;
const QUOTED_MONTHS = 12;
/** The share of a core below which a process counts as idle. */
const IDLE_LOAD = 0.1;

type Probes = Record<string, () => Promise<void>>;

function probesOf(service: RunningService, { accounts }: Book, pagedId: string): Probes {
  // Settling a large account stalls an idle process too, which would flatter every ratio.
  const small = accounts.filter(
    ({ circuits }) => Object.values(circuits).reduce((a, b) => a + b) <= SMALL_ACCOUNT.most,
  );
  let turn = 0;
  return {
    async event() {
      const { accepted } = await ask(service, '/v1/events', {
        id: `probe-${++turn}`,
        type: 'circuit.disconnected',
        accountId: small[turn % small.length].id,
        effectiveOn: startOf(OPEN_MONTH),
        circuitId: 'probe',
      });
      assert.equal(accepted, 1);
    },
    async page() {
      assert.equal((await ask(service, `/v1/ledger?accountId=${pagedId}&limit=${PAGE}`)).entries.length, PAGE);
    },
  };
}

/** Requests go out on a timer, answered or not. A client that waited would see a long stall as one slow request. */
async function timeDuring(work: () => Promise<unknown>, probes: Probes): Promise<Record<string, number[]>> {
  const sent = Object.entries(probes).map(([name, probe]) => ({ name, probe, timings: [] as Promise<number>[] }));
  let turn = 0;
  const timer = setInterval(() => {
    const { probe, timings } = sent[turn++ % sent.length];
    timings.push(secondsOf(probe));
  }, PROBE_EVERY_MS / sent.length);
  await work().finally(() => clearInterval(timer));
  return Object.fromEntries(
    await Promise.all(sent.map(async ({ name, timings }) => [name, await Promise.all(timings)])),
  );
}

const repeated = (work: () => Promise<void>) => async () => {
  for (const end = performance.now() + LEAST_PHASE_MS; performance.now() < end;) await work();
};

/** Settling and findings follow a month's events and its close, and must not be counted as idleness. */
async function untilIdle(service: RunningService) {
  for (let before = -Infinity; ; await sleep(1_000)) {
    const answer = await fetch(`${service.url}/metrics`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
    const text = await answer.text();
    const metric = (name: string) => Number(new RegExp(`^${name} (.+)$`, 'm').exec(text)![1]);
    const used = metric('process_cpu_seconds_total');
    if (used - before < IDLE_LOAD && metric('termledger_findings_unchecked_accounts') === 0) return;
    before = used;
  }
}

export async function benchLatency({ server, seed, size }: Setting) {
  const book = new Book(accountsOf(seed, size.busyCircuits), ROUNDS + 1);
  const [largest] = book.accounts;
  const orders = ordersOf(largest, ROUNDS + 1);
  const leaving = orders[0]
    .filter(({ type }) => type === 'circuit.added')
    .map(({ accountId, circuitId }, at) => {
      return {
        id: `leave-${at}`,
        type: 'circuit.disconnected',
        accountId,
        effectiveOn: startOf(OPEN_MONTH),
        circuitId,
      };
    });
  const quoted = Buffer.from(toNdjson(leaving));
  const totalOf = (events: unknown[]) =>
    sumAmounts([...billOf(events, QUOTED_MONTHS)].flatMap(({ amount }) => amount ?? []));
  const differences = await inRounds(async (round) => {
    const sent = orders.slice(0, round + 1).flat();
    return sumAmounts([totalOf([...sent, ...leaving]), negate(totalOf(sent))]);
  });

  async function measure(service: RunningService) {
    const probes = probesOf(service, book, largest.id);
    async function quote(total: string) {
      assert.equal((await ask(service, `/v1/quotes?through=${endOf(QUOTED_MONTHS)}`, quoted)).total, total);
    }
    async function verify() {
      const { accounts, faults } = await ask(service, '/v1/verifications', {});
      assert.deepEqual([accounts, faults], [book.accounts.length, []]);
    }
    await runMonths(service, book, 1, 1);
    await timeDuring(() => sleep(LEAST_PHASE_MS), probes);
    return inRounds(async (round) => {
      await sendMonth(service, book, round + 1);
      await untilIdle(service);
      await checkpoint(service.settings.DATABASE_URL!);
      return {
        idle: await timeDuring(() => sleep(LEAST_PHASE_MS), probes),
        'a quote': await timeDuring(
          repeated(() => quote(differences[round - 1])),
          probes,
        ),
        verify: await timeDuring(repeated(verify), probes),
        'a close': await timeDuring(() => closeMonth(service, book, round + 1), probes),
      };
    });
  }

  const rounds = await withDatabase(server, (url) => using(serve(url), measure));
  for (const phase of ['a close', 'a quote', 'verify'] as const) {
    for (const [probe, name] of [
      ['event', 'POST /v1/events'],
      ['page', 'a ledger page'],
    ]) {
      const [busy, idle] = ([phase, 'idle'] as const).map((each) => rounds.flatMap((round) => round[each][probe]));
      const spread = (seconds: number[]) =>
        `${[0.5, 0.99].map((share) => Math.round(percentile(seconds, share) * 1000)).join(' / ')} ms of ${seconds.length}`;
      report(
        `During ${phase}, ${name}: p99`,
        `${(percentile(busy, 0.99) / percentile(idle, 0.99)).toFixed(2)}x`,
        `p50 / p99 ${spread(busy)}, idle ${spread(idle)}; ${count(size.busyCircuits)} circuits, ${count(leaving.length)} quoted`,
      );
    }
  }
}
