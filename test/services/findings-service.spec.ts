import fc from 'fast-check';
import { Clock, FindingReader, ListFindings, ProjectFindings, PublishFindings } from '#billing';
import { shownTo } from '#findings';
import { Database } from '#store';
import { findingsDue } from '../faults/findings.js';
import { accountEvents } from '../properties/accounts.js';
import { shuffled, valid } from '../scenarios/scenario.js';
import { runCommand } from '../support/termledger.js';
import { startApi } from './access-harness.js';
import { added, disconnected, openBooks, rate, voided, type Books } from './settling-harness.js';

let books: Books;
let today: string;

beforeEach(async () => {
  today = '2026-06-15';
  jest.spyOn(Clock.prototype, 'today').mockImplementation(() => today);
  books = await openBooks();
});
afterEach(() => books.stop());

const byId = (findings: any[]) => [...findings].sort((a, b) => (a.id < b.id ? -1 : 1));
const listed = async (filter = {}, on = books) =>
  (await on.queries.execute(new ListFindings({ limit: 1_000, ...filter }))).items;
const stored = async (on = books) =>
  byId((await on.sql('SELECT body FROM findings')).map(({ body }) => JSON.parse(body)));
const named = (findings: any[]) =>
  findings.filter(({ code }) => code !== 'new-account').map(({ code, accountId }) => `${code} ${accountId}`);

/** Runs the worker's steps to their end, and returns how many accounts they read. */
async function project(on = books) {
  for (let read = 0; ;) {
    const { accounts, hasMore } = await on.commands.execute(new ProjectFindings());
    read += accounts;
    if (!hasMore) return read;
  }
}

test('over random histories, the reader and the projection give what the pure library does', async () => {
  const history = fc.tuple(accountEvents('a'), accountEvents('b'), fc.nat());
  let seen = 0;
  const property = fc.asyncProperty(history, async ([a, b, seed]) => {
    const own = await openBooks();
    try {
      const events = shuffled([...a.events, ...b.events], seed);
      const closes = ['2015-03-31', '2016-02-15', '2017-06-30', '2019-12-31'];
      const size = Math.ceil(events.length / closes.length);
      for (const through of closes) {
        for (const act of [() => own.send(events.splice(0, size), 'skip'), () => own.close(through)]) {
          await act();
          const due = byId(await findingsDue(own.sql, today));
          const shown = due.map((finding) => shownTo(finding, true));
          seen += due.length;
          expect(byId(await listed({}, own))).toEqual(shown);
          await project(own);
          expect(await stored(own)).toEqual(due);
          expect(byId(await listed({}, own))).toEqual(shown);
        }
      }
    } finally {
      await own.stop();
    }
  });
  await fc.assert(property, { numRuns: 6, endOnFailure: true });
  expect(seen).toBeGreaterThan(0);
});

test('a close and a new day read only the accounts that they can change, and an idle worker reads none', async () => {
  const quiet = Array.from({ length: 30 }, (_, at) => added('c1', '2026-01-01', `quiet-${at}`));
  await books.send([
    rate('r', '2026-01-01', '100', '*'),
    ...quiet,
    added('c1', '2026-01-01'),
    added('c2', '2027-07-01'),
  ]);
  await books.close('2026-02-28');
  expect(await project()).toBe(32);
  expect(named(await stored())).toEqual(['far-future a']);
  expect(await project()).toBe(0);
  await books.close('2026-03-31');
  expect(await project()).toBe(2);
  today = '2026-07-02';
  expect(await listed()).toEqual([]);
  expect(await project()).toBe(2);
  expect(await stored()).toEqual([]);
  expect(await books.sql('SELECT FROM finding_queue')).toEqual([]);
});

test('an emptied projection is filled again by a worker that starts', async () => {
  await books.send([added('c1', '2030-01-01'), added('c1', '2026-01-01', 'A')]);
  await project();
  const before = await stored();
  expect(named(before).sort()).toEqual(['far-future a', 'look-alike-id a']);
  await books.sql('TRUNCATE findings, finding_checks, finding_queue');
  const restarted = await openBooks(books.url);
  await project(restarted).finally(() => restarted.stop());
  expect(await stored()).toEqual(before);
});

test('look-alike accounts are mended from either side', async () => {
  await books.send([added('c1', '2026-01-01', 'elm')]);
  await project();
  await books.send([added('c1', '2026-01-01', 'Elm')]);
  await project();
  expect(named(await stored())).toEqual(['look-alike-id elm']);
  expect(named(await listed({ accountId: 'Elm' }))).toEqual(['look-alike-id elm']);
  await books.send([voided('add-c1', 'Elm')]);
  await project();
  expect(named(await stored())).toEqual([]);
});

