// Amounts follow 5.7.18(A)(3): $181.58 a month in Oregon, $178.45 in Washington, $450.00 to install.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Locator, Page, Route } from 'playwright-core';
import { factOf, photograph, rowsOf, rowWith, tableOf } from '../support/browser.js';
import { eventually, queryOnce } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { toNdjson } from '../support/termledger.js';
import { startConsole, type ConsoleUnderTest } from './console-harness.js';

let app: ConsoleUnderTest;
const account = 'acme';
// This is the day after the account's closing date.
const MAY_DAY = '2023-05-01';
// 5.6.14(O), for cancelling on 1 May 2023: 3 x 181.58 x (50% x 8 months + 10% x 24 months)
const LIABILITY = '3,486.34';

const link = (within: Page | Locator, name: string) => within.getByRole('link', { name, exact: true });
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const field = (page: Page, name: string) => page.getByLabel(name, { exact: true });
const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
const menuOf = async (page: Page, name = 'Main') => {
  const links = page.getByRole('navigation', { name }).getByRole('link');
  await links.first().waitFor();
  return links.allInnerTexts();
};

async function downloaded(page: Page, button: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return readFileSync(await download.path());
}

beforeAll(async () => {
  app = await startConsole();
  await app.addCorrectedAccount(account);
});
afterEach(async () => expect(await app.browser.closePages()).toEqual([]));
afterAll(() => app.stop());

describe('signing in', () => {
  test('the printed link opens the demo accounts, and leaves no key in the address', async () => {
    const printed = /Console: (\S+)/.exec(app.service.output.stdout)![1];
    const page = await app.browser.open(printed, '2024-01-31');
    await tableOf(page, 'Reviews coming up').waitFor();
    expect(page.url()).toBe(`${app.service.url}/#/`);
    await photograph(page, 'overview');
    await link(page, 'Accounts').click();
    await page.reload();
    expect((await rowsOf(page, 'Accounts')).filter(([id]) => id.startsWith('demo-'))).toHaveLength(6);
    await photograph(page, 'accounts');
    await link(page, 'demo-ds3-tvp').click();
    await tableOf(page, 'Plans').waitFor();
    await photograph(page, 'account');
    await press(page, 'Sign out');
    await page.reload();
    await field(page, 'Key').waitFor();
    await page.goto(printed);
    await tableOf(page, 'Reviews coming up').waitFor();
  });

  test('a wrong key is refused, the view survives signing in, and a revoked key is signed out', async () => {
    const page = await app.browser.open('/#/ledger?account=acme');
    const signIn = (key: string) =>
      field(page, 'Key')
        .fill(key)
        .then(() => page.keyboard.press('Enter'));
    await signIn('wrong');
    await shows(page, 'The key is unknown or revoked.');
    await photograph(page, 'sign-in');
    await signIn('naïve');
    await shows(page, 'only printable ASCII');
    await signIn(await app.createKey('leaver', 'finance'));
    await tableOf(page, 'Ledger').waitFor();
    await app.service.run(['keys', 'revoke', 'leaver']);
    await link(page, 'Statement').click();
    await shows(page, 'The key is unknown or revoked.');
  });

  test.each([
    ['finance', ['Overview', 'Month end', 'Work', 'Accounts', 'Ledger', 'Rates', 'Import', 'API'], '/audit'],
    ['auditor', ['Overview', 'Month end', 'Work', 'Accounts', 'Ledger', 'Rates', 'Audit', 'API'], '/what-if'],
    ['provisioning', ['Import', 'API'], '/statement'],
  ])('a key for %s is offered only its own views', async (role, menu, forbidden) => {
    const page = await app.open(forbidden, { account }, await app.createKey(role, role));
    expect(await menuOf(page)).toEqual(menu);
    await shows(page, `A key with the role ${role} may not open this view.`);
  });
});

