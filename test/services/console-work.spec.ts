// Amounts follow 5.7.18(A)(3): $181.58 a month in Oregon, $178.45 in Washington, $450.00 to install.
import { readFileSync } from 'node:fs';
import type { Locator, Page } from 'playwright-core';
import { factOf, photograph, rowsOf, rowWith, startBrowser } from '../support/browser.js';
import { eventually } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { ADMIN_KEY, startService, type RunningService } from '../support/termledger.js';

let service: RunningService;
let browser: Awaited<ReturnType<typeof startBrowser>>;
const keys: Record<string, string> = { admin: ADMIN_KEY };

async function ask(path: string, body?: unknown) {
  const answer = await service.request(path, body);
  if (answer.status !== 200) throw new Error(`${path}: ${answer.body.detail}`);
  return answer.body;
}

const close = (accountId: string, through: string) => ask('/v1/closes', { accountId, through });
const eventsOf = async (account: string, type: string) =>
  (await ask(`/v1/accounts/${account}/events?type=${type}`)).events.map(({ event }) => event);
const entriesOf = async (account: string, kind: string) =>
  (await ask(`/v1/ledger?accountId=${account}`)).entries.filter((entry) => entry.kind === kind);

/** Two SALs on a commitment of three, closed through April 2023. */
async function addAccount(accountId: string, ...more: object[]) {
  const { enrolled, oregon, washington } = sampleEvents(accountId);
  await ask('/v1/events', [enrolled, oregon, washington, ...more]);
  await close(accountId, '2023-04-30');
}

async function addCancelledAccount(accountId: string, ...more: object[]) {
  const cancelled = { id: 'cancel', type: 'plan.cancelled', accountId, effectiveOn: '2023-05-01', planId: 'p' };
  await addAccount(accountId, sampleEvents(accountId).disconnected, cancelled, ...more);
  await close(accountId, '2023-05-31');
}

const open = (role: string, path: string, params = {}) =>
  browser.open(`/#${path}?${new URLSearchParams({ ...params, key: keys[role] })}`, '2023-05-15');
const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
const press = (within: Page | Locator, name: string) => button(within, name).click();
const field = (within: Page | Locator, name: string) => within.getByLabel(name, { exact: true });
const shows = (within: Page | Locator, text: string | RegExp) => within.getByText(text).first().waitFor();
const modalOf = (page: Page) => page.locator('dialog.modal');
const typo = (accountId: string) => ({ ...sampleEvents(accountId).disconnected, id: 'typo', circuitId: 'w' });

beforeAll(async () => {
  service = await startService({ TERMLEDGER_HOLD_DAYS: '80' });
  browser = await startBrowser(service.url);
  for (const role of ['finance', 'auditor', 'provisioning'])
    keys[role] = (await ask('/v1/keys', { name: role, role })).secret;
});
afterEach(async () => expect(await browser.closePages()).toEqual([]));
afterAll(() => browser.stop().finally(() => service.stop()));