test('unsent events are told the findings that they would add, in a read-only session', async () => {
  await books.send([added('c1', '2026-01-01'), added('c2', '2030-01-01')]);
  const brought = (events: object[], viewer = {}) =>
    books.app.get(Database).consistentRead((session) =>
      books.app.get(FindingReader).broughtBy(
        session,
        events.map((one) => valid(one)),
        viewer,
      ),
    );
  expect(await brought([added('c2', '2030-01-01'), added('c3', '2026-02-01')])).toEqual([]);
  expect(await brought([disconnected('c9', '2026-03-01')])).toMatchObject([
    { code: 'will-be-rejected', eventIds: ['drop-c9'] },
  ]);
  expect(named(await brought([rate('r', '2030-01-01', '100', '*')]))).toEqual(['far-future *']);
  expect(named(await brought([added('c1', '2026-01-01', 'A')]))).toEqual(['look-alike-id a']);
  expect(named(await brought([added('c1', '2026-01-01', 'A')], { limitedTo: ['A'] }))).toEqual([]);
});

test('a finding stays unpublished until a send succeeds, and is then not sent again', async () => {
  await books.send([added('c1', '2030-01-01')]);
  await project();
  const publish = (send: (notices: any) => Promise<unknown>) => books.commands.execute(new PublishFindings(send));
  await expect(publish(() => Promise.reject(new Error('no broker')))).rejects.toThrow('no broker');
  const sent: any[] = [];
  await publish(async (notices) => sent.push(...notices));
  await books.send([added('c2', '2030-02-01')]);
  await project();
  await publish(async (notices) => sent.push(...notices));
  expect(sent.filter(({ code }) => code === 'far-future').map(({ eventIds }) => eventIds)).toEqual([
    ['add-c1'],
    ['add-c2'],
  ]);
});

test('a provisioning key sees no money, and a limited key nothing of other accounts', async () => {
  await books.send([rate('r', '2024-01-01', '100', '*'), rate('later', '2030-01-01', '100', '*')]);
  await books.send([added('c1', '2026-01-01', 'Elm')]);
  await books.close('2025-12-31');
  await books.send([added('c1', '2025-01-01', 'elm')]);
  const api = await startApi(books.url);
  try {
    const finance = await api.createKey('finance', 'finance');
    const orders = await api.createKey('orders', 'provisioning');
    const limited = await api.createKey('limited', 'admin', ['elm']);
    for (const prepare of [async () => 0, project]) {
      await prepare();
      const { items } = (await api.call(finance, 'GET /v1/findings')).body;
      expect(named(items)).toEqual(['look-alike-id elm', 'back-billing elm', 'far-future *']);
      // Twelve closed months at 100.00.
      expect(items[1].amount).toBe('1200.00');
      const blind = await api.call(orders, 'GET /v1/findings');
      expect(named(blind.body.items)).toEqual(named(items));
      expect(blind.text).not.toMatch(/\d\.\d\d|"amount"|"cost"/);
      for (const request of ['GET /v1/findings', 'GET /v1/findings?accountId=elm', 'GET /v1/work-list']) {
        const { body, text } = await api.call(limited, request);
        expect(named((body.findings ?? body).items)).toEqual(['back-billing elm']);
        expect(text).not.toContain('Elm');
      }
      const preview = await api.call(limited, 'POST /v1/previews', [added('c2', '2026-02-01', 'elm')]);
      expect([preview.status, preview.text.includes('Elm')]).toEqual([200, false]);
      const first = (await api.call(finance, 'GET /v1/findings?limit=1')).body;
      expect(first).toEqual({ count: items.length, items: [items[0]] });
    }
    expect((await api.call(finance, 'GET /v1/findings?code=typo')).status).toBe(422);
    expect((await api.call(finance, 'GET /v1/findings?accountId=oak')).status).toBe(404);
  } finally {
    await api.stop();
  }
});

test('the command lists a finding and clears it, and voiding the clearing brings it back', async () => {
  await books.send([added('c1', '2020-01-01'), voided('add-cl')]);
  const run = (...args: string[]) => runCommand(args, { DATABASE_URL: books.url });
  const [{ id }] = await listed({ code: 'void-hits-nothing' });
  expect((await run('work-list')).stdout).toContain(`${id}  void-hits-nothing, account a`);
  const { eventId } = JSON.parse((await run('findings', 'clear', id, '--note', 'Known', '--format', 'json')).stdout);
  expect((await run('findings', 'list', '--code', 'void-hits-nothing')).stdout).toBe('No finding is open.\n');
  expect((await run('findings', 'clear', id, '--note', 'Again')).stderr).toContain('No open finding has the id');
  await books.send([voided(eventId)]);
  expect(await listed({ code: 'void-hits-nothing' })).toMatchObject([{ id }]);
});
