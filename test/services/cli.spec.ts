import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '#postgres-embedded';
import { freshDatabase } from '../support/index.js';
import { sampleEvents } from '../support/sample-events.js';
import { environmentWith, fromNdjson, ROOT, runCommand, spawnCommand, toNdjson, watch } from '../support/termledger.js';

const { enrolled, oregon, washington, disconnected } = sampleEvents('acme');
const BILL = ['bill', '-', '--through', '2023-01-31'];

test('bill writes a table, counts rejections, and loads neither Nest nor pg', async () => {
  const stray = { ...disconnected, effectiveOn: '2023-01-02' };
  // Programs written for release 0.1.0 may name this file, and its modules can be told apart as they load.
  const options = { cwd: ROOT, env: environmentWith({ NODE_DEBUG: 'esm' }) };
  const { child, ended } = watch(spawn(process.execPath, ['dist/apps/cli/src/main.js', ...BILL], options));
  child.stdin.end(toNdjson([enrolled, oregon, stray]));
  const { status, stdout, stderr } = await ended;
  expect(status).toBe(0);
  expect(stdout).toMatch(/^total +181\.58$/m);
  expect(stderr).toContain('warning: 1 rejection');
  expect(stderr).toContain('node_modules/zod/');
  expect(/node_modules\/(@nestjs|pg|kafkajs)\//.exec(stderr)?.[0]).toBeUndefined();
});

test('bill ends quietly when its reader leaves', async () => {
  const { child, ended } = spawnCommand(['bill', '-', '--through', '2060-01-01', '--format', 'ndjson']);
  const circuits = Array.from({ length: 50 }, (_, n) => ({ ...oregon, id: `c${n}`, circuitId: `c${n}` }));
  child.stdin.end(toNdjson([enrolled, ...circuits]));
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  [BILL, {}, toNdjson([enrolled, { ...oregon, service: 'ds9' }]), 'standard input, line 2: service'],
  [BILL, {}, toNdjson([enrolled, { ...enrolled, termYears: 5 }]), 'line 2: id: "e1" is already used'],
  [['bill', 'absent.ndjson', '--through', '2023-01-31'], {}, '', 'absent.ndjson: no such file'],
  [['bill', '-', '--through', '2023-02-30'], {}, '', 'must be a real date'],
  [['bill', '-'], {}, '', '--through'],
  [['serve'], { PORT: 'http' }, '', 'PORT: must be a whole number'],
])('%j with %j exits 2 with one line', async (args, settings, input, cause) => {
  const { status, stdout, stderr } = await runCommand(args, settings, input);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(cause)]);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
});

test('a database that is away is one line with no password', async () => {
  const DATABASE_URL = `postgres://user:hunter2@127.0.0.1:${await freePort()}/billing`;
  const { status, stderr } = await runCommand(['migrate'], { DATABASE_URL });
  expect(stderr).toMatch(/^error: cannot open the database at DATABASE_URL: .*ECONNREFUSED.*\n$/);
  expect(stderr).not.toContain('hunter2');
  expect(status).toBe(1);
});

test('import, close and export give what bill gives', async () => {
  const settings = { DATABASE_URL: await freshDatabase() };
  const events = toNdjson([enrolled, oregon, washington, oregon]);
  expect((await runCommand(['migrate'], settings)).stdout).toMatch(/^Applied /);
  expect((await runCommand(['import', '-'], settings, events)).stdout).toBe(
    'Recorded 3 events; skipped 1 duplicate.\n',
  );
  expect((await runCommand(['import', '-'], settings, toNdjson([{ ...enrolled, commitment: 7 }]))).status).toBe(2);
  // 181.58 + 450.00 + 178.45 x 15/30
  expect((await runCommand(['close', '--through', '2023-01-31'], settings)).stdout).toContain('total 720.81.');
  const exported = fromNdjson((await runCommand(['export', '--account', 'acme'], settings)).stdout);
  const billed = fromNdjson((await runCommand([...BILL, '--format', 'ndjson'], {}, events)).stdout);
  expect(exported.map(({ recordedAt, hash, ...entry }) => entry)).toEqual(billed);
});

test('--version works, and every command has help with an example, and those on the sample files run', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(await runCommand(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
  const listing = (await runCommand(['--help'])).stdout.split(/Commands:|Example:/)[1];
  const names = listing.match(/(?<=^ {2})\w[\w-]*/gm)!.filter((name) => name !== 'help');
  expect(names).toContain('migrate');
  // All the help is printed by one process, because loading the modules is nearly all the work.
  const script = `import { Command } from 'commander';
    for (const name of ${JSON.stringify(names)}) {
      const command = new Command(name);
      (await import('./dist/apps/cli/src/commands/' + name + '.js')).define(command);
      for (const each of [command, ...command.commands]) each.outputHelp();
    }`;
  const { stdout } = await watch(spawn(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT })).ended;
  const helps = stdout.split('Usage: ').slice(1);
  expect(helps.length).toBeGreaterThan(names.length);
  for (const help of helps) {
    const [usage] = /^[a-z][a-z -]*[a-z]/.exec(help)!;
    expect(help).toMatch(new RegExp(`Example:\\n.*termledger ${usage}`));
  }
  expect((await runCommand(['bill', '--help'])).stdout).toContain('Example:');

  const settings = { DATABASE_URL: await freshDatabase() };
  const onSamples = stdout.match(/(?<=termledger ).* examples\/.*/g)!;
  expect(onSamples.length).toBeGreaterThanOrEqual(6);
  for (const line of onSamples) {
    const args = line.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ''));
    const { status } = await runCommand(args, settings);
    // The sample bill has faults, which `reconcile` reports with status 1.
    expect([line, status]).toEqual([line, args[0] === 'reconcile' ? 1 : 0]);
  }
});
