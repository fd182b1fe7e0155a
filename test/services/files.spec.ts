import { queryOnce } from '../support/index.js';
import { readFileSync } from 'node:fs';
import { ROOT, startService } from '../support/termledger.js';

let service;
const send = (body, query = '', type = 'text/csv') =>
  service.request(`/v1/events${query}`, body, { 'content-type': type });

beforeAll(async () => void (service = await startService()));
afterAll(() => service.stop());

test('a file saved another way is a duplicate, and a refused one stores nothing', async () => {
  const clean = readFileSync(`${ROOT}/examples/events.csv`, 'utf8');
  const refused = await send(clean.replace('ds1-tvp', 'gold').replace('WA', 'Wasabi'));
  expect(refused.body.errors).toMatchObject([
    { where: 'body, row 2', field: 'plan' },
    { where: 'body, row 4', field: 'state' },
  ]);
  expect((await service.run(['import', '-'], clean)).stdout).toContain('Recorded 4 events');

  const saved = Buffer.from(clean.replaceAll(',', ';').replace('2023-03-04', '04/03/2023'), 'latin1');
  expect((await send(saved)).body.detail).toContain('dateOrder');
  expect((await send(saved, '?dateOrder=dmy', 'text/csv; charset=windows-1252')).body).toEqual({
    accepted: 0,
    duplicates: 4,
  });
});

test('a rate table is the same event by command and over HTTP', async () => {
  const flags = ['--rates-account', 'a', '--rates-effective-on', '2023-01-01'];
  expect((await service.run(['import', '-', ...flags], 'plan,state,monthly\nds1-tvp,OR,153.4')).stdout).toContain(
    'Recorded 1 event',
  );
  const again = await send('Plan;State;Monthly\nDS1-TVP;or;153,40', '?ratesAccount=a&ratesEffectiveOn=2023-01-01');
  expect(again.body).toEqual({ accepted: 0, duplicates: 1 });
});

test('a number in meta that a double would round is stored as it came', async () => {
  const meta = '"meta":{"orderNumber":9007199254740993,"tiny":1e-400,"own":{"isLosslessNumber":true}}';
  const body = `{"id":"v","type":"event.voided","accountId":"exact","eventId":"x",${meta}}`;
  expect((await service.request('/v1/events', body)).body).toEqual({ accepted: 1, duplicates: 0 });
  expect((await service.request('/v1/events', body)).body).toEqual({ accepted: 0, duplicates: 1 });
  expect((await service.request('/v1/events', body.replace('993', '995'))).status).toBe(409);
  const [stored] = await queryOnce(
    service.settings.DATABASE_URL!,
    "SELECT body FROM events WHERE account_id = 'exact'",
  );
  expect(stored.body).toContain(meta);
});
