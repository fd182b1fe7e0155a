import type { Page } from 'playwright-core';
import { photograph, rowsOf, rowWith } from '../support/browser.js';
import { startConsole, type ConsoleUnderTest } from './console-harness.js';
import { cancelledPlan, choice } from './readings-given.js';

let app: ConsoleUnderTest;
const through = '2023-06-30';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const cellsOf = async (page: Page) =>
  (await rowWith(page, 'Readings', '5.6.14(O)').getByRole('cell').allInnerTexts()).map((text) =>
    text.replace(/\s+/g, ' '),
  );
const choicesOf = async (account: string) =>
  (await app.ask(`/v1/accounts/${account}/events?type=readings.chosen`)).events;

async function openReadings(account: string, role: string, more: object[] = []) {
  await app.ask('/v1/events', [...cancelledPlan(account), ...more]);
  await app.close(account, through);
  const page = await app.open('/account', { account }, await app.createKey(account, role, account));
  await page.getByRole('link', { name: 'Readings', exact: true }).click();
  expect(await rowsOf(page, 'Readings')).toHaveLength(11);
  return page;
}

async function quoteFrom(page: Page, date: string) {
  await page.getByLabel('From', { exact: true }).fill(date);
  await button(page, 'Quote').click();
  await button(page, 'Record this choice').waitFor();
  return page.locator('dt:has-text("Difference through") + dd').innerText();
}

async function record(page: Page) {
  await button(page, 'Record this choice').click();
  await page.getByText(/^Recorded /).waitFor();
}

beforeAll(async () => {
  app = await startConsole();
});
afterEach(async () => expect(await app.browser.closePages()).toEqual([]));
afterAll(() => app.stop());

test('finance sees what an alternative is worth, and records it only after its quote', async () => {
  const page = await openReadings('acme', 'finance');
  expect(await cellsOf(page)).toEqual([
    '5.6.14(O)',
    expect.stringMatching(/^committed-base in force Termination/),
    expect.stringMatching(/^in-service-base Termination/),
    '-2,324.23',
  ]);
  await page.getByLabel('in-service-base').check();
  expect(await quoteFrom(page, '2023-02-01')).toBe('-$2,324.23');
  await photograph(page, 'readings');
  await page.getByLabel('fcc-passes').check();
  await button(page, 'Record this choice').waitFor({ state: 'detached' });
  await quoteFrom(page, '2023-02-01');
  expect(await choicesOf('acme')).toEqual([]);

  await record(page);
  expect(await choicesOf('acme')).toMatchObject([
    { event: { effectiveOn: '2023-02-01', readings: ['in-service-base', 'fcc-passes'] } },
  ]);
  expect((await cellsOf(page)).slice(2)).toEqual([expect.stringMatching(/^in-service-base in force/), '0.00']);
});

test("a new choice beats one of the same day, whatever that one's id", async () => {
  const page = await openReadings('globex', 'admin', [choice('globex', 'zzz')]);
  expect(await page.getByLabel('in-service-base').isChecked()).toBe(true);
  await page.getByLabel('in-service-base').uncheck();
  expect(await quoteFrom(page, '2023-02-01')).toBe('$2,324.23');
  await record(page);
  expect((await cellsOf(page))[1]).toMatch(/^committed-base in force/);
});

test('an auditor sees the readings, but is offered no choice', async () => {
  const page = await openReadings('initech', 'auditor');
  expect(await page.getByRole('checkbox').count()).toBe(0);
});
