import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { factOf, photograph, rowsOf, startBrowser } from '../support/browser.js';
import {
  ADMIN_KEY,
  COMMAND,
  environmentWith,
  fromNdjson,
  ROOT,
  runCommand,
  startService,
  watch,
  type RunningService,
} from '../support/termledger.js';

const SAMPLE = join(ROOT, 'examples/inventory/circuits.xlsx');
const SHEET = 'ECCKT,Service,State,Install Date\nc1,T1,Oregon,16-Jan-23\n';

let service: RunningService;
let folder: string;

beforeAll(async () => {
  service = await startService();
  folder = mkdtempSync(join(tmpdir(), 'termledger-inventory-'));
});
afterAll(() => service.stop().finally(() => rmSync(folder, { recursive: true })));

test('"Move from your old system" works as written', async () => {
  const recipe = readFileSync(join(ROOT, 'docs/recipes/move.md'), 'utf8');
  const blocks = (language: string) =>
    [...recipe.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\n\`\`\``, 'gs'))].map(([, text]) => text);
  symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
  const script = ['termledger() { "$NODE" "$MAIN" "$@"; }', ...blocks('sh')].join('\n');
  const env = environmentWith({
    ...service.settings,
    NODE: process.execPath,
    MAIN: COMMAND,
  });
  const { status, stdout, stderr } = await watch(spawn('sh', ['-ec', script], { cwd: folder, env })).ended;
  expect({ status, stderr }).toMatchObject({ status: 0 });
  expect(stderr.split('\n')).toEqual(expect.arrayContaining(blocks('text').flatMap((text) => text.split('\n'))));
  // 5.7.18(A)(3): 2 x $181.58 + 2 x $178.45, and for the new SAL $450.00 + $181.58 x 15/30.
  for (const text of [recipe, stdout]) expect(text).toContain('1,260.85');

  const again = await watch(spawn('sh', ['-ec', `${script.split('\n')[0]}\n${blocks('sh')[2]}`], { cwd: folder, env }))
    .ended;
  expect(again.stderr).toContain('No event is needed.');
});

test('with no database it starts none, and takes its history from --against', async () => {
  const settings = { TERMLEDGER_DATA_DIR: join(folder, 'data') };
  const args = ['inventory', '-', '--account', 'a', '--set', 'element=sal'];
  const refused = await runCommand(args, settings, SHEET);
  expect(refused).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/ECCKT as circuitId[^]*--set cdl=secondary/),
  });

  args.push('--set', 'cdl=secondary');
  const { stdout } = await runCommand(args, settings, SHEET);
  expect(fromNdjson(stdout)).toMatchObject([{ type: 'circuit.added', effectiveOn: '2023-01-16' }]);
  writeFileSync(join(folder, 'a.ndjson'), stdout);
  const again = await runCommand([...args, '--format', 'json', '--against', join(folder, 'a.ndjson')], settings, SHEET);
  expect(JSON.parse(again.stdout)).toMatchObject({ events: [], circuits: 1, unchanged: 1 });
  expect(existsSync(settings.TERMLEDGER_DATA_DIR)).toBe(false);
});

test('the route gives events that can be posted, and then none', async () => {
  const ask = (query: string) =>
    service.request(`/v1/accounts/web/inventory?${query}`, SHEET, { 'content-type': 'text/csv' });
  expect(await ask('set=element=sal')).toMatchObject({ status: 422, body: { errors: [{ field: 'cdl' }] } });
  const whole = 'set=element=sal&set=cdl=secondary';
  expect((await ask(`${whole}&cutover=2024-01-01`)).status).toBe(422);
  const { events } = (await ask(whole)).body;
  expect((await service.request('/v1/events', events)).body).toMatchObject({ accepted: 1 });
  expect((await service.request('/v1/events', events)).body).toMatchObject({ accepted: 0, duplicates: 1 });
  expect((await ask(whole)).body).toMatchObject({ events: [], unchanged: 1 });
});

test('in the console: upload, match the columns, see the effect, import', async () => {
  const browser = await startBrowser(service.url);
  try {
    const page = await browser.open(`/#/import?key=${ADMIN_KEY}`);
    const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
    async function give(values: Record<string, string>, button = 'Use these values') {
      for (const [label, value] of Object.entries(values)) await page.getByLabel(label, { exact: true }).fill(value);
      await press(button);
    }
    await page.getByRole('link', { name: 'Start from an inventory' }).click();
    await page.getByLabel('Drop a sheet of circuits').setInputFiles(SAMPLE);
    await give({ Account: 'quay', 'Bill from (cut-over)': '2024-01-01', 'Only these BANs': '503555-0100' }, 'Apply');
    expect((await rowsOf(page, 'Problems'))[0][1]).toBe('Installed on');
    await page.getByLabel('Read Turned Up as').selectOption('installedOn');
    await page.getByLabel('Element', { exact: true }).waitFor();
    await photograph(page, 'inventory-columns');
    await give({ Element: 'sal', 'Kind of plan': 'ds1-tvp' });
    await give({ 'Kind of location': 'secondary', 'Term in years': '3', Commitment: '4', 'Term start': '2022-07-01' });
    expect(await factOf(page, 'New events')).toBe('5');
    await photograph(page, 'inventory-effect');
    await press('Record 5 events');
    await page.getByText('Recorded 5 events.').waitFor();
    expect((await service.request('/v1/accounts/quay/events')).body.events).toHaveLength(5);
    expect(await browser.closePages()).toEqual([]);
  } finally {
    await browser.stop();
  }
});