test("the overview of a limited key has that account's months, risk and work alone", async () => {
  await app.addCorrectedAccount('solo');
  await app.ask('/v1/events', { ...sampleEvents('solo').disconnected, id: 'typo', circuitId: 'w' });
  await app.close('solo', '2023-04-30');
  const page = await app.openOn(
    MAY_DAY,
    '/',
    { from: '2023-01', to: '2023-12' },
    await app.createKey('solo', 'finance', 'solo'),
  );
  // April has 181.58 and the correction of 59.48 - 178.45. March had 181.58 + 178.45.
  expect([await factOf(page, 'April 2023'), await factOf(page, 'March 2023')]).toEqual(['$62.61', '$360.03']);
  expect(await factOf(page, 'May 2023')).toBe('Not billed yet');
  // 5.6.14(I): 181.58 x 2 SALs short x 4 months
  expect(await rowsOf(page, 'Reviews coming up')).toEqual([
    ['2024-01-01', 'solo', 'p', 'DS1 Term Volume', 'shortfall', '3', '1', '3', 'Add 2', '1,452.64'],
  ]);
  await link(page, '1 Rejected events').waitFor();
  expect(await page.locator('main').innerText()).not.toMatch(/demo-|acme/);
  await page.goto(`${app.service.url}/#/account?account=acme`);
  await shows(page, `"acme" is not among this key's accounts`);
});

test('a plan shows its course, its forecast and the cost of leaving', async () => {
  const page = await app.openOn(MAY_DAY, '/account', { account });
  await link(tableOf(page, 'Plans'), 'p').click();
  expect([await factOf(page, 'Penalty'), await factOf(page, 'To avoid it')]).toEqual(['$1,452.64', 'Add 2']);
  const costs = await rowsOf(page, 'Cost of leaving');
  expect([costs.length, costs[0][0], costs.at(-1)![0]]).toEqual([33, MAY_DAY, '2026-01-01']);
  expect(costs[0][2]).toBe(LIABILITY);

  const chart = page.getByLabel('In service against the commitment');
  await chart.focus();
  for (let month = 0; month < 12; month++) await page.keyboard.press('ArrowRight');
  await eventually(async () =>
    expect(await page.locator('.tip').innerText()).toMatch(/^2024-01[^]*shortfall on 2024-01-01[^]*\$1,452\.64$/),
  );
});

test.each([
  ['ds1-tvp', 'tvp-2023'],
  ['ds1-ettvp', 'ettvp-2023'],
  ['ds3-tvp', 'ds3-2023'],
  ['ds1-tpp', 'tpp-2023'],
  ['opp', 'opp-backbone'],
  ['ds1-portability', 'portability-2023'],
])('the demo plan of %s is charted', async (name, plan) => {
  const page = await app.openOn('2024-01-31', '/plan', { account: `demo-${name}`, plan });
  const course = page.getByRole('region', { name: `Plan ${plan}` });
  await course.getByText('Units in service', { exact: true }).waitFor();
  const series = await course.locator('.recharts-legend-item').allInnerTexts();
  expect(series).toEqual(
    expect.arrayContaining(
      name === 'opp' ? ['Units in service'] : ['Range', 'Commitment', expect.stringMatching(/^Review/)],
    ),
  );
  await photograph(page, `plan-${name}`);
});

