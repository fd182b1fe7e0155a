import { RecordEvents, type KeyRole } from '#billing';
import { validateEvent } from '#contract';
import { sampleEvents } from '../support/sample-events.js';
import { migratedDatabase, publication, startApi, voidOf, type Api } from './access-harness.js';

let api: Api;
const keys: Record<string, string> = {};
const send = (role: KeyRole, events: unknown) => api.call(keys[role], 'POST /v1/events', events);
const digest = async () => (await api.call(keys.admin, 'GET /v1/digest')).body;
const logOf = async (accountId: string) =>
  (await api.call(keys.admin, `GET /v1/accounts/${accountId}/events`)).body.events;

function skipping(role: KeyRole, events: unknown[]) {
  const sent = events.map((event) => ({ event: validateEvent(event).event! }));
  return api.commands.execute(new RecordEvents(sent, { sender: 'kafka', role, onConflict: 'skip' }));
}

beforeAll(async () => {
  api = await startApi(await migratedDatabase());
  for (const role of ['provisioning', 'finance', 'admin'] as const) keys[role] = await api.createKey(`${role}-1`, role);
  await send('admin', [sampleEvents('a').enrolled, publication('a', 'rates'), publication('*', 'general')]);
});
afterAll(() => api.stop());

test('no key can pass for the shell in the log', async () => {
  await expect(api.createKey('shell:root', 'admin')).rejects.toThrow('name: must be');
});

const { oregon } = sampleEvents('a');

test.each([
  ['provisioning', 'a publication', publication('a', 'new'), 'type'],
  ['provisioning', 'a void of a publication', voidOf('a', 'rates'), 'eventId'],
  ['provisioning', 'an order that supersedes a publication', { ...oregon, supersedes: 'rates' }, 'supersedes'],
  ['provisioning', 'a void that supersedes a publication', { ...voidOf('a', 'e1'), supersedes: 'rates' }, 'supersedes'],
  ['provisioning', 'a void for every account', voidOf('*', 'to-come'), 'accountId'],
  ['finance', 'an order', oregon, 'type'],
  ['finance', 'a void of an order', voidOf('a', 'e1'), 'eventId'],
  ['finance', 'a void of an id that an order may yet take', voidOf('a', 'e2'), 'eventId'],
  ['finance', 'a publication that supersedes an order', publication('a', 'new', { supersedes: 'e1' }), 'supersedes'],
] as const)('%s may not send %s, and nothing of the request is stored', async (role, _what, event, field) => {
  const before = await digest();
  const allowed = role === 'finance' ? publication('fresh', 'fine') : sampleEvents('fresh').enrolled;
  const { status, type, body } = await send(role, [allowed, event]);
  expect({ status, type }).toEqual({ status: 403, type: expect.stringContaining('application/problem+json') });
  expect(body.errors).toMatchObject([{ where: 'body, item 2', eventId: event.id, field }]);
  expect(await digest()).toEqual(before);
});

test('each role corrects its own events, and the log records who sent what', async () => {
  const { enrolled, washington } = sampleEvents('b');
  await send('provisioning', [voidOf('b', 'e3'), enrolled]);
  await send('provisioning', washington);
  await send('finance', [voidOf('b', 'r1'), publication('b', 'r1'), publication('b', 'r2')]);
  await send('finance', publication('b', 'r3', { supersedes: 'r2' }));
  await api.call(keys.finance, 'POST /v1/closes', { accountId: 'b', through: '2023-01-31' });
  expect((await logOf('b')).map(({ id, sender, voided }) => [id, sender, voided])).toEqual([
    ['void-e3', 'provisioning-1', false],
    ['e1', 'provisioning-1', false],
    ['e3', 'provisioning-1', true],
    ['void-r1', 'finance-1', false],
    ['r1', 'finance-1', true],
    ['r2', 'finance-1', true],
    ['r3', 'finance-1', false],
    [null, 'finance-1', false],
  ]);
});

test.each([
  ['a void', voidOf('c', 'early-1'), 'early-1'],
  ['a superseding order', { ...sampleEvents('c').enrolled, supersedes: 'early-2' }, 'early-2'],
])('a publication that %s from provisioning named in advance is refused', async (_what, early, id) => {
  expect((await send('provisioning', early)).status).toBe(200);
  const before = await digest();
  for (const role of ['finance', 'admin'] as const) {
    const { body } = await send(role, publication('c', id));
    expect(body).toMatchObject({ status: 409, detail: expect.stringMatching(`"${early.id}".*under a new id`) });
  }
  expect(await digest()).toEqual(before);
  expect((await send('provisioning', early)).body).toEqual({ accepted: 0, duplicates: 1 });
  expect((await send('finance', publication('c', `${id}-anew`))).body.accepted).toBe(1);
  expect((await send('finance', publication('elsewhere', id))).body.accepted).toBe(1);
});

test.each([
  ['admin', 'd'],
  ['finance', '*'],
] as const)('%s may void a publication of %s in advance', async (role, accountId) => {
  expect((await send(role, voidOf(accountId, 'later'))).status).toBe(200);
  expect((await send('finance', publication(accountId, 'later'))).status).toBe(200);
  expect((await logOf(accountId)).at(-1)).toMatchObject({ id: 'later', voided: true });
});

test("of a publication and provisioning's void of it, sent at once, exactly one is stored", async () => {
  for (let round = 0; round < 15; round += 1) {
    const accountId = `race-${round % 5}`;
    const id = `r${round}`;
    const answers = await Promise.all([
      send('finance', publication(accountId, id)),
      send('provisioning', voidOf(accountId, id)),
    ]);
    expect(['200,403', '409,200']).toContain(answers.map(({ status }) => status).join());
  }
});

test('when skipping, forbidden events are reported like conflicts and the rest are stored', async () => {
  const changed = { ...sampleEvents('a').enrolled, commitment: 25 };
  const report = await skipping('provisioning', [publication('unopened', 'p'), voidOf('a', 'rates'), changed, oregon]);
  expect(report).toMatchObject({ accepted: 1, duplicates: 0 });
  expect(report.conflicts.map(({ index, problem }) => [index, problem.field])).toEqual([
    [0, 'type'],
    [1, 'eventId'],
    [2, 'id'],
  ]);
  expect((await logOf('a')).map(({ id }) => id)).toEqual(['e1', 'rates', 'e2']);
  const chained = [publication('unopened', 'p', { supersedes: 'unknown' }), voidOf('unopened', 'p')];
  expect(await skipping('finance', chained)).toMatchObject({ accepted: 0, conflicts: [{ index: 0 }, { index: 1 }] });
  expect(await skipping('auditor', [oregon])).toMatchObject({ duplicates: 0, conflicts: [{ index: 0 }] });
  expect((await api.call(keys.admin, 'GET /v1/accounts/unopened')).status).toBe(404);
});
