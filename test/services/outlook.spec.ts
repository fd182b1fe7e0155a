import fc from 'fast-check';
import { GetQuote } from '#billing';
import { addDays } from '#calendar';
import { negate, sumAmounts } from '#money';
import { accountEvents, propertyRuns } from '../properties/accounts.js';
import { cancel, enroll, existing, sal, toEvents } from '../rules/given.js';
import { shuffled } from '../scenarios/scenario.js';
import { queryOnce } from '../support/index.js';
import { runCommand, startService, toNdjson, type RunningService } from '../support/termledger.js';
import { openBooks } from './settling-harness.js';

test('a quote is what happens when its events are sent', async () => {
  const books = await openBooks();
  const figures = ({ date, kind, planId, circuitId, eventId, amount, details }) =>
    JSON.stringify([date, kind, planId, circuitId, eventId, amount, { ...details, message: undefined }]);
  let [runs, changes] = [0, 0];
  const property = fc.asyncProperty(accountEvents('any'), fc.nat(1000), async ({ events, through }, seed) => {
    const accountId = `account-${runs++}`;
    const all = shuffled(
      events.map((event) => ({ ...event, accountId })),
      seed,
    );
    const [known, hypothetical] = [all.slice(1 + (seed % 4)), all.slice(0, 2 + (seed % 4))];
    // The last known event comes after the close, so the quote meets snapshots that are out of date.
    await books.send(known.slice(0, -1));
    await books.close(addDays(through, -(seed % 90)), accountId);
    await books.send(known.slice(-1));
    const quote = await books.queries.execute(new GetQuote(hypothetical, { through, entriesPerKind: Infinity }));

    await books.close(through, accountId);
    const before = (await books.ledger(accountId)).length;
    await books.send(hypothetical);
    await books.close(through, accountId);
    const posted = (await books.ledger(accountId)).slice(before);
    expect(quote.entries.map((entry) => entry.change + figures(entry)).sort()).toEqual(
      posted.map((entry) => (entry.reverses ? 'removed' : 'added') + figures(entry)).sort(),
    );
    expect(quote.total).toBe(sumAmounts(posted.map(({ amount }) => amount)));
    changes += posted.length;
  });
  await fc.assert(property, propertyRuns(40)).finally(() => books.stop());
  expect(changes).toBeGreaterThan(100);
}, 600_000);

describe('through the service', () => {
  let service: RunningService;
  const known = toEvents([
    enroll('2015-01-01', 'ds1-tvp', 3, { commitment: 100 }),
    existing('2015-01-01', 'c', 'ds1', sal(90)),
  ]);
  const [leaving] = toEvents([cancel('2015-07-01', { id: 'what-if' })]);
  const rowCounts = () =>
    queryOnce(
      service.settings.DATABASE_URL!,
      'SELECT (SELECT count(*) FROM events) AS events, (SELECT count(*) FROM ledger) AS entries',
    );

  beforeAll(async () => {
    service = await startService();
    await service.request('/v1/events', known);
    await service.request('/v1/closes', { through: '2015-09-30' });
  });
  afterAll(() => service.stop());

  test('a quote prices a cancellation and stores nothing', async () => {
    const before = await rowCounts();
    const { status, body } = await service.request('/v1/quotes?through=2015-07-31', leaving);
    expect(status).toBe(200);
    // $172.19 x 100 x (50% x 6 + 10% x 24), and 90 x $172.19
    expect(body.kinds.filter(({ amount }) => amount !== '0.00').map(({ kind, amount }) => [kind, amount])).toEqual([
      ['monthly-charge', negate('15497.10')],
      ['termination-liability', '92982.60'],
    ]);
    const { stdout } = await service.run(['quote', '-', '--through', '2015-07-31'], toNdjson([leaving]));
    expect(stdout).toContain('This leaves out 1 charge with no rate.');
    expect(stdout).toMatch(/^Termination liability: 92,982.60\n[^]*The net change is unknown .* Nothing was stored/);
    expect(stdout).not.toContain('77,485.50');
    expect(body.incomplete).toEqual({ unratedCharges: 1, unratedPenalties: 0 });
    expect(await rowCounts()).toEqual(before);
  });

  test.each([
    [409, '', { ...known[1], circuitId: 'other' }, /e0001 is used twice/],
    [422, '?through=2099-01-01', leaving, /through: must not be after .* 15 years ahead/],
    [422, '', { id: 'v', type: 'event.voided', accountId: '*', eventId: 'x' }, /must name one account/],
  ])('a bad quote is a %i', async (status, query, event, detail) => {
    expect(await service.request(`/v1/quotes${query}`, event)).toMatchObject({
      status,
      body: { detail: expect.stringMatching(detail) },
    });
  });

  test('a forecast, as JSON and as a table', async () => {
    const [plan] = (await service.request('/v1/accounts/acme/forecast?on=2015-07-01')).body.plans;
    expect([plan.nextReview.penalty.amount, plan.nextReview.unitsToAvoid, plan.costOfLeaving.amount]).toEqual([
      '4821.32',
      7,
      '92982.60',
    ]);
    const { stdout } = await service.run(['forecast', '--account', 'acme', '--on', '2015-07-01']);
    expect(stdout).toMatch(/p +ds1-tvp +active +2016-01-01 +shortfall +90 +97 +4,821.32 +7 +92,982.60/);
    expect((await service.request('/v1/accounts/nobody/forecast')).status).toBe(404);
  });

  test('the cost of leaving, month by month', async () => {
    const { costs } = (await service.request('/v1/accounts/acme/plans/p/leaving-costs?on=2017-11-01')).body;
    // 90 x $172.19 x 10% x 2 months, and x 1
    expect(costs.map(({ on, amount }) => [on, amount])).toEqual([
      ['2017-11-01', '3099.42'],
      ['2017-12-01', '1549.71'],
      ['2018-01-01', '0.00'],
    ]);
    expect((await service.request('/v1/accounts/acme/plans/q/leaving-costs')).status).toBe(404);
  });
});

test('a quote on files needs no database', async () => {
  const args = ['quote', 'examples/what-if/cancel.ndjson', '--against', 'examples/ds3-tvp.ndjson', '--format', 'json'];
  const { status, stdout } = await runCommand(args, { DATABASE_URL: 'postgres://127.0.0.1:1/none' });
  expect(status).toBe(0);
  expect(JSON.parse(stdout).kinds.map(({ kind }) => kind)).toContain('termination-liability');
});
