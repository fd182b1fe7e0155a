import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { COMMAND, ROOT, spawnCommand } from '../support/termledger.js';

const EXAMPLE = 'examples/ds3-tvp.ndjson';

// There is one command for each way of writing output: Commander, the entry writer and console.log.
describe.each([
  ['forecast --help'],
  [`bill ${EXAMPLE} --through 2023-12-31`],
  [`quote examples/what-if/cancel.ndjson --against ${EXAMPLE}`],
])('%s', (command) => {
  const args = command.split(' ');

  test('ends quietly when its reader has left', async () => {
    const { child, ended } = spawnCommand(args);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  test('fails, and says so once, when its output cannot be written', () => {
    const readOnly = openSync('README.md', 'r');
    const { status, stderr } = spawnSync(process.execPath, [COMMAND, ...args], {
      cwd: ROOT,
      stdio: ['ignore', readOnly, 'pipe'],
      encoding: 'utf8',
    });
    closeSync(readOnly);
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^error: EBADF.*\n$/) });
  });
});

test('entries that are redirected to a file come whole, between what others write to it', async () => {
  const args = ['bill', EXAMPLE, '--through', '2023-12-31'];
  const folder = mkdtempSync(join(tmpdir(), 'termledger-output-'));
  const path = join(folder, 'entries.txt');
  const file = openSync(path, 'w');
  try {
    writeSync(file, 'before\n');
    spawnSync(process.execPath, [COMMAND, ...args], {
      cwd: ROOT,
      stdio: ['ignore', file, 'ignore'],
    });
    writeSync(file, 'after\n');
    const { stdout } = await spawnCommand(args).ended;
    expect(stdout).toContain('monthly-charge');
    expect(readFileSync(path, 'utf8')).toBe(`before\n${stdout}after\n`);
  } finally {
    closeSync(file);
    rmSync(folder, { recursive: true });
  }
});
