// Amounts follow 5.7.18(A)(3): $181.58 a month in Oregon, $178.45 in Washington, $450.00 to install.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import type { Locator, Page } from 'playwright-core';
import { factOf, photograph, rowsOf, rowWith, startBrowser, tableOf } from '../support/browser.js';
import { eventually } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { ADMIN_KEY, startService } from '../support/termledger.js';

const TODAY = '2023-05-02';

const link = (within: Page | Locator, name: string) => within.getByRole('link', { name, exact: true });
const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
const shows = (page: Page, text: string) => page.getByText(text).first().waitFor();
const step = (page: Page, name: string) => page.getByRole('listitem', { name });
const amountsIn = async (page: Page, table: string) => (await rowsOf(page, table)).map((row) => row.at(-1));

async function downloaded(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).first().click()]);
  return readFileSync(await download.path());
}

/** Checks that the view fits a phone, and photographs it wide and light, then narrow and dark. */
async function lookAt(page: Page, name: string) {
  await photograph(page, name);
  const wide = page.viewportSize()!;
  await page.setViewportSize({ width: 360, height: 740 });
  await page.emulateMedia({ colorScheme: 'dark' });
  await eventually(async () => expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360));
  await photograph(page, `${name}-phone`);
  await page.setViewportSize(wide);
  await page.emulateMedia({ colorScheme: 'light' });
}

/**
 * Gives the tests of a block two accounts, closed through March 2023.
 *
 * | month    | acme                                       | birch               | both     |
 * | February | 181.58 + 178.45                            | 181.58              | 541.61   |
 * | March    | 181.58 + 178.45                            | 2 x 181.58 + 450.00 | 1,173.19 |
 * | April    | 181.58, and 59.48 - 178.45 already booked  | 2 x 181.58          | 425.77   |
 */
function withBooks() {
  let service: Awaited<ReturnType<typeof startService>>;
  let browser: Awaited<ReturnType<typeof startBrowser>>;

  async function ask(path: string, body?: unknown) {
    const answer = await service.request(path, body);
    if (answer.status !== 200) throw new Error(`${path}: ${answer.body.detail}`);
    return answer.body;
  }

  beforeAll(async () => {
    service = await startService();
    browser = await startBrowser(service.url);
    const [acme, birch] = [sampleEvents('acme'), sampleEvents('birch')];
    const named = { id: 'name', type: 'account.described', effectiveOn: '2023-01-01' };
    await ask('/v1/events', [
      ...[acme.enrolled, acme.oregon, acme.washington, birch.enrolled, birch.oregon],
      { ...birch.oregon, id: 'e3', circuitId: 'new', effectiveOn: '2023-03-01', establishedOn: undefined },
      { ...birch.disconnected, id: 'typo', effectiveOn: '2023-04-11' },
      { ...named, accountId: 'acme', name: 'Acme Telephone' },
      { ...named, accountId: 'birch', name: 'Birch Wireless' },
    ]);
    await ask('/v1/closes', { through: '2023-03-31' });
    await ask('/v1/events', acme.disconnected);
    await ask('/v1/closes', { through: '2023-03-31' });
  });
  afterEach(async () => expect(await browser.closePages()).toEqual([]));
  afterAll(() => browser.stop().finally(() => service.stop()));

  return {
    ask,
    open: (path: string, params = {}, key = ADMIN_KEY, today = TODAY) =>
      browser.open(`/#${path}?${new URLSearchParams({ ...params, key })}`, today),
    async createKey(role: string, account?: string) {
      const limit = account ? ['--account', account] : [];
      return (
        await service.run(['keys', 'create', `${role}-${account ?? 'all'}`, '--role', role, ...limit])
      ).stdout.trim();
    },
  };
}

