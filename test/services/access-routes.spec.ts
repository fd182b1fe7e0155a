import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Module } from '@nestjs/common';
import { verifyBundle } from '#audit';
import { KEY_ROLES } from '#billing';
import { Allow, READERS } from '../../apps/api/src/http/access.js';
import { sampleEvents } from '../support/sample-events.js';
import { ROOT } from '../support/termledger.js';
import { migratedDatabase, publication, startApi, voidOf, type Api } from './access-harness.js';

const ACCOUNT = '/v1/accounts/:accountId';

// prettier-ignore
const STATUSES: Record<string, number[]> = {
  //                                                no key, provisioning, finance, auditor, admin
  'GET /healthz':                                   [200, 200, 200, 200, 200],
  'GET /readyz':                                    [200, 200, 200, 200, 200],
  'GET /openapi.json':                              [200, 200, 200, 200, 200],
  'GET /asyncapi.json':                             [200, 200, 200, 200, 200],
  'GET /event.schema.json':                         [200, 200, 200, 200, 200],
  'GET /entry.schema.json':                         [200, 200, 200, 200, 200],
  'GET /':                                          [200, 200, 200, 200, 200],
  'GET /docs':                                      [200, 200, 200, 200, 200],
  'GET /assets/:name':                              [200, 200, 200, 200, 200],
  'GET /metrics':                                   [401, 200, 200, 200, 200],
  'GET /v1/me':                                     [401, 200, 200, 200, 200],
  'POST /v1/events':                                [401, 200, 200, 403, 200],
  'POST /v1/previews':                              [401, 200, 200, 403, 200],
  [`POST ${ACCOUNT}/inventory`]:                    [401, 200, 200, 403, 200],
  [`POST ${ACCOUNT}/inventory/columns`]:            [401, 200, 200, 403, 200],
  'GET /v1/holds':                                  [401, 403, 200, 403, 200],
  'POST /v1/holds/:holdId/release':                 [401, 403, 404, 403, 404],
  'POST /v1/holds/:holdId/discard':                 [401, 403, 404, 403, 404],
  'POST /v1/holds/release':                         [401, 403, 404, 403, 404],
  'POST /v1/holds/discard':                         [401, 403, 404, 403, 404],
  'POST /v1/closes':                                [401, 403, 200, 403, 200],
  'POST /v1/rebuilds':                              [401, 403, 200, 403, 200],
  'GET /v1/event-log':                              [401, 403, 403, 200, 200],
  'GET /v1/closes':                                 [401, 403, 200, 200, 200],
  'GET /v1/closes/trial':                           [401, 403, 200, 200, 200],
  'GET /v1/closes/trial/entries':                   [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/movement`]:                      [401, 403, 200, 200, 200],
  'POST /v1/quotes':                                [401, 403, 200, 403, 200],
  'GET /v1/ledger':                                 [401, 403, 200, 200, 200],
  'GET /v1/totals':                                 [401, 403, 200, 200, 200],
  'GET /v1/journal':                                [401, 403, 200, 200, 200],
  'POST /v1/journal':                               [401, 403, 200, 200, 200],
  'GET /v1/letters':                                [401, 403, 200, 200, 200],
  'GET /v1/entries/:entryId/letter':                [401, 403, 404, 404, 404],
  'GET /v1/work-list':                              [401, 403, 200, 200, 200],
  'GET /v1/findings':                               [401, 200, 200, 200, 200],
  'GET /v1/upcoming-reviews':                       [401, 403, 200, 200, 200],
  'GET /v1/search':                                 [401, 403, 200, 200, 200],
  'GET /v1/rates':                                  [401, 403, 200, 200, 200],
  'GET /v1/readings':                               [401, 403, 200, 200, 200],
  'GET /v1/digest':                                 [401, 403, 200, 200, 200],
  'GET /v1/entries/:entryId/explanation':           [401, 403, 200, 200, 200],
  'GET /v1/accounts':                               [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}`]:                               [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/plans`]:                         [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/circuits`]:                      [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/reviews`]:                       [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/events`]:                        [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/events/:eventId`]:               [401, 200, 200, 200, 200],
  [`GET ${ACCOUNT}/statement`]:                     [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/invoice`]:                       [401, 403, 200, 200, 200],
  [`POST ${ACCOUNT}/reconciliations`]:              [401, 403, 200, 200, 200],
  'GET /v1/invoices':                               [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/forecast`]:                      [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/plans/:planId/leaving-costs`]:   [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/plans/:planId/course`]:          [401, 403, 200, 200, 200],
  [`GET ${ACCOUNT}/replay`]:                        [401, 403, 403, 200, 200],
  [`GET ${ACCOUNT}/replay/difference`]:             [401, 403, 403, 200, 200],
  'POST /v1/verifications':                         [401, 403, 403, 200, 200],
  'GET /v1/audit-bundle':                           [401, 403, 403, 200, 200],
  'GET /v1/keys':                                   [401, 403, 403, 403, 200],
  'POST /v1/keys':                                  [401, 403, 403, 403, 200],
  'POST /v1/keys/:keyName/revoke':                  [401, 403, 403, 403, 404],
  'POST /v1/incidents/:incidentId/clear':           [401, 403, 403, 403, 404],
};

const ASSET = readdirSync(join(ROOT, 'dist/console/assets')).find((name) => name.endsWith('.css'))!;
const SHEET = new Blob(['Circuit ID,Service,Install Date\nc9,ds3-other,2023-01-16\n']);
const THROUGH = '2023-03-31';
const QUERIES: Record<string, Record<string, string>> = {
  totals: { from: '2023-01', to: '2023-03' },
  search: { q: 'rs' },
  journal: { period: '2023-01' },
  letters: { period: '2023-01' },
  statement: { period: '2023-01' },
  invoice: { period: '2023-01' },
  invoices: { period: '2023-01' },
  reconciliations: { period: '2023-01' },
  trial: { through: THROUGH, accountId: 'ours' },
  entries: { through: THROUGH },
  movement: { period: '2023-03' },
  forecast: { on: THROUGH },
  readings: { through: THROUGH },
  'leaving-costs': { on: THROUGH },
  course: { on: THROUGH },
  replay: { on: THROUGH },
  difference: { on: THROUGH, fromOn: '2023-01-31' },
};

let databaseUrl: string;
let api: Api;
let admin: string;
let limited: string;
const keys: Record<string, string> = {};

/** A well-formed request to a route, about one account wherever the route has a place for it. */
function ask(key: string | undefined, route: string, accountId: string, query = {}) {
  const last = route.split('/').at(-1)!;
  const events = key === keys.finance ? publication(accountId, 'rates') : sampleEvents(accountId).enrolled;
  const decision = route.includes(':holdId') ? {} : { ids: ['none'] };
  const bodies: Record<string, unknown> = {
    events,
    previews: events,
    quotes: sampleEvents(accountId).disconnected,
    closes: { accountId, through: THROUGH },
    rebuilds: { accountId, dryRun: true },
    inventory: SHEET,
    columns: SHEET,
    verifications: {},
    journal: [],
    reconciliations: new Blob(['Circuit,Amount\nwa,1.00\n']),
    clear: {},
    keys: { name: 'made', role: 'admin' },
    revoke: {},
    release: decision,
    discard: decision,
  };
  const path = route
    .replace(':accountId', accountId)
    .replace(':planId', 'p')
    .replace(':eventId', 'e1')
    .replace(':name', ASSET)
    .replace(':incidentId', '1')
    .replace(':entryId', `${accountId}:1`);
  const search = new URLSearchParams({ ...QUERIES[last], ...query });
  return api.call(key, `${path}?${search}`, route.startsWith('POST') ? bodies[last] : undefined);
}

async function walkWithEveryRole({ routes }: Api) {
  expect(routes.filter(({ rule }) => rule === undefined).map(({ name }) => name)).toEqual([]);
  const found: Record<string, number[]> = {};
  for (const { name } of routes) {
    found[name] = [];
    for (const key of [undefined, ...Object.values(keys)]) found[name].push((await ask(key, name, 'ours')).status);
  }
  const heads = Object.entries(STATUSES).map(([name, statuses]) => [name.replace(/^GET/, 'HEAD'), statuses]);
  expect(found).toEqual({ ...STATUSES, ...Object.fromEntries(heads) });
}

beforeAll(async () => {
  api = await startApi((databaseUrl = await migratedDatabase()));
  for (const role of KEY_ROLES) keys[role] = await api.createKey(role, role);
  admin = keys.admin;
  limited = await api.createKey('limited', 'admin', ['ours']);
  const events = ['ours', 'theirs'].flatMap((accountId) => {
    const { enrolled, washington, disconnected } = sampleEvents(accountId);
    return [enrolled, washington, { ...disconnected, id: `${accountId}-order`, circuitId: `${accountId}-unknown` }];
  });
  const more = [sampleEvents('theirs').oregon, publication('theirs', 'theirs-rates'), publication('*', 'general')];
  expect((await api.call(admin, 'POST /v1/events', [...events, ...more])).status).toBe(200);
  for (const accountId of ['ours', 'theirs']) await ask(admin, 'POST /v1/closes', accountId);
});
afterAll(() => api.stop());

test('every route answers each role, and no key, as the table says', () => walkWithEveryRole(api));

test('a route with no rule fails the walk and is closed to everyone', async () => {
  @Controller('planted')
  class PlantedController {
    @Get()
    withoutRule() {
      return 'open';
    }

    @Get('no-account')
    @Allow(READERS, 'in-path')
    withWrongRule() {
      return 'open';
    }
  }
  @Module({ controllers: [PlantedController] })
  class PlantedModule {}

  const planted = await startApi(databaseUrl, [{ module: PlantedModule }]);
  try {
    await expect(walkWithEveryRole(planted)).rejects.toThrow('GET /planted');
    for (const key of [undefined, ...Object.values(keys)]) {
      const { body } = await planted.call(key, 'GET /planted');
      expect(body).toMatchObject({ status: 403, detail: expect.stringContaining('no access rule') });
    }
    expect((await planted.call(admin, 'GET /planted/no-account')).status).toBe(200);
    expect((await planted.call(limited, 'GET /planted/no-account')).status).toBe(403);
  } finally {
    await planted.stop();
  }
});

describe('a key limited to one account', () => {
  const ABOUT_NO_ACCOUNT = [
    'GET /v1/keys',
    'POST /v1/keys',
    'POST /v1/keys/:keyName/revoke',
    'POST /v1/incidents/:incidentId/clear',
  ];
  const routes = () =>
    api.routes
      .map(({ name }) => name)
      .filter((name) => !name.startsWith('HEAD') && !ABOUT_NO_ACCOUNT.includes(name))
      // These books have no review yet, so letters.spec.ts tests the limits of a letter.
      .filter((name) => !name.endsWith('/letter'))
      // A decision names holds and no account, so holds.spec.ts tests its limits.
      .filter((name) => !name.startsWith('POST /v1/holds'));
  const OVER_ALL_ACCOUNTS = [
    'ledger',
    'work-list',
    'findings',
    'upcoming-reviews',
    'search',
    'digest',
    'event-log',
    'accounts',
    'audit-bundle',
    'invoices',
    'journal',
  ]
    .map((x) => `GET /v1/${x}`)
    .concat('POST /v1/journal');

  test.each(ABOUT_NO_ACCOUNT)('is refused by %s', async (name) => {
    expect((await ask(limited, name, 'ours')).status).toBe(403);
  });

  test('finds nothing of another account in the answer of any route', async () => {
    const showingTheirs = async (key: string) => {
      const names = [];
      for (const name of routes()) {
        const { status, text } = await ask(key, name, 'ours');
        expect([name, status]).toEqual([name, key === limited && name === 'GET /metrics' ? 403 : 200]);
        if (text.includes('theirs')) names.push(name);
      }
      return names.sort();
    };
    expect(await showingTheirs(admin)).toEqual(OVER_ALL_ACCOUNTS.sort());
    expect(await showingTheirs(limited)).toEqual([]);
  });

  test("gets the same answer from every route, whatever happens to others' books", async () => {
    const answers = async () => {
      const texts: Record<string, string> = {};
      for (const name of routes()) texts[name] = (await ask(limited, name, 'ours')).text;
      // A replay includes the time at which it was made, which is removed so that two answers can be compared.
      return JSON.stringify(texts, null, 1).replaceAll(/knownAt\\":\\"[^\\]+/gi, '');
    };
    const before = await answers();
    await api.call(admin, 'POST /v1/events', Object.values(sampleEvents('newcomer')));
    expect((await ask(admin, 'POST /v1/closes', 'newcomer')).body.entries).toBeGreaterThan(0);
    expect(await answers()).toBe(before);
  });

  test('is refused alike for an account that exists, one that does not, and "*"', async () => {
    const before = (await api.call(admin, 'GET /v1/digest')).body;
    for (const name of routes().filter((route) => route.includes('/v1/'))) {
      const namesItself = /:|^POST \/v1\/(events|previews|quotes|closes)/.test(name);
      const answerFor = async (accountId: string) => {
        const { status, type, text } = await ask(limited, name, accountId, namesItself ? {} : { accountId });
        return { name, status, type, text: text.replaceAll(accountId, 'ACCOUNT') };
      };
      const answer = await answerFor('theirs');
      expect(answer).toMatchObject({ name, status: 403, type: expect.stringContaining('application/problem+json') });
      expect(await answerFor('nobody')).toEqual(answer);
      if (!/^POST \/v1\/(events|previews|quotes)/.test(name)) expect(await answerFor('*')).toEqual(answer);
    }
    for (const [request, body] of [
      ['POST /v1/closes', { through: THROUGH }],
      ['POST /v1/events', publication('*', 'for-all')],
      ['POST /v1/events', voidOf('*', 'general')],
      ['POST /v1/events', [sampleEvents('ours').oregon, sampleEvents('theirs').disconnected]],
      ['POST /v1/quotes', [sampleEvents('ours').oregon, publication('*', 'for-all')]],
      ['GET /v1/ledger?accountId=ours&accountId=theirs'],
      ['GET /v1/ledger?accountId=theirs&format=csv'],
      ['GET /v1/entries/ours:1:1/explanation'],
    ] as const) {
      expect([request, (await api.call(limited, request, body)).status]).toEqual([request, 403]);
    }
    expect((await api.call(admin, 'GET /v1/digest')).body).toEqual(before);
  });

  test('gets totals, a digest and a bundle of its own books, with the general log', async () => {
    // 5.7.18(A)(3): 450.00 + 178.45 x (15/30 + 2)
    expect((await ask(limited, 'GET /v1/totals', 'ours')).body.total).toBe('896.13');
    const { digest } = (await ask(limited, 'POST /v1/closes', 'ours')).body;
    expect(digest.accounts.map(({ accountId }) => accountId)).toEqual(['*', 'ours']);
    const { text } = await api.call(limited, 'GET /v1/audit-bundle');
    const verdict = await verifyBundle([text] as any, { where: 'bundle', digests: [digest] });
    expect(verdict).toMatchObject({ accounts: 1, faults: [] });
  });

  test('works before its account has any event', async () => {
    const early = await api.createKey('early', 'auditor', ['to-come']);
    expect((await api.call(early, 'GET /v1/digest')).body.accounts).toMatchObject([{ accountId: '*' }]);
    expect((await api.call(early, 'POST /v1/verifications', {})).body).toMatchObject({ accounts: 0, faults: [] });
    expect((await api.call(early, 'GET /v1/ledger')).body).toEqual({ entries: [], next: '0-0' });
    expect((await api.call(early, 'GET /v1/accounts/to-come')).status).toBe(404);
  });
});
