import { readFileSync } from 'node:fs';
import { DecideHolds, GetFate, GetWorkList, ListHolds } from '#billing';
import { eventually } from '../support/index.js';
import { startIntake, type Intake } from '../support/kafka-service.js';
import { ADMIN_KEY, fromNdjson, toNdjson } from '../support/termledger.js';
import { publication } from './access-harness.js';
import { disconnected, openBooks, voided, WAITING_FOR_A_LOCK, type Books } from './settling-harness.js';

const YEAR_TYPO = 'test/mistakes/year-typo.ndjson';
const [takenOver, typo] = fromNdjson(readFileSync(YEAR_TYPO));
const CLOSED = '2020-02-29';
// 7.16.4(A): 574.00 + 150.00 x 216 months, from March 2002 to February 2020
const TYPO_COST = '32974.00';

const order = (id: string, effectiveOn: string, accountId = 'a') => ({
  ...typo,
  id,
  circuitId: id,
  accountId,
  effectiveOn,
});

describe('with holds at 90 days', () => {
  let books: Books;
  beforeEach(async () => {
    books = await openBooks(undefined, { holdDays: 90 });
  });
  afterEach(() => books.stop());

  const holds = async (filter = {}) => (await books.queries.execute(new ListHolds(filter))).holds;
  const heldIds = async () => (await holds()).map(({ eventId }) => eventId);
  const decide = (decision: 'released' | 'discarded', ids: string[], name = 'ann', more = {}) =>
    books.commands.execute(new DecideHolds(decision, { ids, ...more }, { name }));
  const logged = async () =>
    (await books.sql('SELECT id FROM events WHERE id IS NOT NULL ORDER BY id')).map(({ id }) => id);
  const fate = (id: string) => books.queries.execute(new GetFate('a', id));

  test('an event is held from the 91st day behind the closing date, and none before a first close', async () => {
    expect(await books.send([order('early', '2002-03-01')])).toMatchObject({ accepted: 1, held: 0 });
    await books.close(CLOSED);
    const events = [order('early', '2002-03-01'), order('day-90', '2019-12-01'), order('day-91', '2019-11-30')];
    expect(await books.send(events)).toMatchObject({ accepted: 1, duplicates: 1, held: 1 });
    expect(await holds()).toMatchObject([{ eventId: 'day-91', reachesBackTo: '2019-11-30', closedThrough: CLOSED }]);
    expect(await fate('day-91')).toMatchObject({ status: 'held' });
  });

  test('a void and a correction reach as far as their target, and a takeover no further than its own day', async () => {
    await books.send([order('old', '2019-01-01'), order('new', '2020-02-01')]);
    await books.close(CLOSED);
    const correction = { ...order('fix', '2020-02-01'), supersedes: 'old' };
    await books.send([voided('old'), correction, voided('new'), voided('unknown'), { ...takenOver, accountId: 'a' }]);
    expect(await holds()).toMatchObject([
      // 574.00 + 150.00 x 14 months; the correction bills 574.00 + 150.00 in their place.
      { eventId: 'void-old', reachesBackTo: '2019-01-01', effect: { total: '-2674.00' } },
      { eventId: 'fix', reachesBackTo: '2019-01-01', effect: { total: '-1950.00' } },
    ]);
  });

  test('an event for "*" is measured against the account that is closed furthest', async () => {
    await books.send([order('c', '2019-01-01'), order('c', '2019-01-01', 'b')]);
    await books.close(CLOSED, 'a');
    const rates = (accountId: string) => publication(accountId, `for-${accountId}`, { effectiveOn: '2019-11-01' });
    expect(await books.send([rates('*'), rates('b')])).toMatchObject({ accepted: 1, held: 1 });
    // (144.00 - 150.00) x 4 months
    expect(await holds()).toMatchObject([{ accountId: '*', effect: { closedDays: '-24.00' } }]);
  });

  test('a void or a correction of a held event applies at once, and leaves a hold that bills nothing', async () => {
    await books.close(CLOSED);
    await books.send([order('x', '2002-03-01'), order('y', '2002-03-01')]);
    const mended = await books.send([voided('x'), { ...order('fix', '2020-02-01'), supersedes: 'y' }]);
    expect(mended).toMatchObject({ accepted: 2, held: 0 });
    const open = await holds();
    expect(open).toMatchObject(['void-x', 'fix'].map((voidedBy) => ({ voidedBy, effect: { total: '0.00' } })));
    expect(await fate('x')).toMatchObject({ status: 'void', voidedBy: 'void-x' });
    expect((await fate('void-x')).message).toBe('It voids event x');
    const misses = async () =>
      (await books.queries.execute(new GetWorkList({}))).findings.items.filter(
        ({ code }) => code === 'void-hits-nothing',
      );
    expect(await misses()).toEqual([]);
    await decide(
      'released',
      open.map(({ id }) => id),
    );
    await books.settle();
    expect(await misses()).toEqual([]);
    expect((await books.ledger()).map(({ amount }) => amount).sort()).toEqual(['150.00', '574.00']);
  });

  test('a held id stays taken and opens no account, after a discard and for a process with holds off', async () => {
    await books.close(CLOSED);
    const event = order('x', '2002-03-01');
    expect(await books.send([event, event])).toMatchObject({ accepted: 0, duplicates: 1, held: 1 });
    const unguarded = await openBooks(books.url);
    try {
      for (const step of [async () => undefined, async () => decide('discarded', [(await holds())[0].id])]) {
        await step();
        for (const { send } of [books, unguarded]) {
          expect(await send([event])).toMatchObject({ accepted: 0, duplicates: 1 });
          await expect(send([order('x', '2020-03-01')])).rejects.toMatchObject({ reason: 'conflict' });
        }
      }
    } finally {
      await unguarded.stop();
    }
    expect(await books.sql('SELECT account_id FROM ledger_heads')).toEqual([]);
    expect(await fate('x')).toMatchObject({ status: 'held', discarded: true });
  });

  test('a refused request holds nothing, and senders who race hold an event once', async () => {
    await books.close(CLOSED);
    const event = order('x', '2002-03-01');
    await expect(books.send([event, order('x', '2020-03-01')])).rejects.toMatchObject({ reason: 'conflict' });
    expect(await heldIds()).toEqual([]);
    const answers = await Promise.all(Array.from({ length: 6 }, () => books.send([event, order('y', '2020-03-01')])));
    expect(answers.map(({ held }) => held).sort()).toEqual([0, 0, 0, 0, 0, 1]);
    expect([await heldIds(), await logged()]).toEqual([['x'], ['y']]);
  });

  test('several are decided all or none, and a dry run adds up what they do together', async () => {
    await books.close(CLOSED);
    await books.send([order('x', '2019-01-01'), disconnected('x', '2019-03-01'), order('z', '2019-01-01')]);
    const [add, drop, other] = (await holds()).map(({ id }) => id);
    expect(await holds({ after: add, limit: 1 })).toMatchObject([{ id: drop }]);
    // 574.00 + 150.00 x 2 months
    expect(await decide('released', [add, drop], 'ann', { dryRun: true })).toMatchObject({
      effect: { total: '874.00' },
    });
    await decide('discarded', [other], 'bob', { note: 'A typo' });
    await expect(decide('released', [add, other])).rejects.toThrow('was discarded by bob');
    await expect(decide('released', [add, 'nothing'])).rejects.toThrow('There is no hold "nothing"');
    expect(await logged()).toEqual([]);
    expect(await decide('released', [add, drop, add])).toMatchObject({ decided: 2 });
    expect(await logged()).toEqual(['drop-x', 'x']);
    expect(await holds({ status: 'discarded' })).toMatchObject([{ decidedBy: 'bob', note: 'A typo', effect: null }]);
    for (const table of ['held_events', 'hold_decisions'])
      await expect(books.sql(`DELETE FROM ${table}`)).rejects.toThrow('append-only');
  });

  test.each([
    ['released', 'discarded'],
    ['discarded', 'released'],
    ['released', 'released'],
  ] as const)('when one person has it %s while another wants it %s, the first stands', async (first, second) => {
    await books.close(CLOSED);
    await books.send([order('x', '2002-03-01')]);
    const [{ id }] = await holds();
    const waiting = (count: number) =>
      eventually(async () => expect(await books.sql(WAITING_FOR_A_LOCK)).toHaveLength(count));
    const letGo = await books.hold('LOCK hold_decisions IN SHARE MODE');
    const ann = decide(first, [id], 'ann');
    await waiting(1);
    const bob = decide(second, [id], 'bob').catch((error) => error);
    await waiting(2);
    await letGo();
    expect(await ann).toMatchObject({ decided: 1 });
    expect(await bob).toMatchObject(first === second ? { decided: 0 } : { reason: 'conflict' });
    expect(await holds({ status: first })).toMatchObject([{ decidedBy: 'ann' }]);
    expect(await logged()).toEqual(first === 'released' ? ['x'] : []);
  });
});

