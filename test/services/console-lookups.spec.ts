// Amounts follow 5.7.18(A)(3): $181.58 a month in Oregon, $178.45 in Washington, $450.00 to install.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Locator, Page } from 'playwright-core';
import { factOf, photograph, rowsOf, tableOf } from '../support/browser.js';
import { eventually } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { startConsole, type ConsoleUnderTest } from './console-harness.js';

let app: ConsoleUnderTest;
let finance: string;
const account = 'acme';
const NAME = 'Acme Long Distance';
const NEW_CIRCUIT = '41/HCGS/100200//PN';
const MAY_DAY = '2023-05-01';

const link = (within: Page | Locator, name: string) => within.getByRole('link', { name, exact: true });
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const field = (page: Page, name: string) => page.getByLabel(name, { exact: true });
const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
const open = (path: string, params = {}) => app.openOn(MAY_DAY, path, params, finance);
const visit = (page: Page, address: string) => page.goto(`${app.service.url}/#${address}`);

async function downloadedRows(page: Page): Promise<any[]> {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download CSV')]);
  return parse(readFileSync(await download.path()), { columns: true });
}

beforeAll(async () => {
  app = await startConsole();
  await app.addCorrectedAccount(account);
  await app.addCorrectedAccount('beta');
  const rates = [{ plan: 'ds1-tvp', state: 'OR', termYears: 3, monthly: '170.00' }];
  await app.ask('/v1/events', [
    {
      id: 'who',
      type: 'account.described',
      accountId: account,
      effectiveOn: '2023-01-01',
      name: NAME,
      ban: '503-0142',
    },
    { ...sampleEvents('beta').oregon, id: 'new', effectiveOn: '2023-06-01', circuitId: NEW_CIRCUIT },
    { id: 'deal', type: 'rates.published', accountId: 'beta', effectiveOn: '2023-06-01', rates },
  ]);
  finance = await app.createKey('finance', 'finance');
});
afterEach(async () => expect(await app.browser.closePages()).toEqual([]));
afterAll(() => app.stop());

test("finance looks up the rates in force, for all and for one account's day", async () => {
  const page = await open('/accounts');
  await link(page, 'Rates').click();
  await link(page, 'Next').click();
  await shows(page, 'Rows 101 to 200');
  await field(page, 'Plan').selectOption('DS1 Term Volume');
  await field(page, 'Years').fill('3');
  await field(page, 'State').fill('or');
  await field(page, 'Charge').selectOption('Monthly');
  await press(page, 'Apply');
  await eventually(async () =>
    expect((await rowsOf(page, 'Rates'))[0].slice(-2)).toEqual(['Filed, 5.7.18(A)(3)', expect.any(String)]),
  );
  const rates = (await rowsOf(page, 'Rates')).map((row) => row.at(-1));
  expect(rates).toContain('181.58');
  expect((await downloadedRows(page)).map(({ rate }) => rate)).toEqual(rates);
  await photograph(page, 'rates');

  await visit(page, '/rates?account=beta&origin=account');
  await shows(page, 'No rate that matches is in force on 2023-05-01.');
  await field(page, 'On').fill('2023-06-01');
  await press(page, 'Apply');
  expect((await rowsOf(page, 'Rates'))[0].slice(-2)).toEqual(['Account’s own, event deal, since 2023-06-01', '170.00']);
});

test('finance finds a customer by name, and a circuit that is not yet billed', async () => {
  const page = await open('/rates');
  const find = (text: string) =>
    field(page, 'Find a customer or circuit')
      .fill(text)
      .then(() => page.keyboard.press('Enter'));
  await find('long dist');
  expect(await rowsOf(page, 'Accounts found')).toEqual([[NAME, account, '503-0142']]);
  await link(page, NAME).click();
  await page.getByRole('heading', { name: NAME }).waitFor();
  await link(page, 'Circuits').click();
  expect((await rowsOf(page, 'Circuits')).map((row) => row.slice(0, 4))).toEqual([
    ['or', 'ds1', 'p', '1 × sal (state OR, cdl secondary)'],
  ]);
  await photograph(page, 'circuits');

  await find('hcgs/100200');
  expect(await rowsOf(page, 'Circuits found')).toEqual([[NEW_CIRCUIT, 'beta', '2023-06-01', 'Entries']]);
  await photograph(page, 'search');
  await link(page, NEW_CIRCUIT).click();
  await shows(page, '1 circuit in service on 2023-06-01');
  await find('%');
  await shows(page, 'No account or circuit matches “%”.');
});