describe('statement and ledger', () => {
  test('an amount opens its explanation by keyboard, and a correction leads to what it corrects', async () => {
    const page = await app.open('/statement', { account });
    expect((await rowsOf(page, 'Statement')).map((row) => [row[0], row[2], ...row.slice(-2)])).toEqual([
      ['charges', 'or', '', '181.58'],
      ['corrections', 'wa', 'reverses #8', '-178.45'],
      ['corrections', 'wa', 'replaces #8', '59.48'],
    ]);
    expect(await factOf(page, 'Total for 2023-04')).toBe('$62.61 closed');
    await photograph(page, 'statement');

    await link(page, '59.48').press('Enter');
    const panel = page.getByRole('dialog');
    expect(await panel.locator('.working').innerText()).toBe(
      '$178.45 x 1 SAL x 10/30 month; 2023-03-01 through 2023-03-10',
    );
    expect(await rowsOf(panel, 'Rates')).toEqual([
      ['sal', 'state WA, cdl secondary', 'tariff:5.7.18(A)(3)', '10', '1', '178.45'],
    ]);
    expect(await panel.getByRole('listitem').last().innerText()).toBe('$178.45 x 10/30 = $59.48, rounded to the cent');
    expect((await rowsOf(panel, 'Because of'))[0].slice(0, 3)).toEqual(['e4', 'circuit.disconnected', '2023-03-11']);
    await photograph(page, 'explanation');
    await link(panel, 'acme:8').click();
    expect((await rowsOf(panel, 'Corrected by')).map((row) => row.at(-1))).toEqual(['-178.45', '59.48']);
    await page.keyboard.press('Escape');
    await page.waitForURL(/#\/statement\?account=acme$/);
    expect(await page.locator(':focus').innerText()).toBe('59.48');
  });

  test('filters live in the address, and a download has the rows that they leave', async () => {
    const page = await app.open('/ledger', { account });
    await tableOf(page, 'Ledger').waitFor();
    await photograph(page, 'ledger');
    await field(page, 'Circuit').fill('wa');
    await field(page, 'Kind').selectOption('Monthly charge');
    await press(page, 'Apply');
    await page.reload();
    const amounts = ['89.23', '178.45', '178.45', '-178.45', '59.48'];
    expect((await rowsOf(page, 'Ledger')).map((row) => row.at(-1))).toEqual(amounts.toReversed());
    const rows: any[] = parse(await downloaded(page, 'Download CSV'), { columns: true });
    expect(rows.map(({ amount }) => amount)).toEqual(amounts);
    await page.goBack();
    await eventually(async () => expect(await field(page, 'Circuit').inputValue()).toBe(''));
  });

  test('30,000 circuits come a page at a time, and can be searched', async () => {
    const { enrolled, oregon } = sampleEvents('large');
    const ids = Array.from({ length: 30_000 }, (_, at) => `C${String(at + 1).padStart(5, '0')}`);
    await app.ask('/v1/events', toNdjson([enrolled, ...ids.map((id) => ({ ...oregon, id, circuitId: id }))]));
    await app.close('large', '2023-01-31');
    const page = await app.open('/statement', { account: 'large' });
    const circuits = async () => (await rowsOf(page, 'Statement')).map((row) => row[2]);
    expect(await circuits()).toEqual(ids.slice(0, 100));
    expect(await factOf(page, 'Charges')).toBe('$5,447,400.00');
    for (const rows of ['101 to 200', '201 to 300'])
      await link(page, 'Next')
        .click()
        .then(() => shows(page, rows));
    await link(page, 'Previous').click();
    await shows(page, 'Rows 101 to 200');
    expect(await circuits()).toEqual(ids.slice(100, 200));
    await field(page, 'Circuit contains').fill('c2999');
    await page.keyboard.press('Enter');
    await shows(page, 'The lines are filtered.');
    expect(await circuits()).toEqual(ids.slice(29_989, 29_999));
    expect(parse(await downloaded(page, 'Download CSV'), { columns: true })).toHaveLength(10);
  });
});

test('a what-if prices a change, says why one cannot apply, and stores nothing', async () => {
  const digest = await app.ask('/v1/digest');
  const page = await app.openOn(MAY_DAY, '/what-if', { account });
  await field(page, 'Compare through').fill('2023-06-30');
  await press(page, 'Quote');
  expect(await rowsOf(page, 'Difference by kind')).toContainEqual(['Termination liability', '1', '0', LIABILITY]);
  await shows(page, 'There is no rate for 2 charges that would be billed');
  await photograph(page, 'what-if');

  await field(page, 'What if we').selectOption('Disconnect a circuit');
  await field(page, 'Circuit').fill('o');
  await page.locator('datalist option[value="or"]').waitFor({ state: 'attached' });
  await field(page, 'Circuit').fill('or');
  await field(page, 'On').fill('2023-05-16');
  await press(page, 'Quote');
  // 181.58 x 15/30 in place of two whole months
  await eventually(async () => expect(await factOf(page, 'Difference through 2023-06-30')).toBe('-$272.37'));

  await field(page, 'What if we').selectOption('Change a commitment');
  await field(page, 'To').fill('2');
  await press(page, 'Quote');
  await shows(page, 'Rejected: The commitment can be lowered only in the window');
  expect(await app.ask('/v1/digest')).toEqual(digest);
});

describe('audit', () => {
  test('an event opens the account as it was known then', async () => {
    const page = await app.open('/audit', { account });
    const events = await rowsOf(page, 'Events');
    expect(events.map((row) => row[3])).toEqual(['', 'e4', '', 'e3', 'e2', 'e1']);
    await rowWith(page, 'Events', 'e3').getByRole('link').click();
    // The disconnect was not yet known: 4 x 181.58 + 450.00 + 89.23 + 3 x 178.45
    await page.getByRole('region', { name: 'As it was known' }).getByText('$1,800.90').waitFor();
    expect(await factOf(page, 'Difference through 2023-04-30')).toBe('-$297.42');
    await press(page, 'Verify');
    await shows(page, 'Verified 1 account, ');
    await photograph(page, 'audit');
  });

  test('verify names a tampered row, and takes a kept digest', async () => {
    await app.addCorrectedAccount('forged');
    const page = await app.open('/audit', { account: 'forged' });
    const buffer = await downloaded(page, 'Download digest');
    await queryOnce(
      app.databaseUrl(),
      `SET session_replication_role = replica; UPDATE ledger SET working = 'x' WHERE account_id = 'forged' AND sequence = 3`,
    );
    await field(page, 'Kept digests').setInputFiles({
      name: 'a.json',
      mimeType: 'text/plain',
      buffer: buffer.subarray(9),
    });
    await press(page, 'Verify');
    await shows(page, 'a.json is not a digest');
    await field(page, 'Kept digests').setInputFiles({ name: 'b.json', mimeType: 'text/plain', buffer });
    await press(page, 'Verify');
    expect(await rowsOf(page, 'Faults')).toEqual([['forged', 'ledger', '3', 'does not match its hash']]);
    await link(page, 'Audit').first().click();
    await shows(page, 'Events for all accounts');
    await press(page, 'Verify');
    expect(await rowsOf(page, 'Faults')).toHaveLength(1);
    await photograph(page, 'audit-all');
  });
});

describe('import', () => {
  const csv = (date: string) =>
    'id;type;accountId;effectiveOn;circuitId\n' + `gone;circuit.disconnected;imported;${date};or\n`;
  const eventCount = async () => (await app.ask('/v1/accounts/imported')).events;

  async function drop(page: Page, name: string, text: string) {
    const dataTransfer = await page.evaluateHandle(
      `{ const data = new DataTransfer(); data.items.add(new File([${JSON.stringify(text)}], '${name}')); data }`,
    );
    await page.getByText('Drop a file').dispatchEvent('drop', { dataTransfer });
  }

  test('a dropped file shows its errors by row, then its effect, and is stored only when asked', async () => {
    await app.addCorrectedAccount('imported');
    const page = await app.open('/import');
    await drop(page, 'bad.csv', csv('2023-02-30'));
    expect(await rowsOf(page, 'Problems')).toEqual([
      ['row 2', 'gone', 'effectiveOn', expect.stringContaining('2023-02-30')],
    ]);
    await photograph(page, 'import-errors');

    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'late.csv', mimeType: 'text/csv', buffer: Buffer.from(csv('04/05/2023')) });
    await shows(page, 'dateOrder');
    await field(page, 'Dates').selectOption('Month first');
    await press(page, 'Apply');
    // 181.58 x 4/30
    expect((await rowsOf(page, 'Entries that differ')).map((row) => row.at(-1))).toEqual(
      expect.arrayContaining(['-181.58', '24.21']),
    );
    await photograph(page, 'import-effect');
    expect(await eventCount()).toBe(4);

    await press(page, 'Record 1 event');
    await shows(page, 'Recorded 1 event.');
    expect(await eventCount()).toBe(5);
    await drop(page, 'again.csv', csv('2023-04-05'));
    expect([await factOf(page, 'New events'), await factOf(page, 'Already stored')]).toEqual(['0', '1']);
    await drop(page, 'clash.csv', csv('2023-04-06'));
    expect((await rowsOf(page, 'Problems'))[0].at(-1)).toContain('already has an event "gone" with other content');
  });
});

