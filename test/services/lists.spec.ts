import {
  accountSummarySchema,
  circuitPageSchema,
  eventPageSchema,
  planPageSchema,
  reviewPageSchema,
  workListSchema,
} from '#billing';
import { queryOnce } from '../support/database.js';
import { sampleEvents } from '../support/sample-events.js';
import { startService, type RunningService } from '../support/termledger.js';
import { added, disconnected, voided } from './settling-harness.js';

let service: RunningService;

async function ok(path: string, body?: unknown) {
  const response = await service.request(path, body);
  expect(response).toMatchObject({ status: 200 });
  return response.body;
}
const send = (...events: object[]) => ok('/v1/events', events);
const close = (accountId: string, through: string) => ok('/v1/closes', { accountId, through });
const sql = (text: string) => queryOnce(service.settings.DATABASE_URL!, text);
const pluck = (items: any[], name: string) => items.map((item) => item[name]);
const workList = async (query: string) => workListSchema.parse(await ok(`/v1/work-list?${query}`));

/** Pages through a list one item at a time. The empty page at the end must return the same cursor. */
async function walk(list: string, query = '') {
  const items = [];
  for (let after = ''; ;) {
    const page = await ok(`/v1/accounts/acme/${list}?limit=1&after=${encodeURIComponent(after)}&${query}`);
    if (page[list].length === 0) return (expect(page.next).toBe(after), items);
    expect(page[list]).toHaveLength(1);
    items.push(page[list][0]);
    after = page.next;
  }
}

// Plan p commits to 3 SALs from 1 January 2023, for 3 years, and has 2.
function onPlan(accountId: string) {
  const { enrolled, oregon, washington } = sampleEvents(accountId);
  return [enrolled, oregon, washington];
}

beforeAll(async () => {
  service = await startService();
  const portability = {
    type: 'plan.enrolled',
    planId: 'a-port',
    plan: 'ds1-portability',
    termYears: 3,
    commitment: 40,
  };
  await send(
    ...onPlan('acme'),
    { ...added('trunks', '2023-10-01', 'acme'), elements: [{ element: 'channel-termination', zone: 1, quantity: 40 }] },
    { ...portability, id: 'port', accountId: 'acme', effectiveOn: '2023-11-01' },
    { ...added('Spare/OR', '2023-06-01', 'acme'), meta: { note: 'a\u0000b' } },
    disconnected('or', '2023-08-01', 'acme'),
    { ...disconnected('Spare/OR', '2023-09-01', 'acme'), supersedes: 'drop-or', meta: { note: '\u0000' } },
    voided('later', 'acme'),
    voided('void-later', 'acme'),
    ...onPlan('expiring'),
  );
  await close('acme', '2024-01-10');
  await close('expiring', '2026-01-10');
});
afterAll(() => service.stop());

