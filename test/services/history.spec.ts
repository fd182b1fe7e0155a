import { add, cancel, disconnect, enroll, existing, publish, sal, toEvents, voidEvent } from '../rules/given.js';
import { queryOnce } from '../support/index.js';
import { fromNdjson, startService, type RunningService } from '../support/termledger.js';
import { figures } from './settling-harness.js';

const ON = '2016-02-29';
let service: RunningService;
let firstLedger: any[];
let ledger: any[];
let firstClosedAt: string;

const get = async (path) => (await service.request(path)).body;
const explain = (entry) => get(`/v1/entries/${encodeURIComponent(entry.id)}/explanation`);
const ids = ({ items }) => items.map(({ event, voided }) => (voided ? `${event.id} (voided)` : event.id));
const find = (where) => ledger.find((entry) => Object.entries(where).every(([name, value]) => entry[name] === value));
const send = async (...events) => {
  await service.request('/v1/events', toEvents(events));
  await service.request('/v1/closes', { through: ON });
};

beforeAll(async () => {
  service = await startService();
  await send(
    enroll('2015-01-01', 'ds1-tvp', 3, { commitment: 61, id: 'enroll' }),
    existing('2015-01-01', 'big', 'ds1', sal(51), { id: 'add-big' }),
    existing('2015-01-01', 'small', 'ds1', sal(10), { id: 'add-small' }),
    enroll('2015-01-01', 'opp', 3, { planId: 'o', id: 'enroll-opp' }),
    existing('2015-01-01', 't1', 'ds1', { element: 'channel-termination', zone: 1 }, { planId: 'o', id: 'add-t1' }),
    disconnect('2015-07-01', 't1', { id: 'drop-t1' }),
    add('2016-02-01', 'stray', 'ds1', sal(), { planId: null, id: 'add-stray' }),
  );
  firstLedger = await service.ledger('acme');
  firstClosedAt = firstLedger[0].recordedAt;
  await send(disconnect('2015-12-01', 'small', { id: 'late-drop' }), voidEvent('add-stray', { id: 'undo' }));
  await send(publish('2015-11-01', { plan: 'ds1-tvp', level: 61, monthly: '170.00' }, { accountId: '*', id: 'cut' }));
  ledger = await service.ledger('acme');
});
afterAll(() => service.stop());

