// Runs `npm run dev` in a copy of the project, and edits the copy as a developer would.
import { spawn } from 'node:child_process';
import { appendFileSync, chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { startBrowser } from '../support/browser.js';
import { eventually } from '../support/index.js';
import { copyProject } from '../support/project-copy.js';
import { environmentWith, watch } from '../support/termledger.js';

const PATIENCE_MS = 240_000;
jest.setTimeout(PATIENCE_MS);

const project = copyProject();
const append = (file: string, line: string) => appendFileSync(join(project, file), `${line}\n`);
let dev: ReturnType<typeof watch>;
let link: URL;

const printed = (text: RegExp) =>
  eventually(() => expect(dev.output.stdout + dev.output.stderr).toMatch(text), PATIENCE_MS - 10_000);
const statusOf = async (path: string) => (await fetch(new URL(path, link))).status;

beforeAll(async () => {
  // Under root, PostgreSQL runs as another user, who must be able to enter the folder.
  chmodSync(project, 0o755);
  dev = watch(spawn('npm', ['run', 'dev'], { cwd: project, env: environmentWith({ PORT: '0' }) }));
  await printed(/Listening on/);
  link = new URL(/Console: (\S+)/.exec(dev.output.stdout)![1]);
});

afterAll(async () => {
  dev.child.kill('SIGTERM');
  await dev.ended;
  rmSync(project, { recursive: true });
});

test('the link opens the console on the demo accounts, and a saved change shows by itself', async () => {
  const browser = await startBrowser(link.origin);
  try {
    const page = await browser.open(link.href);
    await page.getByRole('link', { name: 'Accounts', exact: true }).click();
    await page.getByText('alder-ridge').first().waitFor();
    append('apps/console/src/main.tsx', "document.body.append('A changed console');");
    await page.getByText('A changed console').waitFor();
    expect(await browser.closePages()).toEqual([]);
  } finally {
    await browser.stop();
  }
});

test('its data has a folder of its own, which is not served', async () => {
  const key = join(project, '.termledger/dev/demo-key');
  expect(readdirSync(join(project, '.termledger'))).toEqual(['dev']);
  expect(existsSync(key)).toBe(true);
  expect(await statusOf(`/@fs${key}`)).toBe(403);
});

test('a type error is shown and the service stays up; once it is mended, the new code runs', async () => {
  append('apps/cli/src/commands/demo.ts', 'console.log(greeting());');
  await printed(/Cannot find name 'greeting'[^]*Found 1 error/);
  expect(await statusOf('/readyz')).toBe(200);

  append('apps/cli/src/commands/demo.ts', "function greeting(): string { return 'A changed service'; }");
  await printed(/A changed service[^]*Listening on/);
  expect(await statusOf('/readyz')).toBe(200);
});

test('stopping it stops the service and its database', async () => {
  const users = join(project, '.termledger/dev/postgres/users');
  expect(readdirSync(users)).toHaveLength(1);
  dev.child.kill('SIGINT');
  await dev.ended;
  expect(readdirSync(users)).toEqual([]);
  await expect(statusOf('/readyz')).rejects.toThrow('fetch failed');
});