describe('a service with TERMLEDGER_HOLD_DAYS', () => {
  let intake: Intake;
  const keys: Record<string, Record<string, string>> = {};
  const request = (path: string, body?: unknown, key?: string) =>
    intake.service.request(path, body, key ? keys[key] : {});
  const run = async (...args: string[]) => (await intake.service.run(args)).stdout;
  const holdsOf = async (accountId: string) => (await request(`/v1/holds?accountId=${accountId}`)).body.holds;

  beforeAll(async () => {
    intake = await startIntake({ TERMLEDGER_HOLD_DAYS: '90', TERMLEDGER_KAFKA_PARTITIONS: '1' });
    for (const [name, ...flags] of [
      ['orders', '--role', 'provisioning'],
      ['ours', '--role', 'finance', '--account', 'ours'],
    ]) {
      keys[name] = { authorization: `Bearer ${(await run('keys', 'create', name, ...flags)).trim()}` };
    }
    await request('/v1/closes', { through: CLOSED });
  });
  afterAll(() => intake.stop());

  test('an imported order that says 2002 for 2020 posts nothing until it is released', async () => {
    expect(await run('import', YEAR_TYPO)).toContain('Held 1 event');
    const [{ id, eventId, effect }] = await holdsOf('acme');
    expect([eventId, effect.total]).toEqual(['o2', TYPO_COST]);
    expect(await run('holds', 'list')).toMatch(new RegExp(`${id} +acme +o2 .* 32,974.00`));
    expect(await run('work-list')).toContain('1 held event');
    const metrics = await fetch(`${intake.service.url}/metrics`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
    expect(await metrics.text()).toContain('termledger_holds_open 1');
    const ofTypo = async () => (await intake.service.ledger('acme')).filter(({ circuitId }) => circuitId === 'c1');
    expect(await ofTypo()).toEqual([]);
    expect(await run('holds', 'release', id)).toContain('Released 1 hold.');
    await eventually(async () => expect(await ofTypo()).toHaveLength(217));
    expect(JSON.parse(await run('import', YEAR_TYPO, '--format', 'json'))).toMatchObject({ duplicates: 2, held: 0 });
    expect((await intake.service.run(['holds', 'discard', id])).status).toBe(2);
    expect((await intake.service.run(['verify'])).status).toBe(0);
  });

  test('a held message does not stop its partition, and only other content becomes a dead letter', async () => {
    const old = order('old', '2002-03-01', 'k');
    for (const events of [
      [old, order('next', '2020-03-01', 'k')],
      [old, order('old', '2020-03-01', 'k')],
    ]) {
      await intake.produce(toNdjson(events));
      await intake.drained();
    }
    expect(await intake.storedIds('k')).toEqual(['next']);
    expect(await holdsOf('k')).toMatchObject([{ eventId: 'old', sender: 'kafka' }]);
    expect(await intake.newReasons()).toEqual([expect.stringContaining('with other content')]);
  });

  test("a limited key sees and decides only its accounts' holds, and the log keeps the sender and every digit", async () => {
    const meta = '"meta":{"order":9007199254740993}';
    const ours = JSON.stringify(order('x', '2019-01-01', 'ours')).replace(/}$/, `,${meta}}`);
    expect((await request('/v1/events', ours, 'orders')).body).toMatchObject({ accepted: 0, duplicates: 0, held: 1 });
    await request('/v1/events', [
      order('x', '2019-01-01', 'theirs'),
      publication('*', 'all', { effectiveOn: '2019-01-01' }),
    ]);
    const { holds } = (await request('/v1/holds', undefined, 'ours')).body;
    expect(holds).toMatchObject([{ accountId: 'ours' }]);
    for (const { id } of [...(await holdsOf('theirs')), ...(await holdsOf('*'))]) {
      expect((await request(`/v1/holds/${id}/release`, {}, 'ours')).status).toBe(404);
      expect((await request('/v1/holds/discard', { ids: [holds[0].id, id] }, 'ours')).status).toBe(404);
    }
    const path = `/v1/holds/${holds[0].id}/release`;
    expect((await request(`${path}?dryRun=true`, {}, 'ours')).status).toBe(422);
    expect((await request(path, { dryrun: true }, 'ours')).status).toBe(422);
    expect((await request(path, '', 'ours')).body).toMatchObject({ decided: 1, holds: [{ decidedBy: 'ours' }] });
    const bare = await fetch(intake.service.url + path, { method: 'POST', headers: keys.ours });
    expect(await bare.json()).toMatchObject({ decided: 0 });
    expect(await intake.sql("SELECT sender, body FROM events WHERE account_id = 'ours'")).toEqual([
      { sender: 'orders', body: expect.stringContaining(meta) },
    ]);
  });

  test('a held publication is for finance to void, like a recorded one', async () => {
    await request('/v1/events', publication('ours', 'rates', { effectiveOn: '2019-01-01' }));
    expect((await request('/v1/events', voided('rates', 'ours'), 'orders')).status).toBe(403);
    expect((await request('/v1/events', voided('rates', 'ours'), 'ours')).body).toMatchObject({ accepted: 1 });
  });
});