describe('replay', () => {
  test('gives the standing ledger as it was at a recorded time, and as it is now', async () => {
    const then = await get(`/v1/accounts/acme/replay?on=${ON}&knownAt=${firstClosedAt}`);
    const now = await get(`/v1/accounts/acme/replay?on=${ON}`);
    expect(figures(then.entries)).toEqual(figures(firstLedger));
    expect(figures(now.entries)).toEqual(figures(ledger));
    expect([then, now].map(({ plans }) => plans[0].commitment)).toEqual([61, 51]);
  });

  test('pages, with totals over the whole', async () => {
    const path = '/v1/accounts/acme/replay?on=2015-01-31&limit=3';
    const first = await get(path);
    const second = await get(`${path}&after=${first.next}&knownAt=${first.knownAt}`);
    expect([...first.entries, ...second.entries].map(({ sequence }) => sequence)).toEqual([1, 2, 3, 4, 5]);
    // 61 x $172.19 + $127.50
    expect([first.total, second.next]).toEqual(['10631.09', null]);
  });

  test('gives the difference between two times, or two dates', async () => {
    const difference = await get(`/v1/accounts/acme/replay/difference?on=2015-12-31&fromKnownAt=${firstClosedAt}`);
    // $2.19 less on 61 SALs in November and 51 in December, and 10 x $172.19 gone from December
    expect(difference.total).toBe('-1967.18');
    expect(ids(difference.arrived)).toEqual(['late-drop', 'undo', 'cut']);
    expect(difference.plans.map(({ from, to }) => [from.circuits, to.circuits])).toEqual([[2, 1]]);
    expect((await get('/v1/accounts/acme/replay/difference?on=2015-02-28&fromOn=2015-01-31')).total).toBe('10631.09');
  });

  test('as a command, writes nothing', async () => {
    const tables = ['events', 'ledger', 'settlements', 'postings', 'snapshots', 'ledger_heads', 'event_heads'];
    const digestOf = (table) => `(SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM ${table} t) AS ${table}`;
    const contents = () => queryOnce(service.settings.DATABASE_URL!, `SELECT ${tables.map(digestOf).join()}`);
    const before = await contents();
    const command = ['replay', '--account', 'acme', '--on', '2015-12-31'];
    const [table, lines, difference] = await Promise.all([
      service.run(command),
      service.run([...command, '--known-at', firstClosedAt, '--format', 'ndjson']),
      service.run([...command, '--from-known-at', firstClosedAt]),
    ]);
    expect(table.stdout).toMatch(
      /Plans on 2015-12-31, as known at .*\n.*\np +ds1-tvp +active +2015-01-01 +2018-01-01 +61 +1\n/,
    );
    expect(figures(fromNdjson(lines.stdout))).toEqual(figures(firstLedger.filter(({ date }) => date <= '2015-12-31')));
    expect(difference.stdout).toMatch(
      /Net change through 2015-12-31: -1,967.18.[^]*late-drop {2}circuit.disconnected on 2015-12-01/,
    );
    expect(await contents()).toEqual(before);
  });

  test.each([
    ['/v1/accounts/nobody/replay?on=2015-01-01', 404],
    ['/v1/accounts/acme/replay?on=2015-02-30', 422],
    ['/v1/accounts/acme/replay?on=2015-01-01&knownAt=yesterday', 422],
    ['/v1/accounts/acme/replay/difference?on=2099-01-01', 422],
    ['/v1/entries/acme:99999/explanation', 404],
    ['/v1/entries/a%00b:1/explanation', 404],
  ])('%s is a %i', async (path, status) => {
    expect((await service.request(path)).status).toBe(status);
  });
});