test('a what-if leads with the liability, and gives no total while a rate is missing', async () => {
  const page = await open('/what-if', { account, on: MAY_DAY, plan: 'p', through: '2023-06-30' });
  // 5.6.14(O): 3 x 181.58 x (50% x 8 months + 10% x 24 months)
  expect(await factOf(page, 'Termination liability')).toBe('$3,486.34');
  expect(await page.locator('.facts.large dd').allInnerTexts()).toEqual(['$3,486.34', 'Unknown']);
  await photograph(page, 'what-if');
});

test('a reversed entry is struck out, and a month not yet billed has no amount', async () => {
  const page = await open('/statement', { account, period: '2023-03' });
  const struck = page.locator('tr.struck');
  expect(await struck.innerText()).toMatch(/reversed by #\d+\s+178\.45$/);
  await photograph(page, 'statement-reversed');
  await field(page, 'Period').fill('2023-05');
  await press(page, 'Apply');
  await shows(page, '2023-05 is not billed yet.');
  expect(await page.locator('main').innerText()).not.toContain('0.00');

  await link(page.getByRole('navigation', { name: 'Account' }), 'Ledger').click();
  const numbers = (await rowsOf(page, 'Ledger')).map(([number]) => Number(number));
  expect(numbers).toEqual(numbers.map((_, at) => numbers.length - at));
  expect(await struck.innerText()).toMatch(/^8\s[^]*reversed by #\d+\s+178\.45$/);
});

test("the ledger of all accounts follows a link's filters, and downloads the period's lines", async () => {
  const page = await open('/ledger', { period: '2023-04', kind: 'monthly-charge', plan: 'p' });
  await link(page, NAME).first().waitFor();
  const rows = await rowsOf(page, 'Ledger');
  const amounts = ['-178.45', '181.58', '59.48'];
  for (const name of [NAME, 'beta'])
    expect(
      rows
        .filter(([first]) => first === name)
        .map((row) => row.at(-1))
        .sort(),
    ).toEqual(amounts);
  await photograph(page, 'ledger-all');
  const lines = await downloadedRows(page);
  expect(lines.map(({ accountId, amount }) => `${accountId} ${amount}`).sort()).toEqual(
    [account, 'beta'].flatMap((id) => amounts.map((amount) => `${id} ${amount}`)),
  );
});

test('on a phone every tab has its own title, and every figure is on the screen', async () => {
  const page = await open('/accounts');
  await page.setViewportSize({ width: 360, height: 740 });
  await page.emulateMedia({ colorScheme: 'dark' });
  for (const [view, title, table] of [
    ['account', 'Plans', 'Plans'],
    ['plan', 'Plan p', 'Cost of leaving'],
    ['circuits', 'Circuits', 'Circuits'],
    ['statement', 'Statement', 'Statement'],
    ['ledger', 'Ledger', 'Ledger'],
    ['what-if', 'What-if', 'Entries that differ'],
    ['rates', 'Rates', 'Rates'],
    ['readings', 'Readings', 'Readings'],
  ]) {
    await visit(
      page,
      `/${view}?account=${account}&on=${MAY_DAY}&through=2023-06-30${view === 'rates' ? '&state=OR&termYears=3' : '&plan=p'}`,
    );
    await tableOf(page, table).waitFor();
    await page.locator('[aria-busy]').last().waitFor({ state: 'detached' });
    expect(await page.title()).toBe(`${title} · ${NAME} · termledger`);
    const edges = await page
      .locator('html, td')
      .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().right));
    expect([view, Math.max(...edges), await page.evaluate('document.documentElement.scrollWidth')]).toEqual([
      view,
      360,
      360,
    ]);
    await photograph(page, `phone-${view}`);
  }
});

test('a provisioning key is offered no search', async () => {
  const page = await app.open('/rates', {}, await app.createKey('orders', 'provisioning'));
  await shows(page, 'A key with the role provisioning may not open this view.');
  expect(await page.getByRole('search').count()).toBe(0);
});
