import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startEmbeddedPostgres } from '#postgres-embedded';
import { queryOnce } from '../support/index.js';

// This folder has mode 0700, like root's home, so no other user can enter it.
const home = mkdtempSync(join(tmpdir(), 'termledger-home-'));
const dataDir = join(home, "it's my data");
const start = () => startEmbeddedPostgres({ dataDir });
const answers = (url: string) =>
  queryOnce(url, 'SELECT 1').then(
    () => true,
    () => false,
  );

async function startInAnotherProcess() {
  const script = fileURLToPath(new URL('../support/hold-postgres.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, dataDir], {
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(child.stdout, 'data');
  const signalGroup = (signal: string) => (process.kill(-child.pid!, signal), once(child, 'exit'));
  return { ...JSON.parse(line), signalGroup };
}

afterAll(() => rmSync(home, { recursive: true }));

test('two first starts at once make one server, which the last to leave stops', async () => {
  const both = await Promise.all([startInAnotherProcess(), startInAnotherProcess()]);
  const [starter, joiner] = both[0].started ? both : both.reverse();
  expect([starter.started, joiner.started, joiner.url]).toEqual([true, false, starter.url]);
  const last = await start();
  await Promise.all(both.map((user) => user.signalGroup('SIGKILL')));
  expect(await answers(last.url)).toBe(true);
  await last.stop();
  expect(await answers(last.url)).toBe(false);
});

test('it is durable, UTF-8, on loopback, and wants its password', async () => {
  const server = await start();
  const wanted = { fsync: 'on', server_encoding: 'UTF8', listen_addresses: '127.0.0.1', unix_socket_directories: '' };
  const rows = await queryOnce(server.url, 'SELECT name, setting FROM pg_settings');
  const locale = await queryOnce(server.url, "SELECT datcollate FROM pg_database WHERE datname = 'postgres'");
  const stranger = await queryOnce(server.url.replace(/:\w+@/, ':wrong@'), 'SELECT 1').catch((error) => error.code);
  await server.stop();
  expect(Object.fromEntries(rows.map((row) => [row.name, row.setting]))).toMatchObject(wanted);
  expect([locale, stranger]).toEqual([[{ datcollate: 'C' }], '28P01']);
});

test.each(['starter', 'joiner'])('the server stays when the %s leaves first', async (first) => {
  const users = [await start(), await start()];
  const [leaver, stayer] = first === 'starter' ? users : users.reverse();
  await leaver.stop();
  await leaver.stop();
  expect(await answers(stayer.url)).toBe(true);
  await stayer.stop();
  expect(await answers(stayer.url)).toBe(false);
});

test('a server left by a killed process is adopted, and stopped by its adopter', async () => {
  await (await startInAnotherProcess()).signalGroup('SIGKILL');
  const adopter = await start();
  expect([adopter.started, await answers(adopter.url)]).toEqual([false, true]);
  await adopter.stop();
  expect(await answers(adopter.url)).toBe(false);
});

test('Ctrl-C leaves the server up for the last work, which the next start still has', async () => {
  expect(await (await startInAnotherProcess()).signalGroup('SIGINT')).toEqual([0, null]);
  const next = await start();
  expect([next.started, await queryOnce(next.url, 'TABLE last_work')]).toEqual([true, []]);
  await next.stop();
});

test('pid files from before a reboot fool nobody, though their pids are in use again', async () => {
  writeFileSync(join(dataDir, 'postgres/data/postmaster.pid'), `${process.pid}\n/\n1\n1\n\n127.0.0.1\n\nready\n`);
  writeFileSync(join(dataDir, `postgres/users/${process.pid}-old`), 'another start time');
  const server = await start();
  expect([server.started, await answers(server.url)]).toEqual([true, true]);
  await server.stop();
  expect(await answers(server.url)).toBe(false);
});