describe('explain', () => {
  test('a replacement: its rate, its events, and the arrival that caused it', async () => {
    const original = find({ circuitId: 'big', date: '2015-11-30' });
    const replacement = find({ replaces: original.id });
    const explained = await explain(replacement);
    expect(explained.rates.map(({ rate, sources }) => [rate, sources])).toEqual([['170.00', ['general:cut']]]);
    expect([ids(explained.events), explained.corrects.id, ids(explained.causedBy)]).toEqual([
      ['add-big', 'enroll', 'cut'],
      original.id,
      ['cut'],
    ]);

    const before = await explain(original);
    expect([ids(before.events), ids(before.correctionCausedBy)]).toEqual([['add-big', 'enroll'], ['cut']]);
    expect(before.correctedBy.map(({ amount }) => amount)).toEqual(['-8781.69', '8670.00']);
  });

  test('a reversal names the void among the events that came with it', async () => {
    const explained = await explain(find({ reverses: find({ kind: 'unrated' }).id }));
    expect([ids(explained.events), ids(explained.causedBy)]).toEqual([['add-stray (voided)', 'undo'], ['undo']]);
    expect(explained.missingRates.map(({ amount }) => amount)).toEqual(['nonrecurring']);
  });

  test("an indirect cause: another circuit's disconnect changed the level", async () => {
    const explained = await explain(find({ circuitId: 'big', date: '2016-01-31' }));
    expect(ids(explained.correctionCausedBy)).toEqual(['late-drop', 'undo']);
  });

  test('a corrected review and its reversal keep the counts that it had, and its replacement has the new ones', async () => {
    const original = find({ kind: 'annual-review' });
    const reviews = [original, find({ reverses: original.id }), find({ replaces: original.id })];
    const lastCounts = await Promise.all(
      reviews.map(async (entry) => (await explain(entry)).review.counts.at(-1).count),
    );
    expect(lastCounts).toEqual([61, 61, 51]);
    expect((await service.run(['explain', reviews[2].id])).stdout).toMatch(
      /2015-12-31 +51\n\nWhat moved the count, from 0 on 2014-12-31\n.*\+61 +circuit.added: add-big, add-small\n.*-10 +circuit.disconnected: late-drop\n/,
    );
  });

  /** Sends events for an account of their own, and explains its last entry of a kind. */
  async function explainAfter(accountId, kind, ...events) {
    await send(...events.map((event) => ({ accountId, ...event })));
    return explain((await service.ledger(accountId)).findLast((entry) => entry.kind === kind));
  }

  test('a later review starts from the count of the one before', async () => {
    const { review } = await explainAfter(
      'older',
      'annual-review',
      enroll('2013-01-15', 'ds1-tvp', 5, { commitment: 5 }),
      existing('2013-01-15', 'a', 'ds1', sal(5)),
      existing('2015-01-15', 'b', 'ds1', sal(2), { id: 'add-b' }),
    );
    expect([review.opening, review.moves]).toEqual([
      { on: '2015-01-14', count: 5 },
      [{ on: '2015-01-15', cause: 'circuit.added', change: 2, eventIds: ['add-b'] }],
    ]);
  });

  test('a rejection says what to do, until that is done', async () => {
    const { entry } = await explainAfter(
      'early',
      'rejection',
      disconnect('2015-01-01', 'c', { id: 'drop' }),
      existing('2015-02-01', 'c', 'ds1', sal(), { planId: null, id: 'add' }),
    );
    expect((await service.run(['explain', entry.id])).stdout).toContain(
      'What to do\n  Circuit c is added only on 2015-02-01 by add;',
    );
    await explainAfter('early', 'rejection', voidEvent('drop', { id: 'undo' }));
    expect((await explain(entry)).remedy).toBe('Nothing: this rejection has been reversed.');
  });

  test('a choice of readings is behind the entries that it decided, and no others', async () => {
    const choose = (id, effectiveOn, readings) => ({ type: 'readings.chosen', id, effectiveOn, readings });
    const liabilityAfter = (...events) => explainAfter('chooser', 'termination-liability', ...events);
    const chosen = await liabilityAfter(
      enroll('2015-01-01', 'ds1-tvp', 3, { commitment: 5, id: 'enroll' }),
      existing('2015-01-01', 'a', 'ds1', sal(2), { id: 'add' }),
      cancel('2015-06-01', { id: 'stop' }),
      choose('outdated', '2015-01-01', ['in-service-base']),
      choose('choice', '2015-02-01', ['in-service-base']),
      choose('too-late', '2015-07-01', ['in-service-base']),
    );
    expect(ids(chosen.events)).toEqual(['stop', 'enroll', 'choice']);
    const charge = (await service.ledger('chooser')).find(({ kind }) => kind === 'monthly-charge');
    expect(ids((await explain(charge)).events)).toEqual(['add', 'enroll']);

    const restored = await liabilityAfter(choose('restore', '2015-03-01', []));
    expect(ids(restored.events)).toEqual(['stop', 'enroll', 'restore']);
    expect(ids(restored.causedBy)).toEqual(['restore']);
  });

  test("as a command, with both rates of an OPP's second option", async () => {
    const { stdout } = await service.run(['explain', find({ kind: 'termination-liability' }).id]);
    expect(stdout).toContain('termination-liability  135.00\n\nClause\n  2.11.1.1(B)(2)');
    expect(stdout).toMatch(/zone 1: \$150.00, from tariff:7.16.4\(A\)\n.*zone 1: \$127.50, from tariff:7.16.4\(A\)/);
    expect(stdout).toMatch(
      /option-2-rates: .*\n.*notice-given: [^]*Events\n {2}drop-t1 {2}circuit.disconnected on 2015-07-01/,
    );
  });
});
