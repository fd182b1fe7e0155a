// These checks must pass whichever faults were injected.
import { isDeepStrictEqual } from 'node:util';
import { shownTo } from '#findings';
import { figures } from '../support/figures.js';
import { kcat } from '../support/index.js';
import { fromNdjson, toNdjson } from '../support/termledger.js';
import { TOPICS } from './cluster.js';
import { findingsDue } from './findings.js';
import { keyOf } from './flow.js';
import { until } from './patience.js';
import type { Scene } from './run.js';

const EXAMPLES_SHOWN = 3;

/** Throws unless `offenders` is empty. */
function expectNone(problem: string, offenders: string[]): void {
  if (offenders.length === 0) return;
  throw new Error(`${problem}: ${offenders.length}, such as ${offenders.slice(0, EXAMPLES_SHOWN).join(', ')}`);
}

/** The items of `some` that are left after removing one for each item of `others`. */
function without(some: string[], others: string[]): string[] {
  const left = new Map<string, number>();
  for (const item of others) left.set(item, (left.get(item) ?? 0) + 1);
  return some.filter((item) => left.set(item, (left.get(item) ?? 0) - 1).get(item)! < 0);
}

async function readTopic({ cluster }: Scene, topic: string): Promise<string[]> {
  const text = await kcat(['-C', '-e', '-q', '-t', topic], '', cluster.kafka.brokers);
  return String(text).split('\n').filter(Boolean);
}

/** Checks that every acknowledged event is in the log as it was sent, once the consumer group has caught up. */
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

async function checkAborted({ cluster, flow }: Scene): Promise<void> {
  const rows = await cluster.sql('SELECT account_id AS "accountId", id FROM events WHERE id IS NOT NULL');
  expectNone(
    'Events of aborted transactions that are stored',
    rows.map(keyOf).filter((key) => flow.aborted.has(key)),
  );
}

/** Waits for the workers to settle and publish what is left. They must do so by themselves, with no final close. */
async function cameToRest({ cluster, group, signal }: Scene): Promise<void> {
  await group.caughtUp();
  const unfinished = `SELECT FROM waiting_accounts UNION ALL
    SELECT FROM postings, outbox_cursor sent WHERE (postings.position, last_sequence) > (sent.position, sent.sequence)`;
  const isFinished = async () => (await cluster.sql(unfinished)).length === 0;
  await until('settling and publishing to end', signal, isFinished, { pollMs: 100 });
}

export async function checkReady({ cluster, signal }: Scene): Promise<void> {
  await cluster.listening();
  for (const { name, url } of cluster.members) {
    await until(`${name} to be ready`, signal, async () => (await fetch(`${url}/readyz`)).ok, { pollMs: 100 });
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

/**
 * Delivery is at least once, so an entry may be repeated. It must never differ from the ledger, or first appear before
 * an earlier entry of its account.
 */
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
  const letters = [...new Set(await readTopic(scene, TOPICS.deadLetters))];
  expectNone('Good events among the dead letters', without(letters, scene.flow.badMessages));
  expectNone('Bad messages that are no dead letter', without(scene.flow.badMessages, letters));
}

/** No fault of the run destroys data, so an incident is a false alarm. Release 0.1.0 has no such list. */
async function checkIncidents({ cluster }: Scene): Promise<void> {
  const { incidents } = JSON.parse(await cluster.run(['work-list', '--format', 'json']));
  expectNone(
    'Incidents on the work list',
    (incidents?.items ?? incidents ?? []).map((incident) => JSON.stringify(incident)),
  );
}

/** The workers must get there by themselves. Release 0.1.0 has no findings. */
async function checkFindings(scene: Scene): Promise<void> {
  const { cluster, signal } = scene;
  if ((await cluster.sql("SELECT FROM pg_tables WHERE tablename = 'findings'")).length === 0) return;
  const unfinished = `SELECT FROM finding_queue UNION ALL SELECT FROM findings WHERE NOT is_published
    UNION ALL SELECT FROM finding_checks
      WHERE right(moment, 10) <> (SELECT closed_through::text FROM event_heads WHERE account_id = '*')`;
  const isFinished = async () => (await cluster.sql(unfinished)).length === 0;
  await until('the findings to be worked out and published', signal, isFinished, { pollMs: 100 });
  const due = await findingsDue((text) => cluster.sql(text), new Date().toISOString().slice(0, 10));
  if (due.length === 0) throw new Error('There was no finding');
  const asText = (finding: object) => JSON.stringify(finding);
  const stored = (await cluster.sql('SELECT body FROM findings')).map(({ body }) => asText(JSON.parse(body)));
  expectNone('Findings that the projection lacks', without(due.map(asText), stored));
  expectNone('Findings that only the projection has', without(stored, due.map(asText)));
  const notices = due.map((finding) => asText(shownTo(finding, false)));
  expectNone('Findings that are not in the topic', without(notices, await readTopic(scene, TOPICS.findings)));
}

/** Runs every check on a cluster whose flow has stopped. */
export async function checkAll(scene: Scene) {
  await checkReady(scene);
  await cameToRest(scene);
  const [ledger, messages] = await Promise.all([
    scene.cluster.run(['export']).then(fromNdjson),
    readTopic(scene, TOPICS.ledger).then((lines) => lines.map((line) => JSON.parse(line))),
  ]);
  const checks = Object.entries({
    'every acknowledged event is stored': () => checkIntake(scene),
    'no aborted event is stored': () => checkAborted(scene),
    'each old order is held once, and logged only if released': () => scene.holds.check(),
    'the standing entries equal bill': () => checkAgainstBill(scene, ledger),
    'no sequence has a gap': () => checkSequences(scene),
    'the ledger topic holds every entry, in order': async () => checkLedgerTopic(messages, ledger),
    'a reader of /v1/ledger saw every entry once': () => checkFollower(scene, ledger),
    "no closed period's totals changed": () => checkClosedTotals(scene),
    'the dead letters are the bad messages alone': () => checkDeadLetters(scene),
    'the work list has no incident': () => checkIncidents(scene),
    'the projection and the topic hold every finding': () => checkFindings(scene),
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