describe('before the close', () => {
  const books = withBooks();

  test('the overview leads with the latest bill, calls the open month unbilled, and links figures and bars', async () => {
    const page = await books.open('/');
    const facts = ['March 2023', 'February 2023', 'Change', 'April 2023'].map((name) => factOf(page, name));
    expect(await Promise.all(facts)).toEqual(['$1,173.19', '$541.61', '+$631.58', 'Not billed yet']);
    await shows(page, 'Up 116.6%');
    await shows(page, '-$118.97 booked so far');
    expect(await rowsOf(page, 'By kind')).toEqual([
      ['Monthly charge', '723.19', '541.61', '+181.58'],
      ['Nonrecurring charge', '450.00', '–', '+450.00'],
    ]);
    await lookAt(page, 'month-overview');
    await link(page, '450.00').click();
    expect(await amountsIn(page, 'Ledger')).toEqual(['450.00']);

    await page.mouse.move(0, 0);
    await page.goBack();
    await page.getByRole('application', { name: 'Billed by month' }).focus();
    await page.keyboard.press('ArrowRight');
    await page.locator('.tip').getByText('2023-02').waitFor();
    await page.keyboard.press('Enter');
    expect((await amountsIn(page, 'Ledger')).sort()).toEqual(['178.45', '181.58', '181.58']);
    await page.goBack();
    await page.locator('.recharts-bar-rectangle path').nth(2).click();
    await page.waitForURL(/#\/ledger\?period=2023-03$/);
  });

  test('the month opens on the first open one, and each figure of its trial leads to its entries', async () => {
    const digest = await books.ask('/v1/digest');
    const page = await books.open('/month');
    const facts = ['April 2023', 'March 2023', 'Change', 'Still to post'].map((name) => factOf(page, name));
    expect(await Promise.all(facts)).toEqual(['$425.77', '$1,173.19', '-$747.42', '$544.74']);
    expect(await step(page, 'Clear the work list').innerText()).toContain('would leave 1 rejected event');
    expect(await link(page, 'Upload a file').getAttribute('href')).toBe('#/import');
    await lookAt(page, 'month');

    await link(page, 'Read the trial').click();
    expect(await rowsOf(page, 'By kind')).toEqual([
      ['Monthly charge', '3', '544.74', '425.77', '723.19', '-297.42'],
      ['Nonrecurring charge', '', '', '0.00', '450.00', '-450.00'],
      ['Rejection', '1', '', '', '', ''],
    ]);
    expect((await rowsOf(page, 'Rejected events'))[0]).toContain('Circuit wa is not in service');
    await tableOf(page, 'Moved most').getByText('Birch Wireless').waitFor();
    await lookAt(page, 'trial');
    await link(tableOf(page, 'By kind'), '425.77').click();
    expect(await amountsIn(page, 'Entries to post')).toEqual(['181.58', '181.58', '181.58']);
    expect(await factOf(page, 'Together, in April 2023')).toBe('$425.77');
    await lookAt(page, 'trial-entries');
    await link(page, '-$118.97').click();
    expect((await amountsIn(page, 'Ledger')).sort()).toEqual(['-178.45', '59.48']);
    expect(await books.ask('/v1/digest')).toEqual(digest);
  });

  test('an account says why its bill differs, for an open month and for a closed one', async () => {
    const page = await books.open('/trial', { period: '2023-04' });
    await link(tableOf(page, 'Moved most'), '-297.42').click();
    expect(await rowsOf(page, 'Why the bill differs')).toEqual([
      ['Circuits lost', 'wa', '-178.45'],
      ['Corrections of earlier months', 'wa', '-118.97'],
    ]);
    expect([await factOf(page, 'April 2023'), await factOf(page, 'March 2023')]).toEqual(['$62.61', '$360.03']);
    await lookAt(page, 'changes');

    const birch = await books.open('/changes', { account: 'birch' });
    expect(await rowsOf(birch, 'Why the bill differs')).toEqual([
      ['One-off charges', 'new', '+450.00'],
      ['Circuits added', 'new', '+181.58'],
    ]);
    await link(birch, 'new').first().click();
    expect((await amountsIn(birch, 'Ledger')).sort()).toEqual(['181.58', '450.00']);
  });

  test('no close is offered to an auditor, for a month that has not ended, or for what is no month', async () => {
    const auditor = await books.open('/month', {}, await books.createKey('auditor'));
    await shows(auditor, 'Finance closes the month.');
    expect(await auditor.locator('main').getByRole('button').count()).toBe(0);
    expect(await link(auditor, 'Upload a file').count()).toBe(0);

    const page = await books.open('/month', { period: '2023-05' });
    await shows(page, 'This month can be closed from its last day, 2023-05-31.');
    expect(await page.locator('main').getByRole('button').count()).toBe(0);
    await page.goto(page.url().replace('2023-05', '2023-13'));
    await shows(page, 'The period must be a month such as 2024-01; found “2023-13”.');
  });
});

describe('the close', () => {
  const books = withBooks();

  async function confirm(page: Page) {
    await page.getByLabel('I have read the trial close').press('Space');
    await button(page, 'Close for good').press('Enter');
  }

  test('it is bound to the trial that was read, gives the digest, and leads to the documents', async () => {
    const limited = await books.open('/month', {}, await books.createKey('finance', 'acme'));
    await button(limited, 'Close April 2023…').click();
    await shows(limited, 'It closes the account acme through 2023-04-30.');
    await confirm(limited);
    await shows(limited, 'Closed through 2023-04-30: posted 1 entry, total $181.58.');
    expect(await books.ask('/v1/closes')).toEqual({ closedThrough: '2023-03-31', furthest: '2023-04-30' });

    const page = await books.open('/month', {}, await books.createKey('finance'));
    await shows(page, 'partly closed');
    await button(page, 'Close April 2023…').click();
    expect(await page.getByRole('dialog').innerText()).toMatch(/cannot be undone[^]*\$425\.77[^]*1 rejected event/);
    expect(await button(page, 'Close for good').isDisabled()).toBe(true);
    await lookAt(page, 'close');
    await books.ask('/v1/events', {
      ...sampleEvents('birch').disconnected,
      circuitId: 'or',
      effectiveOn: '2023-04-16',
    });
    await confirm(page);
    await shows(page, 'Nothing was closed. The books have changed since this trial, which would have posted $363.16.');
    expect((await books.ask('/v1/closes')).closedThrough).toBe('2023-03-31');

    await button(page, 'Read the new trial').click();
    await tableOf(page, 'By kind').waitFor();
    // 181.58 + 181.58 x 15/30
    expect(await factOf(page, 'Still to post')).toBe('$272.37');
    await button(page, 'Close April 2023…').click();
    await confirm(page);
    await shows(page, 'total $272.37.');
    const digest = await books.ask('/v1/digest');
    expect(JSON.parse(String(await downloaded(page, 'Download digest')))).toEqual(digest);
    await photograph(page, 'closed');

    await page.keyboard.press('Escape');
    await link(page.getByRole('navigation', { name: 'Back' }), 'Month end').click();
    await step(page, 'Close the month').getByText('Done').waitFor();
    expect(await factOf(page, 'April 2023')).toBe('$334.98');
    expect(JSON.parse(String(await downloaded(page, 'Download digest')))).toEqual(digest);
    await photograph(page, 'month-closed');
  });
});

describe('documents', () => {
  const books = withBooks();
  beforeAll(() => books.ask('/v1/closes', { through: '2024-01-31' }));
  const open = (path: string, params: object) => books.open(path, params, ADMIN_KEY, '2024-02-01');
  const isPdf = (file: Uint8Array) => strFromU8(file.subarray(0, 5)) === '%PDF-';

  test('invoices download one by one, all at once, and from the statement', async () => {
    const page = await open('/month', { period: '2023-03' });
    await link(page, 'Open the documents').click();
    expect((await rowsOf(page, 'Invoices')).map((row) => [row[0], row[2], row[4]])).toEqual([
      [expect.stringContaining('Acme Telephone'), 'final', '360.03'],
      [expect.stringContaining('Birch Wireless'), 'final', '813.16'],
    ]);
    expect(JSON.parse(String(await downloaded(page, 'Invoice of birch as JSON'))).total).toBe('813.16');
    expect(Object.keys(unzipSync(await downloaded(page, 'Invoice of birch as Excel')))).toContain('xl/workbook.xml');
    const pdf = await downloaded(page, 'Invoice of acme as PDF');
    expect(Object.values(unzipSync(await downloaded(page, 'Download all invoices'))).filter(isPdf)).toHaveLength(2);
    await link(page, '360.03').click();
    await tableOf(page, 'Statement').waitFor();
    expect([isPdf(pdf), pdf.equals(await downloaded(page, 'Invoice of acme as PDF'))]).toEqual([true, true]);
    await photograph(page, 'statement-invoice');
  });

  test("a review's letter downloads from the month, and from its entry", async () => {
    const page = await open('/documents', { period: '2024-01' });
    expect((await rowsOf(page, 'Letters')).map((row) => [row[1], row[2]])).toEqual([
      ['p', '2024-01-01'],
      ['p', '2024-01-01'],
    ]);
    await lookAt(page, 'documents');
    expect(isPdf(await downloaded(page, 'Download letter'))).toBe(true);
    await rowWith(page, 'Letters', 'p').first().locator('a[href*="entry="]').click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page.getByRole('dialog'), 'Download letter').click(),
    ]);
    expect(isPdf(readFileSync(await download.path()))).toBe(true);
    await photograph(page, 'entry-letter');
  });

  test('the journal takes a file of names, and the entries of all accounts come as one file', async () => {
    const page = await open('/documents', { period: '2023-03' });
    expect(String(await downloaded(page, 'For hledger'))).toContain('813.16');
    const rows: any[] = parse(await downloaded(page, 'All entries as CSV'), { columns: true });
    expect(
      rows
        .map(({ amount }) => amount)
        .filter(Boolean)
        .sort(),
    ).toEqual(['178.45', '181.58', '181.58', '181.58', '450.00']);

    const choose = (text: string) =>
      page
        .getByLabel('Names of the general')
        .setInputFiles({ name: 'names.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    await choose('type,name\nreceivable,Assets:Trade\n');
    expect(String(await downloaded(page, 'Journal as CSV'))).toContain('Assets:Trade');
    await choose('type,title\nreceivable,Assets:Trade\n');
    await button(page, 'Journal as CSV').click();
    await page.getByRole('alert').getByText('title: is not a known column').waitFor();
  });
});
