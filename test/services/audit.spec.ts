import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { digestOf, EVENT_COLUMNS, FIRST_HASH, LEDGER_COLUMNS, type Digest } from '#audit';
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
const TABLES = ['events', 'ledger', 'event_heads', 'ledger_heads', 'postings', 'settlements'];

/** Does what a forger would: recomputes the chain's hashes, and updates its head to match. */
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

describe('a wrong entry under a forged version', () => {
  const forge = async () => {
    await sql(
      'UPDATE settlements SET engine_version = engine_version - 1; UPDATE ledger_heads SET engine_version = engine_version - 1',
    );
    await sql(
      'UPDATE ledger SET amount = 1 WHERE sequence = 1; ' +
        "UPDATE postings SET totals = replace(totals::text, '90.00', '1.00')::json WHERE position = 1",
    );
    await rechain('ledger');
  };
  // A worker would otherwise put the account on the work list while the test restores the tables.
  beforeEach(() => sql("UPDATE ledger_heads SET retry_at = now() + interval '1 hour'"));

  it('is reported in money with no digest, and is a fault when strict', async () => {
    await forge();
    const verify = async (body: object) => (await service.request('/v1/verifications', body)).body;
    expect(await verify({})).toMatchObject({ faults: [], differences: [{ accountId: 'a', total: '89.00' }] });
    expect((await verify({ strict: true })).faults).toMatchObject([{ accountId: 'a' }]);
  });

  it('is a fault against a kept digest, even one that covers no entry', async () => {
    await forge();
    expect(await faults(digest)).toEqual([expect.stringContaining('differs from a kept digest')]);
    const beforeAnyEntry = (digest as Digest).accounts.map((heads) => ({
      ...heads,
      ledger: { sequence: 0, hash: FIRST_HASH },
    }));
    expect(await faults(digestOf(beforeAnyEntry))).toEqual([expect.stringContaining('is said to be billed under')]);
  });

  it("is a fault when only the bundle's header is changed", async () => {
    await sql('UPDATE ledger SET amount = 1 WHERE sequence = 1');
    await rechain('ledger');
    writeFileSync(join(folder, 'forged'), (await bundle()).replace(/"engine":\d+/, '"engine":0'));
    expect(await runCommand(['verify', '--bundle', join(folder, 'forged')])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('does not follow'),
    });
  });
});

it('signs a digest, and takes only one that the key signed as it stands', async () => {
  const file = (name: string, text = '') => (writeFileSync(join(folder, name), text), join(folder, name));
  const keyFiles = (name: string) => {
    const { privateKey, publicKey } = generateKeyPairSync('ed25519');
    return [
      file(name, `${privateKey.export({ type: 'pkcs8', format: 'pem' })}`),
      file(`${name}.pub`, `${publicKey.export({ type: 'spki', format: 'pem' })}`),
    ];
  };
  const [[ours, ourPublic], [, otherPublic]] = [keyFiles('ours'), keyFiles('other')];
  const { stdout: text } = await service.run(['digest', '--sign', ours]);
  expect(JSON.parse(text)).toEqual({ ...digest, signature: expect.any(String) });
  await runCommand(['export', '--bundle', file('signed.bundle')], {
    ...service.settings,
    TERMLEDGER_SIGNING_KEY_FILE: ours,
  });
  const verify = (kept: string, key: string) => service.run(['verify', '--digest', kept, '--public-key', key]);
  const results = await Promise.all([
    verify(file('signed', text), ourPublic),
    runCommand(['verify', '--bundle', join(folder, 'signed.bundle'), '--public-key', ourPublic]),
    verify(join(folder, 'signed'), otherPublic),
    verify(file('lowered', text.replace(/"engine":\d+/, '"engine":0')), ourPublic),
    verify(file('unsigned', JSON.stringify(digest)), ourPublic),
    verify(join(folder, 'signed'), file('no-key', 'hello')),
  ]);
  expect(results.map(({ status }) => status)).toEqual([0, 0, 1, 1, 1, 2]);
  expect(results[4].stderr).toMatch(/unsigned: is not signed/);
}, 90_000);

const retotal = (from: string, to: string) =>
  `UPDATE postings SET totals = replace(totals::text, '${from}', '${to}')::json WHERE position = 2`;

it.each([
  ["UPDATE postings SET totals = '[]' WHERE position = 1", 1],
  ["UPDATE postings SET totals = '7' WHERE position = 1", 1],
  [retotal('90.00', '90.01'), 2],
  [retotal('"count":1', '"count":2'), 2],
  [retotal('monthly', 'daily'), 2],
  [retotal('null', '"p"'), 2],
  ["UPDATE postings SET month = '2014-01' WHERE position = 2", 2],
  ["UPDATE postings SET period = '2014-01' WHERE position = 2", 2],
  ['UPDATE postings SET first_sequence = 1 WHERE position = 2', 2],
  ['UPDATE postings SET last_sequence = 3 WHERE position = 2', 2],
  ['DELETE FROM postings WHERE position = 2', 2],
  ['DELETE FROM postings WHERE position > 2', 3],
  [TABLES.map((table) => (table === 'postings' ? '' : `DELETE FROM ${table} WHERE account_id = 'a';`)).join(''), 1],
])('finds the postings wrong after %s', async (change, sequence) => {
  await sql(change);
  expect(await faults()).toEqual([`a ledger ${sequence} disagrees with the postings`]);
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