test("users' text stays text in every view, and the policy would stop it if it did not", async () => {
  const hostile = '<img src=x onerror=alert(1)>/é?#&%"';
  const { enrolled, oregon } = sampleEvents(hostile);
  const circuitId = '=1+1</td><script>alert(2)</script>';
  await app.ask('/v1/events', [
    { ...enrolled, planId: hostile },
    { ...oregon, id: hostile, planId: hostile, circuitId },
  ]);
  await app.close(hostile, '2023-01-31');
  const page = await app.openOn(MAY_DAY, '/accounts', { prefix: '<' });
  await link(tableOf(page, 'Accounts found'), hostile).click();
  await tableOf(page, 'Plans').getByRole('link').click();
  await tableOf(page, 'Cost of leaving').waitFor();
  await link(page, 'Statement').click();
  expect((await rowsOf(page, 'Statement'))[0].slice(1, 3)).toEqual([hostile, circuitId]);
  expect((parse(await downloaded(page, 'Download CSV'), { columns: true })[0] as any).circuitId).toBe(`'${circuitId}`);
  await link(tableOf(page, 'Statement'), '181.58').click();
  expect((await rowsOf(page, 'Events behind it'))[0][0]).toBe(hostile);
  expect([await page.title(), await page.locator('#root :is(img, script)').count()]).toEqual([
    `Statement · ${hostile} · termledger`,
    0,
  ]);

  const violation = page.waitForEvent('console', (line) => line.text().includes('Content Security Policy'));
  await page.evaluate(`document.body.insertAdjacentHTML('beforeend', ${JSON.stringify(hostile)})`);
  await violation;
  expect(await app.browser.closePages()).toEqual([expect.stringContaining("script-src 'self'")]);
});

