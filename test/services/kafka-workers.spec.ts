import { setTimeout as sleep } from 'node:timers/promises';
import { AssignerProtocol, PartitionAssigners, type Admin } from 'kafkajs';
import pg from 'pg';
import { eventually } from '../support/index.js';
import { startIntake, untilKafkaIs, type Intake } from '../support/kafka-service.js';
import { sampleEvents } from '../support/sample-events.js';
import { startService, toNdjson, type RunningService } from '../support/termledger.js';

const SESSION_MS = 3_000;
const others: RunningService[] = [];
let intake: Intake;
let admin: Admin;

const enrol = (account: string) => intake.produce(toNdjson([sampleEvents(account).enrolled]));
const members = async () => (await admin.describeGroups([intake.prefix])).groups[0]!.members;

async function startWorker() {
  others.push(await startService(intake.service.settings, ['serve', '--role', 'worker']));
  return others.at(-1)!;
}

/** Sends an event, and keeps its write waiting on a lock while `work` runs. */
async function whileWriteWaits(account: string, work: () => Promise<unknown>) {
  const holder = new pg.Client(intake.service.settings.DATABASE_URL);
  await holder.connect();
  try {
    await holder.query('BEGIN; LOCK events IN SHARE MODE');
    await enrol(account);
    const waiting = "SELECT FROM pg_locks WHERE relation = 'events'::regclass AND NOT granted AND database = ";
    const here = '(SELECT oid FROM pg_database WHERE datname = current_database())';
    await eventually(async () => expect(await intake.sql(waiting + here)).toHaveLength(1));
    await work();
  } finally {
    await holder.end();
  }
}

beforeAll(async () => {
  intake = await startIntake({
    TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS: String(SESSION_MS),
    TERMLEDGER_KAFKA_PARTITIONS: '4',
  });
  admin = intake.client.admin();
  await admin.connect();
});
afterAll(() => Promise.all([intake.stop(), admin.disconnect(), ...others.map((worker) => worker.stop())]));

test('a write that fails at its commit leaves no id behind, so the retry is stored', async () => {
  await intake.sql(`
    CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'disk full'; END $$;
    CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON events INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()`);
  await enrol('retried');
  await untilKafkaIs('retrying', intake.service);
  expect([await intake.storedIds('retried'), await intake.gateway.lag()]).toEqual([[], 1]);
  await intake.sql('DROP TRIGGER fail ON events');
  await intake.drained();
  expect([await intake.storedIds('retried'), await intake.newReasons()]).toEqual([['e1'], []]);
});

test('a write that outlasts the session keeps its place in the group', async () => {
  const before = await members();
  await whileWriteWaits('slow', () => sleep(SESSION_MS + 1_000));
  await intake.drained();
  expect(before).toHaveLength(1);
  expect([await members(), await intake.storedIds('slow')]).toEqual([before, ['e1']]);
});

test('a worker that is frozen until the group drops it comes back, and stores each event once', async () => {
  await whileWriteWaits('frozen', async () => {
    process.kill(intake.service.pid, 'SIGSTOP');
    await eventually(async () => expect(await members()).toEqual([])).finally(() =>
      process.kill(intake.service.pid, 'SIGCONT'),
    );
  });
  await enrol('thawed');
  await intake.drained();
  expect([await intake.storedIds('frozen'), await intake.storedIds('thawed')]).toEqual([['e1'], ['e1']]);
  expect(await intake.newReasons()).toEqual([]);
});

test('SIGTERM in the middle of intake finishes the write, commits its offset and exits 0', async () => {
  await whileWriteWaits('stopped', async () => {
    void intake.service.stop();
    await eventually(() => expect(intake.service.output.stderr).toContain('Stopping'));
  });
  expect((await intake.service.ended).status).toBe(0);
  expect([await intake.storedIds('stopped'), await intake.gateway.lag()]).toEqual([['e1'], 0]);
});

test('a crash that kafkajs would not retry shows in /readyz, and the consumer comes back', async () => {
  // The broker turns away every member that lacks the assigner of those already in the group.
  const stranger = intake.client.consumer({
    groupId: intake.prefix,
    maxWaitTimeInMs: 50,
    partitionAssigners: [
      (config) => {
        const usual = PartitionAssigners.roundRobin(config);
        return { ...usual, name: 'other', protocol: (topics) => ({ ...usual.protocol(topics), name: 'other' }) };
      },
    ],
  });
  await stranger.subscribe({ topics: [intake.gateway.topics.ledger] });
  await stranger.run({ autoCommit: false, eachMessage: async () => undefined });
  const worker = await startWorker();
  try {
    await untilKafkaIs('crashed', worker);
    expect(await worker.request('/readyz')).toMatchObject({ status: 503, body: { detail: 'Not ready: kafka.' } });
    await enrol('after-crash');
  } finally {
    await stranger.disconnect();
  }
  await intake.drained();
  expect([await intake.storedIds('after-crash'), (await worker.request('/readyz')).status]).toEqual([['e1'], 200]);
});

test('two workers share the partitions, and an event sent to all of them is stored once', async () => {
  while (others.length < 2) await startWorker();
  await eventually(async () => {
    const shares = (await members()).map((one) => AssignerProtocol.MemberAssignment.decode(one.memberAssignment));
    expect(shares.map((share) => share?.assignment[intake.gateway.topics.events]?.length)).toEqual([2, 2]);
  });
  const eventsOf = (prefix: string) => Array.from({ length: 50 }, (_, index) => sampleEvents(prefix + index).enrolled);
  const send = (partition: string) =>
    intake.produce(toNdjson([...eventsOf('two-all-'), ...eventsOf(`two-${partition}-`)]), '-p', partition);
  await Promise.all(['0', '1', '2', '3'].map(send));
  await intake.drained();
  const counts = 'count(*)::int AS events, count(DISTINCT account_id)::int AS accounts';
  expect(await intake.sql(`SELECT ${counts} FROM events WHERE account_id LIKE 'two-%'`)).toEqual([
    { events: 250, accounts: 250 },
  ]);
  expect(await intake.newReasons()).toEqual([]);
});
