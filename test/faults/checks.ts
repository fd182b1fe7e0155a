// What must hold however the faults fell.
import { isDeepStrictEqual } from 'node:util';
import { figures } from '../support/figures.js';
import { kcat } from '../support/index.js';
import { fromNdjson, toNdjson } from '../support/termledger.js';
import { keyOf } from './flow.js';
import { until } from './patience.js';
import type { Scene } from './run.js';

const EXAMPLES_SHOWN = 3;

/** Throws unless `offenders` is empty. */
function expectNone(problem: string, offenders: string[]): void {
  if (offenders.length === 0) return;
  throw new Error(`${problem}: ${offenders.length}, such as ${offenders.slice(0, EXAMPLES_SHOWN).join(', ')}`);
}

/** The items of `some` that `others` has fewer of. */
function without(some: string[], others: string[]): string[] {
  const left = new Map<string, number>();
  for (const item of others) left.set(item, (left.get(item) ?? 0) + 1);
  return some.filter((item) => left.set(item, (left.get(item) ?? 0) - 1).get(item)! < 0);
}

async function readTopic({ cluster }: Scene, topic: string): Promise<string[]> {
  const text = await kcat(['-C', '-e', '-q', '-t', topic], '', cluster.broker.brokers);
  return String(text).split('\n').filter(Boolean);
}

/** Once the group has committed past an event, it is in the log as it was sent. */
export async function checkIntake({ cluster, flow, group }: Scene): Promise<void> {
  const acknowledged = [...flow.acknowledged];
  await group.caughtUp();
  const rows = await cluster.sql('SELECT body FROM events WHERE id IS NOT NULL');
  const stored = new Map(rows.map(({ body }) => JSON.parse(body)).map((event) => [keyOf(event), event]));
  const lost = acknowledged.filter(
    ([key, event]) => !isDeepStrictEqual(stored.get(key), JSON.parse(JSON.stringify(event))),
  );
  expectNone(
    'Acknowledged events that are not stored',
    lost.map(([key]) => key),
  );
}

/** The workers settle and publish what is left by themselves: no last close helps them. */
async function cameToRest({ cluster, group, signal }: Scene): Promise<void> {
  await group.caughtUp();
  const unfinished = `SELECT FROM waiting_accounts UNION ALL
    SELECT FROM postings, outbox_cursor sent WHERE (postings.position, last_sequence) > (sent.position, sent.sequence)`;
  await until('settling and publishing to end', signal, async () => (await cluster.sql(unfinished)).length === 0, 100);
}

export async function checkReady({ cluster, signal }: Scene): Promise<void> {
  await cluster.listening();
  for (const { name, url } of cluster.members) {
    await until(`${name} to be ready`, signal, async () => (await fetch(`${url}/readyz`)).ok, 100);
  }
}

async function checkAgainstBill({ cluster, flow }: Scene, ledger: any[]): Promise<void> {
  const command = ['bill', '-', '--through', flow.closedThrough, '--format', 'ndjson'];
  const due = figures(fromNdjson(await cluster.run(command, toNdjson([...flow.acknowledged.values()]))));
  const standing = figures(ledger);
  if (due.length === 0) throw new Error('Nothing was billed');
  expectNone('Entries of bill that do not stand in the ledger', without(due, standing));
  expectNone('Standing entries that bill does not have', without(standing, due));
}

async function checkSequences({ cluster }: Scene): Promise<void> {
  const gaps = (table: string) => `SELECT '${table} of ' || account_id AS place FROM ${table}
    GROUP BY account_id HAVING min(sequence) <> 1 OR max(sequence) <> count(*)`;
  const rows = await cluster.sql(`${gaps('events')} UNION ALL ${gaps('ledger')}
    UNION ALL SELECT 'postings' FROM postings HAVING max(position) <> count(*)`);
  expectNone(
    'Sequences with a gap',
    rows.map(({ place }) => place),
  );
}

/** Delivery is at least once: an entry may come again, but never changed, and never first before an earlier one. */
function checkLedgerTopic(messages: any[], ledger: any[]): void {
  const stored = new Map(ledger.map((entry) => [entry.id, entry]));
  const strangers = messages.filter((message) => !isDeepStrictEqual(message, stored.get(message.id)));
  expectNone(
    'Messages that are no entry of the ledger',
    strangers.map(({ id }) => id),
  );
  expectNone(
    'Entries that are not in the topic',
    without(
      [...stored.keys()],
      messages.map(({ id }) => id),
    ),
  );
  const reached = new Map<string, number>();
  const early = messages.filter(({ accountId, sequence }) => {
    const last = reached.get(accountId) ?? 0;
    reached.set(accountId, Math.max(last, sequence));
    return sequence > last + 1;
  });
  expectNone(
    'Entries that came out of order',
    early.map(({ id }) => id),
  );
}

async function checkFollower({ flow }: Scene, ledger: any[]): Promise<void> {
  await flow.follow();
  const ids = ledger.map(({ id }) => id);
  expectNone('Entries that the reader skipped', without(ids, flow.followed));
  expectNone('Entries that the reader saw twice, or that are gone', without(flow.followed, ids));
}

async function checkClosedTotals({ flow }: Scene): Promise<void> {
  const now = await flow.readClosedTotals();
  const changed = [...flow.closedTotals].filter(([period, totals]) => !isDeepStrictEqual(totals, now.get(period)));
  expectNone(
    'Closed periods whose totals changed',
    changed.map(([period]) => period),
  );
}

async function checkDeadLetters(scene: Scene): Promise<void> {
  const letters = [...new Set(await readTopic(scene, scene.cluster.kafka.topics.deadLetters))];
  expectNone('Good events among the dead letters', without(letters, scene.flow.badMessages));
  expectNone('Bad messages that are no dead letter', without(scene.flow.badMessages, letters));
}

/** Runs every check on a cluster whose flow has stopped. */
export async function checkAll(scene: Scene) {
  await checkReady(scene);
  await cameToRest(scene);
  const [ledger, messages] = await Promise.all([
    scene.cluster.run(['export']).then(fromNdjson),
    readTopic(scene, scene.cluster.kafka.topics.ledger).then((lines) => lines.map((line) => JSON.parse(line))),
  ]);
  const checks = Object.entries({
    'every acknowledged event is stored': () => checkIntake(scene),
    'the standing entries equal bill': () => checkAgainstBill(scene, ledger),
    'no sequence has a gap': () => checkSequences(scene),
    'the ledger topic holds every entry, in order': async () => checkLedgerTopic(messages, ledger),
    'a reader of /v1/ledger saw every entry once': () => checkFollower(scene, ledger),
    "no closed period's totals changed": () => checkClosedTotals(scene),
    'the dead letters are the bad messages alone': () => checkDeadLetters(scene),
    'verify passes': () => scene.cluster.run(['verify']),
  });
  const outcomes = await Promise.allSettled(checks.map(([, check]) => check()));
  return {
    entries: ledger.length,
    reversals: ledger.filter(({ reverses }) => reverses !== null).length,
    republished: messages.length - ledger.length,
    checks: outcomes.map((outcome, at) => ({
      name: checks[at][0],
      failure: outcome.status === 'rejected' ? String(outcome.reason.message) : undefined,
    })),
  };
}