describe('an upload', () => {
  const choose = (page: Page, text: string) =>
    page
      .locator('input[type=file]')
      .setInputFiles({ name: 'file.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });

  test('of orders shows its money, rejections and holds, and provisioning sees no money', async () => {
    await addAccount('orders');
    const orders = [
      'id,type,accountId,effectiveOn,circuitId',
      'late,circuit.disconnected,orders,2023-02-01,or',
      'typo,circuit.disconnected,orders,2023-04-11,w',
    ].join('\n');
    const page = await open('admin', '/import');
    await choose(page, orders);
    // Oregon's February, March and April: 3 x 181.58
    expect(await factOf(page, 'Change in billing')).toBe('-$544.74');
    expect(await rowsOf(page, 'Would be rejected')).toEqual([
      ['orders', 'typo', '2023-04-11', 'Circuit w is not in service'],
    ]);
    await shows(page, '1 event would be held');
    await photograph(page, 'import-orders');

    const sender = await open('provisioning', '/import');
    await choose(sender, orders);
    await rowsOf(sender, 'Would be rejected');
    expect(await sender.locator('main').innerText()).not.toContain('$');
    await press(sender, 'Record 2 events');
    await shows(sender, /Recorded 1 event\..*Held 1 event/);
  });

  test('of a rate table takes its account, date and cause from fields', async () => {
    await addCancelledAccount('table');
    const page = await open('finance', '/import');
    await field(page, 'The file holds').selectOption('A rate table');
    await field(page, 'For account').fill('table');
    await field(page, 'In force from').fill('2023-05-01');
    await field(page, 'Cause').selectOption('The FCC');
    await press(page, 'Apply');
    await choose(page, 'plan,state,monthly\nmonth-to-month,OR,210.00\n');
    expect(await factOf(page, 'Change in billing')).toBe('+$210.00');
    expect(await eventsOf('table', 'rates.published')).toEqual([]);
    await press(page, 'Record 1 event');
    await shows(page, 'Recorded 1 event.');
    expect(await eventsOf('table', 'rates.published')).toMatchObject([{ effectiveOn: '2023-05-01', cause: 'fcc' }]);
  });
});

describe('the work list', () => {
  test('a missing rate is published from its row', async () => {
    await addCancelledAccount('gap');
    const page = await open('finance', '/work', { account: 'gap' });
    await press(page, 'Publish the rate');
    await field(page, 'Monthly rate').fill('1,20');
    await press(page, 'See the effect');
    await shows(page, '"1,20" is not an amount');
    await field(page, 'Monthly rate').fill('free');
    await press(page, 'See the effect');
    await shows(page, 'Rates, row 1, Monthly:');
    await field(page, 'Monthly rate').fill('$1,200.00');
    await press(page, 'See the effect');
    expect(await factOf(page, 'Of that, for closed days')).toBe('+$1,200.00');
    await press(page, 'Publish');
    await shows(page, 'Recorded.');
    await close('gap', '2023-05-31');
    await press(page, 'Done');
    await button(page, 'Publish the rate').waitFor({ state: 'detached' });
  });

  test('a finding is cleared with a note, by keyboard', async () => {
    await addAccount('doubt', { id: 'stray', type: 'event.voided', accountId: 'doubt', eventId: 'nothing' });
    const page = await open('finance', '/work', { account: 'doubt' });
    const clear = button(rowWith(page, 'Findings', 'void-hits-nothing'), 'Clear');
    await clear.press('Enter');
    await page.keyboard.press('Escape');
    await modalOf(page).waitFor({ state: 'detached' });
    await page.keyboard.press('Enter');
    await modalOf(page).waitFor();
    await page.keyboard.type('Sent twice');
    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await shows(page, 'Cleared.');
    await clear.waitFor({ state: 'detached' });
    expect(await eventsOf('doubt', 'finding.cleared')).toMatchObject([{ note: 'Sent twice' }]);
  });

  test('a letter that is due is downloaded from its finding', async () => {
    // A letter is due only for a recent review, so the term is made to begin a year before this month did.
    const { today } = await ask('/v1/me');
    const effectiveOn = `${Number(today.slice(0, 4)) - 1}${today.slice(4, 8)}01`;
    const { enrolled, oregon } = sampleEvents('letter');
    await ask(
      '/v1/events',
      [enrolled, oregon].map((event) => ({ ...event, effectiveOn })),
    );
    await close('letter', today);
    const page = await browser.open(`/#/work?account=letter&key=${keys.finance}`);
    const row = rowWith(page, 'Findings', 'letter-due');
    const [download] = await Promise.all([page.waitForEvent('download'), press(row, 'Download letter')]);
    expect(readFileSync(await download.path(), 'latin1')).toMatch(/^%PDF-/);
  });

  test('holds are released together and discarded alone, each with its money', async () => {
    await addAccount('held');
    const late = (id: string, circuitId: string, effectiveOn: string) => ({
      ...typo('held'),
      id,
      circuitId,
      effectiveOn,
    });
    await ask('/v1/events', [
      late('h1', 'or', '2023-02-01'),
      late('h2', 'wa', '2023-02-01'),
      late('h3', 'or', '2023-01-20'),
    ]);
    const page = await open('finance', '/work', { account: 'held', kind: 'holds' });
    await shows(rowWith(page, 'Held events', 'h1'), '-544.74');
    await press(rowWith(page, 'Held events', 'h3'), 'Discard');
    await press(page, 'Discard 1 event');
    await press(page, 'Done');
    await field(page, 'Select all 2').check();
    await press(page, 'Release selected');
    // 3 x (181.58 + 178.45)
    expect(await factOf(page, 'Change in billing')).toBe('-$1,080.09');
    await field(page, 'Note').fill('Confirmed');
    await press(page, 'Release 2 events');
    await shows(page, 'Released 2 events.');
    expect((await eventsOf('held', 'circuit.disconnected')).map(({ id }) => id).sort()).toEqual(['h1', 'h2']);
  });

  test('each role is offered only its own remedies, and a phone shows them all', async () => {
    await addCancelledAccount('roles', typo('roles'));
    await ask('/v1/events', { ...typo('roles'), id: 'late', circuitId: 'or', effectiveOn: '2023-02-01' });
    const auditor = await open('auditor', '/work', { account: 'roles' });
    await shows(auditor, 'event adds circuit w');
    expect(await auditor.locator('main button').count()).toBe(0);

    const page = await open('finance', '/work');
    await shows(rowWith(page, 'Rejected events', 'roles'), 'For provisioning or an admin');
    await photograph(page, 'work');
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.setViewportSize({ width: 360, height: 740 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    const box = await button(page, 'Publish the rate').first().boundingBox();
    expect(box!.x + box!.width).toBeLessThanOrEqual(360);
    await photograph(page, 'work-phone');
  });
});

describe('an event', () => {
  test('that was rejected is corrected from the work list, with the difference shown first', async () => {
    await addAccount('mend', typo('mend'));
    const page = await open('admin', '/work', { account: 'mend' });
    await press(rowWith(page, 'Rejected events', 'typo'), 'Correct');
    await press(page, 'See the effect');
    await shows(page, 'Nothing has been changed.');
    await field(page, 'Circuit id').fill('wa');
    await press(page, 'See the effect');
    expect(await rowsOf(page, 'Changed fields')).toEqual([['Circuit id', 'w', 'wa']]);
    // March falls from 178.45 to 178.45 x 10/30 = 59.48, and April's 178.45 goes.
    expect(await factOf(page, 'Change in billing')).toBe('-$297.42');
    await photograph(page, 'correction');
    await press(page, 'Send the correction');
    await shows(page, 'Recorded.');
    expect((await eventsOf('mend', 'circuit.disconnected'))[1]).toMatchObject({ circuitId: 'wa', supersedes: 'typo' });
  });

  test("has its elements corrected, or is voided, among the account's events", async () => {
    await addAccount('listed', sampleEvents('listed').disconnected);
    const page = await open('admin', '/events', { account: 'listed' });
    await press(rowWith(page, 'Events', 'e2'), 'Correct');
    await field(page, 'State').fill('WA');
    await photograph(page, 'correction-form');
    await press(page, 'See the effect');
    // 4 x (178.45 - 181.58)
    expect(await factOf(page, 'Change in billing')).toBe('-$12.52');
    expect((await rowsOf(page, 'Changed fields')).map(([name]) => name)).toEqual(['Elements']);
    await page.keyboard.press('Escape');
    await photograph(page, 'events');

    await press(rowWith(page, 'Events', 'e4'), 'Void');
    await press(page, 'See the effect');
    expect(await factOf(page, 'Change in billing')).toBe('+$297.42');
    await press(page, 'Void the event');
    await shows(page, 'Recorded.');
    expect(await eventsOf('listed', 'event.voided')).toMatchObject([{ eventId: 'e4' }]);
  });
});

describe('finance', () => {
  test('credits an account once, through a lost answer and a double click', async () => {
    await addAccount('credit');
    const page = await open('finance', '/events', { account: 'credit' });
    await press(page, 'Credit or charge');
    await field(page, 'Amount').fill('1,250.5');
    await field(page, 'Reason').selectOption('Outage');
    await field(page, 'Note').fill('Cable cut');
    await page.emulateMedia({ colorScheme: 'dark' });
    await photograph(page, 'credit');
    await press(page, 'See the effect');
    expect(await factOf(page, 'Change in billing')).toBe('-$1,250.50');
    await page.route('**/v1/events', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await press(page, 'Post it');
    await shows(page, 'The service cannot be reached.');
    await button(page, 'Post it').dblclick();
    await shows(page, 'was not recorded twice');
    await press(page, 'Done');
    // Of the account's events, only the credit is finance's to mend.
    await eventually(async () => expect(await button(page, 'Void').count()).toBe(1));
    await close('credit', '2023-05-31');
    expect(await entriesOf('credit', 'adjustment')).toMatchObject([{ amount: '-1250.50', date: '2023-05-15' }]);
  });

  test('waives half of a penalty from its explanation', async () => {
    await addCancelledAccount('waive');
    const [liability] = await entriesOf('waive', 'termination-liability');
    const page = await open('finance', '/ledger', { account: 'waive', entry: liability.id });
    await page.setViewportSize({ width: 390, height: 800 });
    await press(page, 'Waive this penalty');
    await field(page, 'Percent').fill('50');
    await field(modalOf(page), 'Reason').selectOption('Goodwill');
    await field(page, 'Note').fill('Agreed on renewal');
    await press(page, 'See the effect');
    // Half of 5.6.14(O)'s 3 x 181.58 x (50% x 8 months + 10% x 24 months)
    expect(await factOf(page, 'Change in billing')).toBe('-$1,743.17');
    await photograph(page, 'waiver-phone');
    await press(page, 'Waive it');
    await press(page, 'Done');
    await page.getByRole('dialog', { name: `Entry ${liability.id}` }).waitFor();
    await close('waive', '2023-05-31');
    expect(await entriesOf('waive', 'adjustment')).toMatchObject([{ amount: '-1743.17' }]);
  });

  test('names an account, and a second description of that day replaces the first', async () => {
    await addAccount('named');
    const page = await open('finance', '/events', { account: 'named' });
    for (const [label, text] of [
      ['Name', 'Łódź <b>Tel</b>'],
      ['Address', '1 Main St\nSalem OR'],
    ]) {
      await press(page, 'Name and address');
      await field(modalOf(page), label).fill(text);
      await press(page, 'See the effect');
      await press(page, 'Save');
      await press(page, 'Done');
      await page.reload();
    }
    const [first, second] = await eventsOf('named', 'account.described');
    expect(second).toMatchObject({
      name: 'Łódź <b>Tel</b>',
      address: ['1 Main St', 'Salem OR'],
      effectiveOn: '2023-05-01',
      supersedes: first.id,
    });
  });
});

describe('keys', () => {
  const asKey = (secret: string, path: string, body?: object) =>
    service.request(path, body, { authorization: `Bearer ${secret}` });

  test('an admin creates a key, sees its secret once, and revokes it', async () => {
    const page = await open('admin', '/keys');
    await press(page, 'New key');
    await field(page, 'Name').fill('finance');
    await field(page, 'Role').selectOption('admin');
    await field(page, 'Limit to accounts').fill('east\nwest');
    await press(page, 'Create the key');
    await shows(page, '"finance" is taken');
    await field(page, 'Name').fill('regional');
    await button(page, 'Create the key').dblclick();
    const secret = await field(page, 'Secret').innerText();
    await photograph(page, 'keys');
    await press(page, 'Done');
    expect(await page.content()).not.toContain(secret);
    expect(JSON.stringify(await ask('/v1/keys'))).not.toContain(secret);
    expect((await asKey(secret, '/v1/me')).body).toMatchObject({ role: 'admin', accounts: ['east', 'west'] });
    expect((await asKey(secret, '/v1/keys', { name: 'wider', role: 'admin' })).status).toBe(403);

    await press(rowWith(page, 'Keys', 'regional'), 'Revoke');
    await press(page, 'Revoke the key');
    await shows(page, 'Revoked regional.');
    expect((await asKey(secret, '/v1/me')).status).toBe(401);
  });

  test('a key cannot revoke itself, and a bad request makes none', async () => {
    const { secret } = await ask('/v1/keys', { name: 'last', role: 'admin' });
    expect((await asKey(secret, '/v1/keys/last/revoke', {})).status).toBe(409);
    for (const wrong of [
      { account: 'east' },
      { accounts: [] },
      { accounts: ['*'] },
      { name: 'kafka' },
      { role: 'root' },
    ])
      expect((await asKey(secret, '/v1/keys', { name: 'bad', role: 'finance', ...wrong })).status).toBe(422);
    expect((await ask('/v1/keys')).keys.map(({ name }) => name)).not.toContain('bad');
  });
});