describe('an account', () => {
  it('is summed up as in the list of accounts', async () => {
    const summary = accountSummarySchema.parse(await ok('/v1/accounts/acme'));
    expect(summary).toMatchObject({ accountId: 'acme', closedThrough: '2024-01-10', events: 10, circuits: 3 });
    expect([summary]).toEqual((await ok('/v1/accounts?prefix=acme')).accounts);
  });

  it('pages its plans as they stand on a day', async () => {
    expect(pluck(await walk('plans', 'on=2024-01-10'), 'planId')).toEqual(['a-port', 'p']);
    expect(planPageSchema.parse(await ok('/v1/accounts/acme/plans?on=2023-01-15')).plans).toMatchObject([
      { planId: 'p', status: 'active', termEnd: '2026-01-01', commitment: 3, circuits: 1, nextReviewOn: '2024-01-01' },
    ]);
  });

  it('pages, searches and filters the circuits in service on a day', async () => {
    const ids = async (query: string) => pluck(await walk('circuits', query), 'circuitId');
    expect(await ids('on=2023-08-31')).toEqual(['Spare/OR', 'or', 'wa']);
    expect(await ids('on=2023-09-01')).toEqual(['or', 'wa']);
    expect(await ids('on=2022-12-31')).toEqual([]);
    expect(await ids('on=2023-08-31&search=oR')).toEqual(['Spare/OR', 'or']);
    expect(await ids('on=2023-08-31&search=or&planId=p')).toEqual(['or']);
    expect(
      circuitPageSchema.parse(await ok('/v1/accounts/acme/circuits?on=2023-08-31&planId=p&limit=1')),
    ).toMatchObject({
      count: 2,
      circuits: [
        {
          circuitId: 'or',
          service: 'ds1',
          elements: [{ element: 'sal', state: 'OR', cdl: 'secondary', quantity: 1 }],
          planId: 'p',
          addedOn: '2023-01-01',
          establishedOn: '2020-01-01',
          eventId: 'e2',
        },
      ],
    });
  });

  it("shows today's circuits by default, closed or not", async () => {
    await send(added('now', '2024-01-01', 'open'), added('future', '2100-01-01', 'open'));
    expect(pluck((await ok('/v1/accounts/open/circuits')).circuits, 'circuitId')).toEqual(['now']);
  });

  it('pages its annual and monthly reviews, and filters them by plan', async () => {
    const reviews = await walk('reviews');
    expect(reviews.map(({ date, kind, planId }) => `${date} ${kind} ${planId}`).sort()).toEqual([
      '2023-12-01 monthly-review a-port',
      '2024-01-01 annual-review p',
      '2024-01-01 monthly-review a-port',
    ]);
    expect(pluck(await walk('reviews', 'planId=p'), 'kind')).toEqual(['annual-review']);
  });

  it('shows only the review that stands after a correction', async () => {
    const reviews = async () => reviewPageSchema.parse(await ok('/v1/accounts/late/reviews')).reviews;
    await send(...onPlan('late'));
    await close('late', '2024-03-01');
    expect(await reviews()).toMatchObject([{ details: { verdict: 'shortfall', counted: 2 } }]);
    await send({ ...added('third', '2023-12-01', 'late'), planId: 'p' });
    await close('late', '2024-03-01');
    const { id } = (await service.ledger('late')).findLast(({ kind }) => kind === 'annual-review');
    expect(await reviews()).toMatchObject([{ entryId: id, details: { verdict: 'met', counted: 3 } }]);
  });

  it('pages its log from either end, and filters it by type', async () => {
    const events = await walk('events');
    expect(pluck(events, 'sequence')).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    expect(await walk('events', 'order=newest')).toEqual(events.toReversed());
    expect(pluck(await walk('events', 'type=plan.enrolled&order=newest'), 'id')).toEqual(['port', 'e1']);
    expect(events.at(-1)).toMatchObject({ id: null, type: 'books.closed', effectiveOn: '2024-01-10' });
    expect(events[5].event.meta).toEqual({ note: 'a\u0000b' });
    const [stored] = await sql(
      "SELECT encode(hash, 'hex') AS hash, sender, recorded_at FROM events WHERE account_id = 'acme' AND id = 'e1'",
    );
    expect(events[0]).toMatchObject({
      hash: stored.hash,
      sender: stored.sender,
      recordedAt: stored.recorded_at.toISOString(),
      event: sampleEvents('acme').enrolled,
    });
  });

  it('marks voided and superseded events, but never a void', async () => {
    await send(added('x', '2024-01-01', 'undone'), voided('add-x', 'undone'));
    const voidedIn = async (account: string) =>
      eventPageSchema.parse(await ok(`/v1/accounts/${account}/events`)).events.filter((event) => event.voided);
    expect(await voidedIn('acme')).toMatchObject([{ id: 'drop-or', voidedBy: 'drop-Spare/OR' }]);
    expect(await voidedIn('undone')).toMatchObject([{ id: 'add-x', voidedBy: 'void-add-x' }]);
  });

  it('lists the general log under *', async () => {
    await send(voided('nothing', '*'));
    expect(pluck((await ok('/v1/accounts/*/events')).events, 'id')).toEqual(['void-nothing']);
  });
});

