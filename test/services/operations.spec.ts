import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually, queryOnce } from '../support/index.js';
import { startService, type RunningService } from '../support/termledger.js';
import { added, rate } from './settling-harness.js';

/** One circuit at $90.00 a month. */
const eventsOf = (accountId: string) => [
  rate('r', '2015-01-01', '90.00', accountId),
  added('1', '2015-01-01', accountId),
];

describe('on one service', () => {
  let service: RunningService;
  const sql = (text: string) => queryOnce(service.settings.DATABASE_URL!, text);
  const close = (through: string, accountId?: string) => service.request('/v1/closes', { through, accountId });
  const amounts = async (accountId: string) => (await service.ledger(accountId)).map(({ amount }) => amount);
  const derived = async () => [
    await sql('SELECT * FROM snapshots ORDER BY account_id, taken_on'),
    await sql('SELECT * FROM ledger_heads ORDER BY account_id'),
  ];

  beforeAll(async () => {
    service = await startService({}, ['serve', '--role', 'api']);
    await service.request('/v1/events', ['a', 'b'].flatMap(eventsOf));
  });
  afterAll(() => service.stop());

  test('a close with an account that fails names it, and closes the others', async () => {
    await sql("ALTER TABLE ledger ADD CONSTRAINT broken CHECK (account_id <> 'b')");
    expect(await close('2015-01-31')).toMatchObject({
      status: 503,
      body: {
        status: 503,
        failed: [{ accountId: 'b', error: expect.stringContaining('broken') }],
        posted: { total: '90.00', digest: (await service.request('/v1/digest')).body },
      },
    });
    expect(await service.run(['close', '--through', '2015-02-28'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('error: account b did not settle'),
    });
    expect(await service.run(['rebuild'])).toMatchObject({
      status: 1,
      stdout: 'Rebuilt 1 account: posted 0 entries.\n',
      stderr: expect.stringContaining('error: account b was not rebuilt'),
    });
    expect([await amounts('a'), await amounts('b')]).toEqual([['90.00', '90.00'], []]);
    await sql('ALTER TABLE ledger DROP CONSTRAINT broken');
    expect(await close('2015-02-28')).toMatchObject({ status: 200, body: { total: '180.00' } });
  });

  test('rebuild renews corrupted snapshots and projections, and posts nothing to a right ledger', async () => {
    const sound = await derived();
    expect(sound.map(({ length }) => length)).toEqual([4, 2]);
    await sql(`UPDATE snapshots SET state = '{"cut'; UPDATE ledger_heads SET plans = '[{}]', circuits = 7`);
    expect(await service.run(['rebuild'])).toMatchObject({
      status: 0,
      stdout: 'Rebuilt 2 accounts: posted 0 entries.\n',
    });
    expect(await derived()).toEqual(sound);
  });

  test('an edited snapshot is reported, never billed from, and dropped by the next close', async () => {
    await sql(`UPDATE snapshots SET state = replace(state, '"ids":"1', '"ids":"ghost')`);
    expect(await service.run(['verify', '--account', 'b'])).toMatchObject({
      status: 1,
      stderr:
        'error: account b: snapshots row of 2015-01-31 is damaged or out of date; "termledger rebuild" mends it\n',
    });
    await close('2015-03-31');
    const march = (await service.ledger('a')).filter(({ date }) => date === '2015-03-31');
    expect(march.map(({ circuitId, period, amount }) => `${circuitId} ${period} ${amount}`)).toEqual([
      '1 2015-03 90.00',
    ]);
    expect(service.output.stderr).toContain('dropped a damaged snapshot');
    expect((await service.run(['verify'])).status).toBe(0);
  });

  test('rebuild refuses an unknown account', async () => {
    expect(await service.run(['rebuild', '--account', 'z'])).toMatchObject({
      status: 2,
      stderr: 'error: There is no account "z"\n',
    });
  });

  test('an error on an idle connection leaves the process serving', async () => {
    await service.request('/readyz');
    const ended = await sql(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
      WHERE datname = current_database() AND application_name = 'termledger' AND state = 'idle'`);
    expect(ended.length).toBeGreaterThan(0);
    await eventually(() => expect(service.output.stderr).toContain('lost a database connection'));
    await eventually(async () => expect((await service.request('/v1/events', eventsOf('c'))).status).toBe(200));
    expect((await service.stop()).status).toBe(0);
  });
});

test('after SIGKILL on the embedded database, the next start has the data and stops the server', async () => {
  const settings = { TERMLEDGER_DATA_DIR: mkdtempSync(join(tmpdir(), 'termledger-killed-')) };
  const serverPid = () =>
    Number.parseInt(readFileSync(join(settings.TERMLEDGER_DATA_DIR, 'postgres/data/postmaster.pid'), 'utf8'));
  const first = await startService(settings);
  await first.request('/v1/events', eventsOf('a')).finally(() => first.stop('SIGKILL'));
  expect(process.kill(serverPid(), 0)).toBe(true);

  const second = await startService(settings);
  const closed = await second.request('/v1/closes', { through: '2015-01-31' }).finally(() => second.stop());
  expect(closed.body.total).toBe('90.00');
  expect(serverPid).toThrow('ENOENT');
  rmSync(settings.TERMLEDGER_DATA_DIR, { recursive: true });
});