test('a view says when it is loading, empty or cut off, and can try again', async () => {
  const page = await app.open('/ledger', { account, period: '1999-01' });
  await shows(page, 'No entry matches.');
  const held: Route[] = [];
  await page.route('**/statement?*', (route) => void held.push(route), { times: 1 });
  await link(page, 'Statement').click();
  await eventually(() => expect(held).toHaveLength(1));
  await shows(page, 'Loading…');
  await held[0].abort();
  await shows(page, 'The service cannot be reached.');
  await photograph(page, 'error');
  await press(page, 'Try again');
  await tableOf(page, 'Statement').waitFor();
  for (const [address, text] of [
    ['/account?account=nobody', 'There is no account "nobody"'],
    ['/statement?account=acme&period=soon', 'must be a month'],
    ['/what-if?account=acme&on=soon', 'must be a real date'],
    ['/ledger?account=acme&entry=acme:999', 'acme:999"'],
    ['/nowhere', 'There is no such view.'],
  ]) {
    await page.goto(`${app.service.url}/#${address}`);
    await shows(page, text);
  }
});

test('on a narrow screen the page fits, and the keyboard scrolls a table that does not', async () => {
  const page = await app.openOn(MAY_DAY, '/what-if', { account });
  await page.setViewportSize({ width: 640, height: 740 });
  await press(page, 'Quote');
  const frame = tableOf(page, 'Entries that differ').locator('..');
  await frame.press('ArrowRight');
  await eventually(async () => expect(await frame.evaluate((element) => element.scrollLeft)).toBeGreaterThan(0));
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(640);
});

test('the API docs list the routes, with nothing from another host', async () => {
  const page = await app.browser.open('/docs');
  await page.getByText('Record events, all or none').click();
  await shows(page, 'The events are durable.');
  await photograph(page, 'api-docs');
});
