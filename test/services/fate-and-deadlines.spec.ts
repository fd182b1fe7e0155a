import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fateSchema, workListSchema } from '#billing';
import { addDays, addMonths } from '#calendar';
import { Clock } from '../../libs/billing/src/shared/clock.js';
import { sampleEvents } from '../support/sample-events.js';
import { fromNdjson, ROOT, runCommand } from '../support/termledger.js';
import { migratedDatabase, publication, startApi, voidOf, type Api } from './access-harness.js';

let api: Api;
let databaseUrl: string;
let admin: string;
let sender: string;
// The service runs in this process, so its clock can be set.
const today = '2026-12-23';
Clock.prototype.today = () => today;

async function ok(request: string, body?: unknown, key = admin) {
  const answer = await api.call(key, request, body);
  expect(answer).toMatchObject({ status: 200 });
  return answer.body;
}
const send = (...events: object[]) => ok('POST /v1/events', events);
const close = (accountId: string, through: string) => ok('POST /v1/closes', { accountId, through });
const fate = async (accountId: string, id: string, key = sender) =>
  fateSchema.strict().parse(await ok(`GET /v1/accounts/${accountId}/events/${encodeURIComponent(id)}`, undefined, key));
const deadlines = async (accountId: string, query = '') =>
  workListSchema
    .parse(await ok(`GET /v1/work-list?accountId=${accountId}&${query}`))
    .deadlines.items.map(({ kind, endsOn, daysLeft }) => [kind, endsOn, daysLeft]);
const opp = (accountId: string, effectiveOn: string) => ({
  id: 'opp',
  type: 'plan.enrolled',
  accountId,
  effectiveOn,
  planId: 'o',
  plan: 'opp',
  termYears: 1,
});

beforeAll(async () => {
  api = await startApi((databaseUrl = await migratedDatabase()));
  [admin, sender] = [await api.createKey('admin', 'admin'), await api.createKey('sender', 'provisioning')];
});
afterAll(() => api.stop());

describe('the fate of an event', () => {
  test('is known before any close, is the same after one, and follows a late event', async () => {
    const { enrolled, oregon, washington, disconnected } = sampleEvents('a');
    const ahead = { ...disconnected, effectiveOn: addDays(today, 40) };
    await send(enrolled, oregon, { ...washington, planId: 'typo' }, disconnected);
    await send({ ...ahead, id: 'soon/1', circuitId: 'or' }, { ...ahead, id: 'again' });
    const all = () => Promise.all(['e2', 'e3', 'e4', 'soon/1', 'again'].map((id) => fate('a', id)));
    const before = await all();
    expect(before).toMatchObject([
      { status: 'applied', on: '2023-01-01' },
      { status: 'rejected', code: 'unknown-plan', inService: true },
      { status: 'applied' },
      { status: 'scheduled', on: ahead.effectiveOn },
      { status: 'rejected', code: 'unknown-circuit', remedy: expect.stringContaining('e4') },
    ]);
    await close('a', '2024-06-30');
    expect(await all()).toEqual(before);
    await send(voidOf('a', 'e4'), voidOf('a', 'void-e4'), voidOf('a', 'e44'));
    expect((await all()).slice(2)).toMatchObject([
      { status: 'void', voidedBy: 'void-e4' },
      {},
      { status: 'scheduled' },
    ]);
    expect(await fate('a', 'void-e4')).toMatchObject({
      status: 'applied',
      effectiveOn: null,
      message: 'It voids event e4',
    });
    for (const id of ['void-e44', 'void-void-e4']) expect((await fate('a', id)).message).toContain('voids nothing');
    expect((await api.call(sender, 'GET /v1/accounts/a/events/e44')).status).toBe(404);
    const { stdout } = await runCommand(['fate', 'e3', '--account', 'a'], { DATABASE_URL: databaseUrl });
    expect(stdout).toMatch(
      /^e3 \(circuit.added, 2023-01-16\): rejected, unknown-plan\nThere is no plan typo.\n.*is in service/,
    );
  });

  test("is scheduled while it waits for an OPP's month of notice", async () => {
    const cancel = {
      id: 'x',
      type: 'plan.cancelled',
      accountId: 'n',
      planId: 'o',
      effectiveOn: today,
      noticeOn: today,
    };
    await send(opp('n', addDays(today, -50)), cancel, { ...cancel, id: 'y' });
    const on = addMonths(today, 1);
    expect(await fate('n', 'x')).toMatchObject({ status: 'scheduled', effectiveOn: today, on });
    expect(await fate('n', 'y')).toMatchObject({ status: 'rejected', code: 'plan-ended', on });
  });

  test('shows no rate of a publication, and those for all accounts only to readers', async () => {
    await send(publication('*', 'all'), publication('r', 'own', { effectiveOn: addDays(today, 9) }));
    const fates = [await fate('*', 'all', admin), await fate('r', 'own')];
    expect(fates).toMatchObject([{ status: 'applied' }, { status: 'scheduled' }]);
    expect(JSON.stringify(fates)).not.toContain('144');
    expect((await api.call(sender, 'GET /v1/accounts/*/events/all')).status).toBe(403);
  });
});

