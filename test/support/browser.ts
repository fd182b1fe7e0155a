// These helpers drive a real Chromium, and watch every page for errors and for requests that leave the service.
import { join } from 'node:path';
import { chromium, type Locator, type Page, type Route } from 'playwright-core';
import { toolPath } from '../../.scripts/tools.mjs';

const PATIENCE_MS = 45_000;

async function answerAsOf(today: string, route: Route) {
  try {
    const response = await route.fetch();
    await route.fulfill({ response, json: { ...(await response.json()), today } });
  } catch {
    // The page may have closed meanwhile. If it is still open, it sees a failed request.
    await route.abort().catch(() => undefined);
  }
}

export async function startBrowser(origin: string) {
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  const browser = await chromium.launch({ executablePath: toolPath('Chromium'), args });
  const complaints: string[] = [];

  /** Opens a page in a browser profile of its own. With `today`, the console is told that this is the date. */
  async function open(address: string, today?: string): Promise<Page> {
    const page = await browser.newPage({ viewport: { width: 1280, height: 860 }, locale: 'en-US' });
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', ({ message }) => complaints.push(message));
    page.on('dialog', (dialog) => (complaints.push(`A script opened a dialog: ${dialog.message()}`), dialog.dismiss()));
    page.on('console', (line) => {
      // The browser also logs each 4xx and failed request. Those are ignored, because some tests cause them on purpose.
      if (line.type() === 'error' && !line.text().startsWith('Failed to load resource')) complaints.push(line.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== origin) complaints.push(`A request for ${request.url()}`);
    });
    if (today) await page.route('**/v1/me*', (route) => answerAsOf(today, route));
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

/** Finds a row by a cell's whole text. A part such as "e3" could also match a random key's name, a hash or a time. */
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
