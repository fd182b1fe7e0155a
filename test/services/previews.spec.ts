import { startService, toNdjson, type RunningService } from '../support/termledger.js';
import { added, disconnected, rate, voided } from './settling-harness.js';

let service: RunningService;
const preview = async (events: object[], query = '', headers = {}) =>
  (await service.request(`/v1/previews${query}`, events, headers)).body;

beforeAll(async () => {
  service = await startService({ TERMLEDGER_HOLD_DAYS: '365' }, ['serve', '--role', 'api']);
  await service.request('/v1/events', [
    rate('r', '2015-01-01', '90.00', '*'),
    added('1', '2015-01-01'),
    added('1', '2015-01-01', 'b'),
    added('2', '2015-05-01'),
  ]);
  await service.request('/v1/closes', { through: '2015-03-31' });
});
afterAll(() => service.stop());

test.each([
  // Twenty days of February and all of March, at 90.00 a month.
  ['a late disconnect', [disconnected('1', '2015-02-11')], '', '-150.00', '-150.00'],
  ['the same, further ahead', [disconnected('1', '2015-02-11')], '?through=2015-04-30', '-240.00', '-150.00'],
  ['an order in open days', [added('3', '2015-04-16')], '', '45.00', '0.00'],
  ['a new account', [added('1', '2015-03-01', 'new')], '', '90.00', '90.00'],
  ['a void of an order in open days', [voided('add-2')], '', '-90.00', '0.00'],
  ['a general rate, over both accounts', [rate('up', '2015-03-01', '100.00', '*')], '', '20.00', '20.00'],
  ['a duplicate', [added('1', '2015-01-01')], '', '0.00', '0.00'],
])('a preview prices %s', async (_what, events, query, total, closedDays) => {
  expect(await preview(events, query)).toMatchObject({ total, closedDays, rejections: [] });
});

test('a preview of events that touch no day counts through today', async () => {
  const today = async () => (await service.request('/v1/me')).body.today;
  const before = await today();
  const { through, total } = await preview([voided('no-such-order')]);
  expect([before, await today()]).toContain(through);
  expect(total).toBe('0.00');
});

test('a provisioning key gets the rejections, in closed days and open ones, and no money', async () => {
  const key = (await service.run(['keys', 'create', 'orders', '--role', 'provisioning'])).stdout.trim();
  const answer = await preview(
    [disconnected('x', '2015-02-01'), disconnected('y', '2015-06-01'), added('late', '2015-01-01')],
    '',
    { authorization: `Bearer ${key}` },
  );
  expect(answer.rejections.map(({ eventId }) => eventId)).toEqual(['drop-x', 'drop-y']);
  expect(JSON.stringify(answer)).not.toMatch(/\d\.\d\d"|total/);
});

test('import --dry-run stores nothing, and import does not call a rejection a posted entry', async () => {
  const input = toNdjson([disconnected('x', '2015-02-01')]);
  const dry = await service.run(['import', '-', '--dry-run', '--format', 'json'], input);
  expect(JSON.parse(dry.stdout)).toMatchObject({ accepted: 1, total: '0.00', rejections: [{ eventId: 'drop-x' }] });
  const { stdout } = await service.run(['import', '-'], input);
  expect(stdout).toBe(
    'Recorded 1 event; skipped 0 duplicates.\nRejected 1 event of days already closed; see "termledger work-list".\n',
  );
});

test('a preview gives the findings that the events would bring, with their cost only for a role that sees money', async () => {
  const events = [voided('no-such-order'), added('typo', '2013-04-01')];
  const answer = await preview(events);
  expect(answer).toMatchObject({ accepted: 1, held: 1 });
  expect(answer.findings.map(({ code }) => code)).toEqual(['void-hits-nothing', 'back-billing']);
  expect(answer.findings[1].amount).toMatch(/^\d+\.\d\d$/);

  const key = (await service.run(['keys', 'create', 'more-orders', '--role', 'provisioning'])).stdout.trim();
  const { findings } = await preview(events, '', { authorization: `Bearer ${key}` });
  expect(findings).toHaveLength(2);
  expect(JSON.stringify(findings)).not.toMatch(/\d\.\d\d|amount/);
  const { stdout } = await service.run(['import', '-', '--dry-run'], toNdjson(events));
  expect(stdout).toMatch(/Would hold 1 event[^]*void-hits-nothing[^]*back-billing/);
});

test('a trial close lists the findings and the holds', async () => {
  await service.request('/v1/events', [voided('no-such-order'), added('typo', '2013-04-01')]);
  const { body } = await service.request('/v1/closes', { through: '2015-04-30', dryRun: true });
  expect(body.findings.items.map(({ code }) => code)).toContain('void-hits-nothing');
  expect(body.holds).toMatchObject({ count: 1, items: [{ eventId: 'add-typo', reachesBackTo: '2013-04-01' }] });
  const { stdout } = await service.run(['close', '--through', '2015-04-30', '--dry-run']);
  expect(stdout).toMatch(/void-hits-nothing[^]*Holds, which no figure counts \(1\)[^]*add-typo/);
});
