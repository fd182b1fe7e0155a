import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EVENT_COLUMNS, LEDGER_COLUMNS } from '#audit';
import { queryOnce } from '../support/database.js';
import { ADMIN_KEY, runCommand, startService, type RunningService } from '../support/termledger.js';
import { added, disconnected, rate } from './settling-harness.js';

const folder = mkdtempSync(join(tmpdir(), 'audit-'));
let service: RunningService;
let digest: object;
const sql = (text: string) =>
  queryOnce(service.settings.DATABASE_URL!, `SET session_replication_role = replica; ${text}`);
const faults = async (...digests: object[]) =>
  (await service.request('/v1/verifications', { digests })).body.faults.map(
    (bad) => `${bad.accountId} ${bad.table} ${bad.sequence} ${bad.reason}`,
  );
const bundle = async () =>
  (await fetch(`${service.url}/v1/audit-bundle`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } })).text();
const TABLES = ['events', 'ledger', 'event_heads', 'ledger_heads', 'postings'];

/** What a forger would do: hash the chain anew, and mend its head. */
function rechain(table: string) {
  const columns = (table === 'events' ? EVENT_COLUMNS : LEDGER_COLUMNS).split(', ').map((name) => {
    if (name === 'recorded_at') return `to_char(r.recorded_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
    return name === 'cancels_others'
      ? `left(r.${name}::text, 1)`
      : `coalesce(replace(r.${name}::text, '\\', '\\\\'), '\\N')`;
  });
  return sql(`DO $$ DECLARE r record; h bytea := decode(repeat('0', 64), 'hex'); BEGIN
    FOR r IN SELECT * FROM ${table} WHERE account_id = 'a' ORDER BY sequence LOOP
      h := sha256(convert_to(concat_ws(chr(9), encode(h, 'hex'), ${columns}), 'UTF8'));
      UPDATE ${table} SET hash = h WHERE account_id = 'a' AND sequence = r.sequence;
    END LOOP;
    UPDATE ${table === 'events' ? 'event' : table}_heads SET hash = h, sequence = r.sequence WHERE account_id = 'a'; END $$`);
}

beforeAll(async () => {
  service = await startService();
  await service.request('/v1/events', [rate('r', '2015-01-01', '90.00'), added('c', '2015-01-01')]);
  await service.request('/v1/closes', { through: '2015-03-31' });
  await service.request('/v1/events', [disconnected('c', '2015-02-11')]);
  ({ digest } = (await service.request('/v1/closes', { through: '2015-04-30' })).body);
  await sql(TABLES.map((table) => `CREATE TABLE sound_${table} AS TABLE ${table}`).join(';'));
});
afterEach(() =>
  sql(
    TABLES.map(
      (table) => `DELETE FROM ${table}; INSERT INTO ${table} OVERRIDING SYSTEM VALUE TABLE sound_${table}`,
    ).join(';'),
  ),
);
afterAll(() => (rmSync(folder, { recursive: true }), service.stop()));

it('passes sound books against the digest of their close', async () => {
  expect((await service.request('/v1/digest')).body).toEqual(digest);
  expect(await faults(digest)).toEqual([]);
});

describe.each([
  ['events', 'sender'],
  ['ledger', 'period'],
])('in %s', (table, column) => {
  const edit = () => sql(`UPDATE ${table} SET ${column} = '2015-12' WHERE account_id = 'a' AND sequence = 2`);
  it('finds an edited row', async () => {
    await edit();
    expect(await faults()).toEqual([`a ${table} 2 does not match its hash`]);
  });
  it('finds a removed row', async () => {
    await sql(`DELETE FROM ${table} WHERE account_id = 'a' AND sequence = 2`);
    expect(await faults()).toEqual([`a ${table} 2 is missing`]);
  });
  it('finds a removed tail', async () => {
    await sql(`DELETE FROM ${table} WHERE account_id = 'a' AND sequence > 2`);
    await rechain(table);
    expect(await faults(digest)).toEqual([`a ${table} 3 is missing, though a kept digest covers it`]);
  });
  it('finds a rewritten chain', async () => {
    await edit();
    await rechain(table);
    expect(await faults(digest)).toEqual([expect.stringMatching(`^a ${table} \\d+ differs from a kept digest`)]);
  });
});

it.each([
  ['amount = 1 WHERE sequence = 1', '1 does not follow from the events'],
  ['amount = -1 WHERE reverses IS NOT NULL', 'does not negate'],
])('finds %s under a valid chain', async (change, reason) => {
  await sql(`UPDATE ledger SET ${change}`);
  await rechain('ledger');
  expect(await faults()).toEqual([expect.stringContaining(reason)]);
});

it('finds wrong posting totals', async () => {
  await sql("UPDATE postings SET totals = '[]' WHERE position = 1");
  expect(await faults()).toEqual(['a ledger 1 disagrees with the postings']);
});

it('checks a bundle with no database', async () => {
  const text = await bundle();
  const verify = (name: string, content: string) => (
    writeFileSync(join(folder, name), content),
    runCommand(['verify', '--bundle', join(folder, name)])
  );
  const results = await Promise.all([
    verify('sound', text),
    verify('edited', text.replace('90.00', '80.00')),
    verify('cut', text.slice(0, -4)),
    verify('other', 'hello'),
  ]);
  expect(results.map(({ status }) => status)).toEqual([0, 1, 1, 2]);
  expect(results[1].stderr).toContain('account a: events row 1 does not match its hash');
}, 60_000);

it('closes, exports and verifies from the shell', async () => {
  const [kept, file] = [join(folder, 'digest'), join(folder, 'bundle')];
  await Promise.all([
    service.run(['close', '--through', '2015-04-30', '--digest', kept]),
    service.run(['export', '--bundle', file]),
  ]);
  expect(readFileSync(file, 'utf8')).toBe(await bundle());
  expect(await service.run(['verify', '--digest', kept])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 kept digest'),
  });
}, 60_000);

it('finds a whole account removed, against any of several digests', async () => {
  await sql(TABLES.map((table) => `DELETE FROM ${table} WHERE account_id = 'a'`).join(';'));
  const after = (await service.request('/v1/digest')).body;
  expect(await faults(after)).toEqual([]);
  expect(await faults(after, digest)).toEqual(['a events 1 is missing, with its whole account']);
});

it("finds an event whose columns are not its body's, under a valid chain", async () => {
  await sql("UPDATE events SET effective_on = '2015-06-01' WHERE account_id = 'a' AND sequence = 2");
  await rechain('events');
  expect(await faults()).toEqual(['a events 2 is unsound: its columns disagree with its body']);
});

it('passes while events wait to be settled', async () => {
  const hold = "UPDATE ledger_heads SET retry_at = now() + interval '1 hour' WHERE account_id = 'a'";
  await sql(hold);
  await service.request('/v1/events', [added('late', '2015-01-01')]);
  const { body } = await service.request('/v1/verifications?accountId=a', {});
  expect([body.accounts, body.faults]).toEqual([1, []]);
  expect((await service.ledger('a')).filter(({ circuitId }) => circuitId === 'late')).toEqual([]);
});