describe('deadlines', () => {
  // 5.6.14(G): the window runs for 30 days from the review on 1 December 2026.
  test.each([
    ['never', undefined],
    ['long-ago', '2026-01-31'],
    ['the-day-before', '2026-11-30'],
    ['lately', '2026-12-05'],
  ])('an open window is listed until it is answered, in an account closed %s', async (accountId, through) => {
    const events = fromNdjson(readFileSync(join(ROOT, 'test/mistakes/open-window.ndjson')));
    await send(...events.map((event) => ({ ...event, accountId })));
    if (through) await close(accountId, through);
    expect(await deadlines(accountId)).toEqual([['window', '2026-12-31', 8]]);
    expect(await deadlines(accountId, 'on=2026-12-31')).toEqual([['window', '2026-12-31', 0]]);
    const { items } = await ok(`GET /v1/upcoming-reviews?accountId=${accountId}&on=2026-12-24`);
    expect(items).toMatchObject([{ on: '2027-12-01', closedThrough: through ?? null }]);
    const usual = await ok(`GET /v1/upcoming-reviews?accountId=${accountId}`);
    const afterClose = through && (through < '2026-12-01' ? '2026-12-01' : '2027-12-01');
    expect(usual.items).toMatchObject(afterClose ? [{ on: afterClose }] : []);
    await send({
      id: '3',
      type: 'commitment.changed',
      accountId,
      effectiveOn: '2026-12-24',
      planId: 'tvp',
      commitment: 30,
    });
    expect(await deadlines(accountId)).toEqual([]);
    expect(await deadlines(accountId, 'on=2026-12-24')).toEqual([]);
    expect(await deadlines(accountId, 'on=2026-12-22')).toEqual([['window', '2026-12-31', 9]]);
  });

  test('a deadline is listed on its last day, although the books are closed through that day', async () => {
    const start = addMonths(addDays(today, -30), -12);
    await send({ ...sampleEvents('last-day').enrolled, effectiveOn: start }, opp('last-day', addMonths(today, -12)));
    await close('last-day', today);
    expect(await deadlines('last-day')).toEqual([
      ['expiry', today, 0],
      ['window', today, 0],
    ]);
  });

  test('an OPP that expires soon is listed until a renewal that will apply is recorded', async () => {
    const start = addMonths(addDays(today, 20), -12);
    const end = addMonths(start, 12);
    await send(opp('o', start));
    await close('o', start);
    expect(await deadlines('o', 'days=10')).toEqual([]);
    const renewal = { type: 'plan.renewed', accountId: 'o', effectiveOn: end, planId: 'o' };
    await send({ ...renewal, id: 'not-offered', termYears: 2 });
    expect(await deadlines('o')).toEqual([['expiry', end, 20]]);
    await send({ ...renewal, id: 'renewed', termYears: 3 });
    expect(await deadlines('o')).toEqual([]);
  });
});
