import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RULES_IN_FORCE } from '#audit';
import { bill } from '#plans';
import { currentInterfaces, removals } from '../releases/interfaces.js';
import { eventually, freshDatabase, queryOnce } from '../support/index.js';
import { fromNdjson, ROOT, runCommand, startService, type RunningService } from '../support/termledger.js';
import { figures } from './settling-harness.js';

const RELEASES = join(ROOT, 'test/releases');

describe.each(readdirSync(RELEASES).filter((name) => /^\d/.test(name)))('what version %s left', (version) => {
  const path = (name) => join(RELEASES, version, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  let service: RunningService;

  beforeAll(async () => {
    const DATABASE_URL = await freshDatabase();
    await queryOnce(DATABASE_URL, read('database.sql'));
    service = await startService({ DATABASE_URL });
  });
  afterAll(() => service.stop());

  test('its database migrates, opens whole and verifies against its digest', async () => {
    expect((await service.request('/v1/ledger?limit=10000')).body.entries).toMatchObject(
      fromNdjson(read('ledger.ndjson')),
    );
    const { body } = await service.request('/v1/verifications', { digests: [JSON.parse(read('digest.json'))] });
    expect([body.accounts, body.faults]).toEqual([6, []]);
  });

  test('the worker brings every account up to the rules in force, with no close and no event', async () => {
    const sql = `SELECT count(*)::int, (SELECT count(*)::int FROM settling_queue) AS queued FROM ledger_heads
      WHERE engine_version = ${RULES_IN_FORCE.engine} AND rates_version = ${RULES_IN_FORCE.rates}`;
    await eventually(async () =>
      expect(await queryOnce(service.settings.DATABASE_URL!, sql)).toEqual([{ count: 6, queued: 0 }]),
    );
  });

  test('its books close on from where they stood', async () => {
    const through = '2024-06-30';
    expect((await service.request('/v1/closes', { through })).status).toBe(200);
    const rows = await queryOnce(service.settings.DATABASE_URL!, 'SELECT body FROM events WHERE id IS NOT NULL');
    const { entries } = (await service.request('/v1/ledger?limit=10000')).body;
    expect(figures(entries)).toEqual(
      figures([
        ...bill(
          rows.map(({ body }) => JSON.parse(body)),
          through,
        ),
      ]),
    );
  });

  test('its audit bundle verifies', async () => {
    const { status, stdout } = await runCommand([
      'verify',
      '--bundle',
      path('books.bundle'),
      '--digest',
      path('digest.json'),
    ]);
    expect([status, stdout]).toEqual([0, expect.stringContaining('Verified 6 accounts')]);
  });

  test('nothing is gone from its routes, events or entries', async () => {
    for (const [name, current] of Object.entries(await currentInterfaces(service))) {
      expect([name, removals(JSON.parse(read(name)), current)]).toEqual([name, []]);
    }
  });
});

describe('the check for removals', () => {
  const released = {
    properties: { kind: { enum: ['a', 'b'], description: 'old' }, title: { maxLength: 9 } },
    required: ['kind'],
  };
  const { kind, title } = released.properties;

  test.each([
    [{ properties: { kind: { enum: ['b', 'c', 'a'] }, title: { maxLength: 10 }, extra: {} }, required: [] }, []],
    [{ ...released, properties: { kind } }, ['/properties/title']],
    [{ ...released, properties: { kind: { enum: ['a'] }, title } }, ['/properties/kind/enum/b']],
    [{ ...released, properties: { kind, title: { maxLength: 8 } } }, ['/properties/title/maxLength']],
    [{ ...released, required: ['kind', 'title'] }, ['/required']],
  ])('in %j finds %j', (current, expected) => {
    expect(removals(released, current)).toEqual(expected);
  });

  test('finds a field that an answer no longer promises', () => {
    expect(removals({ output: released }, { output: { ...released, required: [] } })).toEqual([
      '/output/required/kind',
    ]);
  });
});
