// Real Chromium, with every page watched for errors and for requests that leave the service.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Locator, type Page } from 'playwright-core';

const PATIENCE_MS = 45_000;

function findChromium(): string {
  const folders = process.env.PATH!.split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const path = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  if (!path) throw new Error('This test needs Chromium (apt-get install chromium), on the PATH or named by CHROMIUM.');
  return path;
}

export async function startBrowser(origin: string) {
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  const browser = await chromium.launch({ executablePath: findChromium(), args });
  const complaints: string[] = [];

  /** In a profile of its own. */
  async function open(address: string): Promise<Page> {
    const page = await browser.newPage({ viewport: { width: 1280, height: 860 }, locale: 'en-US' });
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', ({ message }) => complaints.push(message));
    page.on('dialog', (dialog) => (complaints.push(`A script opened a dialog: ${dialog.message()}`), dialog.dismiss()));
    page.on('console', (line) => {
      // The browser also logs each 4xx and failed request, which some tests call for.
      if (line.type() === 'error' && !line.text().startsWith('Failed to load resource')) complaints.push(line.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== origin) complaints.push(`A request for ${request.url()}`);
    });
    await page.goto(new URL(address, origin).href);
    return page;
  }

  return {
    open,
    /** Closes the pages, and returns what went wrong in them. */
    async closePages() {
      await Promise.all(browser.contexts().map((context) => context.close()));
      return complaints.splice(0);
    },
    stop: () => browser.close(),
  };
}

export const tableOf = (within: Page | Locator, name: string) => within.getByRole('table', { name, exact: true });

/** By a cell's whole text: a part such as "e3" can also turn up in a random key's name, a hash or a time. */
export const rowWith = (page: Page, table: string, cell: string) =>
  tableOf(page, table)
    .getByRole('row')
    .filter({ has: page.getByRole('cell', { name: cell, exact: true }) });

export async function rowsOf(within: Page | Locator, name: string): Promise<string[][]> {
  const table = tableOf(within, name);
  await table.waitFor();
  return (await table.locator('tbody tr').allInnerTexts()).map((row) => row.split('\t').map((cell) => cell.trim()));
}

/** The value under a label such as "Total". */
export const factOf = (within: Page | Locator, name: string) =>
  within
    .locator(`dt:text-is(${JSON.stringify(name)}) + dd`)
    .first()
    .innerText();

/** With SCREENSHOTS set to a folder, saves the view there once it has loaded. */
export async function photograph(page: Page, name: string) {
  if (!process.env.SCREENSHOTS) return;
  await page.locator('[aria-busy]').last().waitFor({ state: 'detached' });
  await page.screenshot({
    path: join(process.env.SCREENSHOTS, `${name}.png`),
    fullPage: !page.url().includes('entry='),
  });
}