describe('the work list', () => {
  it('holds a rejection until a later arrival makes its event valid', async () => {
    await send(disconnected('wa', '2024-06-01', 'early'), disconnected('typo', '2024-07-01', 'early'));
    await close('early', '2024-07-31');
    expect((await workList('accountId=early&limit=1')).rejections).toMatchObject({
      count: 2,
      items: [{ entryId: 'early:1', date: '2024-06-01', eventId: 'drop-wa', circuitId: 'wa', code: 'unknown-circuit' }],
    });
    await send(...onPlan('early'));
    await close('early', '2024-07-31');
    expect((await workList('accountId=early')).rejections).toMatchObject({
      count: 1,
      items: [{ eventId: 'drop-typo' }],
    });
  });

  it('gives the rows and dates that, once published, rate every circuit', async () => {
    const oregon = [1, 2, 3, 4, 5, 6].map((n) => added(`or-${n}`, `2024-01-1${n}`, 'bare'));
    const mileage = {
      service: 'ds2',
      elements: [{ element: 'channel-mileage', zone: 2, miles: 4 }],
      establishedOn: '2020-01-01',
    };
    await send(...oregon, { ...added('far', '2024-02-16', 'bare'), ...mileage });
    await close('bare', '2024-03-31');
    const { unrated } = await workList('accountId=bare');
    const plan = 'month-to-month';
    expect(unrated.items).toEqual([
      {
        accountId: 'bare',
        publishFrom: '2024-01-11',
        row: { plan, service: 'ds1', element: 'sal', state: 'OR', cdl: 'secondary', monthly: null, nonrecurring: null },
        amounts: ['monthly', 'nonrecurring'],
        circuits: 6,
        circuitIds: ['or-1', 'or-2', 'or-3', 'or-4', 'or-5'],
      },
      {
        accountId: 'bare',
        publishFrom: '2024-02-16',
        row: { plan, service: 'ds2', element: 'channel-mileage', zone: 2, monthly: null, perMile: null },
        amounts: ['monthly', 'perMile'],
        circuits: 1,
        circuitIds: ['far'],
      },
    ]);
    for (const [at, { accountId, publishFrom, row, amounts }] of unrated.items.entries()) {
      const event = { id: `rates-${at}`, type: 'rates.published', accountId, effectiveOn: publishFrom };
      expect((await service.request('/v1/events', { ...event, rates: [row] })).status).toBe(422);
      await send({ ...event, rates: [{ ...row, ...Object.fromEntries(amounts.map((name) => [name, '30.00'])) }] });
      await close('bare', '2024-03-31');
      expect((await workList('accountId=bare')).unrated.items).toEqual(unrated.items.slice(at + 1));
    }
    // ($30 + $30 x 4 miles) for half a month, then for a whole one.
    const charges = (await service.ledger('bare')).filter((entry) => entry.circuitId === 'far' && entry.amount);
    expect(pluck(charges, 'amount')).toEqual(['75.00', '150.00']);
  });

  // 5.6.14(G): 30 days from the review on 1 January 2024. (L): 60 days from the expiry on 1 January 2026.
  it.each([
    ['on=2024-01-10', [{ accountId: 'acme', planId: 'p', kind: 'window', endsOn: '2024-01-31', daysLeft: 21 }]],
    ['on=2024-01-10&days=20', []],
    ['on=2024-01-31&days=0', [{ kind: 'window', daysLeft: 0 }]],
    ['on=2024-02-01', []],
    ['on=2024-01-10&accountId=expiring', []],
    ['on=2026-01-30', []],
    [
      'on=2026-01-31',
      ['acme', 'early', 'expiring', 'late'].map((accountId) => ({
        accountId,
        kind: 'grace',
        endsOn: '2026-03-02',
        daysLeft: 30,
      })),
    ],
  ])('finds the deadlines for %s', async (query, items) => {
    expect((await workList(query)).deadlines).toMatchObject({ count: items.length, items });
  });

  it('holds an account that failed to settle until it does', async () => {
    await sql("ALTER TABLE ledger ADD CONSTRAINT out_of_order CHECK (account_id <> 'broken')");
    await send(...onPlan('broken'));
    await service.request('/v1/closes', { accountId: 'broken', through: '2023-01-31' });
    expect((await workList('')).failures).toMatchObject({
      count: 1,
      items: [{ accountId: 'broken', message: expect.stringContaining('out_of_order') }],
    });
    expect((await workList('accountId=acme')).failures.count).toBe(0);
    await sql('ALTER TABLE ledger DROP CONSTRAINT out_of_order');
    await close('broken', '2023-01-31');
    expect((await workList('')).failures).toEqual({ count: 0, items: [] });
  });

  it('is a command too', async () => {
    await send(disconnected('x', '2024-01-02', 'acme'), disconnected('y', '2024-01-03', 'acme'));
    await close('acme', '2024-01-10');
    const [{ id: findingId }] = (await workList('accountId=expiring')).findings.items;
    await service.run(['findings', 'clear', findingId, '--note', 'Its other circuits were never ordered']);
    const run = (options: string) => service.run(['work-list', ...options.split(' ')]);
    const [table, json, clear, refused] = await Promise.all([
      run('--account acme --on 2024-01-10 --limit 1'),
      run('--on 2024-01-10 --days 21 --format json'),
      run('--account expiring --on 2026-01-10'),
      run('--days soon'),
    ]);
    expect(table.stdout).toMatch(/^1 deadline within 30 days of 2024-01-10\n.*\nacme +p +window +2024-01-31 +21\n/);
    expect(table.stdout).toMatch(/2 rejected events\n.*\nacme +2024-01-02 +drop-x +unknown-circuit .*\nand 1 other:/);
    expect(table.stdout).toMatch(/1 rate row to publish\n.*\nacme +1 +2023-06-01 +\{"plan":"month-to-month",/);
    expect(JSON.parse(json.stdout)).toEqual(await workList('on=2024-01-10&days=21'));
    expect(clear).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Nothing needs attention/) });
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('days') });
  });
});

describe('a bad request', () => {
  it.each(
    ['', '/plans', '/circuits', '/reviews', '/events']
      .map((list) => `accounts/nobody${list}`)
      .concat('work-list?accountId=nobody'),
  )('for %s is not found', async (path) => {
    expect((await service.request(`/v1/${path}`)).status).toBe(404);
  });

  it.each([
    ['accounts/acme/plans?limit=0', 'limit'],
    ['accounts/acme/circuits?on=2100-01-01', 'years ahead'],
    ['accounts/acme/circuits?plan=p', 'plan'],
    ['accounts/acme/reviews?after=p', 'after'],
    ['accounts/acme/events?type=added', 'circuit.added'],
    ['work-list?days=-1', 'days'],
    ['work-list?days=', 'days'],
  ])('for %s is refused with its cause', async (path, cause) => {
    const { status, body } = await service.request(`/v1/${path}`);
    expect([status, JSON.stringify(body.errors)]).toEqual([422, expect.stringContaining(cause)]);
  });
});

it('describes the filters in OpenAPI', async () => {
  const { parameters } = (await ok('/openapi.json')).paths['/v1/work-list'].get;
  expect(parameters.find(({ name }: any) => name === 'days')).toMatchObject({
    required: false,
    schema: { type: 'integer', maximum: 366 },
  });
});
