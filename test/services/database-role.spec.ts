import { randomBytes } from 'node:crypto';
import { migrate } from '#store';
import { eventually, freshDatabase, queryOnce, testBrokers } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { runCommand, startService } from '../support/termledger.js';

const id = randomBytes(6).toString('hex');
const [OWNER, SERVICE, OTHER] = [`owner_${id}`, `Service "${id}"`, `other_${id}`];
const quoted = (role: string) => `"${role.replaceAll('"', '""')}"`;
const asSuperuser = (sql: string) => queryOnce(process.env.TEST_DATABASE_URL!, sql);

/** Creates a database whose owner is not a superuser, and returns a function that gives its URL for any role. */
async function ownedDatabase() {
  const url = new URL(await freshDatabase());
  await asSuperuser(`ALTER DATABASE ${url.pathname.slice(1)} OWNER TO ${OWNER}`);
  return (role: string) => Object.assign(new URL(url), { username: role, password: id }).href;
}

let as: (role: string) => string;

beforeAll(async () => {
  for (const role of [OWNER, SERVICE, OTHER]) await asSuperuser(`CREATE ROLE ${quoted(role)} LOGIN PASSWORD '${id}'`);
  as = await ownedDatabase();
  await migrate(as(OWNER));
  await queryOnce(as(OWNER), `GRANT ALL ON ledger TO ${quoted(SERVICE)}`);
  expect(await runCommand(['migrate', '--grant', SERVICE], { DATABASE_URL: as(OWNER) })).toMatchObject({ status: 0 });
});

test('the role can take in, close, correct, publish, rebuild, verify and keep keys', async () => {
  const service = await startService({
    DATABASE_URL: as(SERVICE),
    KAFKA_BROKERS: String(testBrokers()),
    TERMLEDGER_KAFKA_TOPIC_PREFIX: `role-${id}`,
  });
  try {
    const { enrolled, oregon } = sampleEvents('a');
    await service.request('/v1/events', [enrolled, oregon]);
    expect((await service.request('/v1/closes', { through: '2023-02-28' })).body.total).toBe('363.16');
    await service.request('/v1/events', { id: 'v', type: 'event.voided', accountId: 'a', eventId: oregon.id });
    await eventually(async () => {
      const amounts = (await service.ledger('a')).flatMap(({ amount }) => amount ?? []);
      expect(amounts).toEqual(['181.58', '181.58', '-181.58', '-181.58']);
    });
    const { length: sequence } = await service.ledger('a');
    await eventually(async () => {
      expect(await queryOnce(as(SERVICE), 'SELECT sequence::int FROM outbox_cursor')).toEqual([{ sequence }]);
    });
    for (const result of await Promise.all([service.run(['rebuild']), service.run(['verify'])])) {
      expect(result).toMatchObject({ status: 0, stderr: '' });
    }
    expect(await service.run(['keys', 'create', 'k', '--role', 'auditor'])).toMatchObject({ status: 0 });
    expect(await service.run(['keys', 'revoke', 'k'])).toMatchObject({ status: 0 });
    expect(service.output.stderr).not.toContain('permission denied');
  } finally {
    await service.stop();
  }
});

test.each(['events', 'ledger', 'postings', 'settlements'])(
  'the role cannot change %s or its trigger',
  async (table) => {
    for (const sql of [
      `UPDATE ${table} SET account_id = 'x'`,
      `DELETE FROM ${table}`,
      `TRUNCATE ${table}`,
      `DROP TABLE ${table}`,
      `ALTER TABLE ${table} DISABLE TRIGGER append_only`,
      `DROP TRIGGER append_only ON ${table}`,
    ]) {
      // 42501 is the code for a missing privilege. The trigger would raise a different one.
      await expect(queryOnce(as(SERVICE), sql)).rejects.toMatchObject({ code: '42501' });
    }
  },
);

test.each([
  'SET session_replication_role = replica',
  'DROP FUNCTION refuse_change CASCADE',
  "UPDATE api_keys SET role = 'admin'",
  'DELETE FROM termledger_migrations',
])('the role cannot %s', async (sql) => {
  await expect(queryOnce(as(SERVICE), sql)).rejects.toMatchObject({ code: '42501' });
});

test('the grant leaves out no table', async () => {
  const unreadable = `SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
    AND relkind IN ('r', 'v') AND NOT has_table_privilege(oid, 'SELECT')`;
  expect(await queryOnce(as(SERVICE), unreadable)).toEqual([]);
});

test('a grant that would limit nothing, or do nothing, is refused', async () => {
  await expect(migrate(as(OWNER), 'nobody')).rejects.toThrow('role "nobody": does not exist');
  await expect(migrate(as(OWNER), OWNER)).rejects.toThrow('owns the tables');
  await expect(migrate(as(SERVICE), OTHER)).rejects.toThrow('only by the owner');
  await asSuperuser(`GRANT pg_write_all_data TO ${OTHER}`);
  await expect(migrate(as(OWNER), OTHER)).rejects.toThrow('through PUBLIC or another role');
  await asSuperuser(`REVOKE pg_write_all_data FROM ${OTHER}`);
});

test('a start says what to run on an empty, ungranted, older or newer database', async () => {
  const as = await ownedDatabase();
  expect(await runCommand(['serve'], { DATABASE_URL: as(SERVICE), PORT: '0' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*at version 0 .*run: termledger migrate --grant ROLE\n$/),
  });
  await migrate(as(OWNER));
  await expect(migrate(as(SERVICE))).rejects.toThrow(/may not read the tables.*migrate --grant/);
  await migrate(as(OWNER), SERVICE);
  expect(await migrate(`${as(SERVICE)}?options=-c%20default_transaction_read_only%3Don`)).toEqual([]);
  await queryOnce(as(OWNER), 'DELETE FROM termledger_migrations WHERE version > 3');
  await expect(migrate(as(SERVICE))).rejects.toThrow(/at version 3 .*migrate --grant/);
  await queryOnce(as(OWNER), 'INSERT INTO termledger_migrations (version) VALUES (999)');
  for (const role of [OWNER, SERVICE]) await expect(migrate(as(role))).rejects.toThrow(/999.*newer than the program/);
});
