import { standingEntries } from '#contract';
import { runCommand, toNdjson } from '../support/termledger.js';
import { migratedDatabase, startApi, voidOf, type Api } from './access-harness.js';
import { cancelledPlan, choice, DIFFERENCE, ON_COMMITMENT, ON_ONE_SAL } from './readings-given.js';

// The close is months after the cancellation, so a late choice has snapshots to get past.
const through = '2023-09-30';
const book = ['a', 'b'].flatMap(cancelledPlan);

let databaseUrl: string;
let api: Api;
let admin: string;

const send = (events: unknown, key = admin) => api.call(key, 'POST /v1/events', events);
const report = (query = '', key = admin) => api.call(key, `GET /v1/readings?through=${through}${query}`);

async function liabilities() {
  expect((await api.call(admin, 'POST /v1/closes', { through })).status).toBe(200);
  const { entries } = (await api.call(admin, 'GET /v1/ledger?limit=1000')).body;
  const standing = [...standingEntries<any>(entries)].filter(({ kind }) => kind === 'termination-liability');
  return Object.fromEntries(standing.map(({ accountId, amount }) => [accountId, amount]));
}

beforeEach(async () => {
  api = await startApi((databaseUrl = await migratedDatabase()));
  admin = await api.createKey('admin', 'admin');
  await send(book);
  expect(await liabilities()).toEqual({ a: ON_COMMITMENT, b: ON_COMMITMENT });
});
afterEach(() => api.stop());

describe('a choice of readings', () => {
  test('corrects its own account when it comes late, and its void restores the default', async () => {
    await send(choice('a', 'late'));
    expect(await liabilities()).toEqual({ a: ON_ONE_SAL, b: ON_COMMITMENT });
    await send(voidOf('a', 'late'));
    expect(await liabilities()).toEqual({ a: ON_COMMITMENT, b: ON_COMMITMENT });
    expect((await api.call(admin, 'POST /v1/verifications', {})).body.faults).toEqual([]);
  });

  test('for all reaches every account without one of its own, and can be voided too', async () => {
    await send(choice('*', 'general'));
    expect(await liabilities()).toEqual({ a: ON_ONE_SAL, b: ON_ONE_SAL });
    await send(choice('b', 'own', [], '2023-01-01'));
    expect(await liabilities()).toEqual({ a: ON_ONE_SAL, b: ON_COMMITMENT });
    await send(voidOf('*', 'general'));
    expect(await liabilities()).toEqual({ a: ON_COMMITMENT, b: ON_COMMITMENT });
  });

  test('still holds when a later correction starts from a snapshot taken after it', async () => {
    await send(choice('a', 'early', ['in-service-base'], '2023-01-01'));
    await liabilities();
    await send({ ...cancelledPlan('a').at(-1), id: 'e6', supersedes: 'e5', effectiveOn: '2023-09-01' });
    // 5.6.14(O): 181.58 x (50% x 4 months + 10% x 24 months)
    expect((await liabilities()).a).toBe('798.95');
  });

  test('may be sent and voided by finance and admin only', async () => {
    await send(choice('a', 'standing'));
    const statuses = {};
    for (const role of ['provisioning', 'auditor', 'finance', 'admin'] as const) {
      const key = await api.createKey(`${role}-key`, role);
      statuses[role] = [];
      for (const event of [
        choice('a', role),
        choice('*', role),
        { ...voidOf('a', 'standing'), id: `void-by-${role}` },
      ]) {
        statuses[role].push((await send(event, key)).status);
      }
    }
    const [refused, allowed] = [403, 200].map((status) => [status, status, status]);
    expect(statuses).toEqual({ provisioning: refused, auditor: refused, finance: allowed, admin: allowed });
    expect((await send(choice('a', 'default', ['committed-base']))).status).toBe(422);
  });
});

describe('what the alternatives are worth', () => {
  test('covers the book, one account or those of a limited key, and stores nothing', async () => {
    const digest = async () => (await api.call(admin, 'GET /v1/digest')).body;
    const before = await digest();
    const { body } = await report();
    const totals = await api.call(admin, 'GET /v1/totals?from=2023-01&to=2023-09');
    expect(body).toMatchObject({ through, accounts: 2, total: totals.body.total });
    expect(body.readings).toHaveLength(11);
    expect(body.readings.filter(({ difference }) => difference !== '0.00')).toMatchObject([
      { name: 'committed-base', alternative: 'in-service-base', difference: '-4648.46', accountsMoved: 2 },
    ]);
    const one = (await report('&accountId=b')).body;
    expect(one.readings[0]).toMatchObject({ difference: DIFFERENCE, accountsMoved: 1 });
    expect((await report('', await api.createKey('limited', 'auditor', ['b', 'to-come']))).body).toEqual(one);
    expect(await digest()).toEqual(before);
  });

  test('is refused for an unknown account or a bad date', async () => {
    for (const accountId of ['nobody', '*']) expect((await report(`&accountId=${accountId}`)).status).toBe(404);
    for (const query of ['', 'through=2023-02-30', 'through=2099-01-01']) {
      expect((await api.call(admin, `GET /v1/readings?${query}`)).body.errors).toMatchObject([{ field: 'through' }]);
    }
  });

  test('is the same from the route, and from the command on the database and on files', async () => {
    const choices = [choice('*', 'general'), choice('b', 'own', [])];
    await send(choices);
    const { body } = await report();
    expect(body.readings[0]).toMatchObject({ difference: DIFFERENCE, accountsMoved: 1, chosenBy: 1 });
    const command = ['readings', '--through', through];
    const file = toNdjson([...book, ...choices]);
    const onDatabase = await runCommand([...command, '--format', 'json'], { DATABASE_URL: databaseUrl });
    const onFiles = await runCommand([...command, '-', '--format', 'json'], {}, file);
    expect([onDatabase, onFiles].map(({ stdout }) => JSON.parse(stdout))).toEqual([body, body]);
    const table = await runCommand([...command, '-', '--account', 'b'], {}, file);
    expect(table.stdout).toMatch(/committed-base +in-service-base +5\.6\.14\(O\) +0 +1 +-2,324\.23/);
  });
});
