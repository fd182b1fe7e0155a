import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { ROOT, spawnCommand } from '../support/termledger.js';

const EXAMPLE = 'examples/ds3-tvp.ndjson';

// One command for each way of writing: Commander's, the entry writer's and console.log.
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
    const { status, stderr } = spawnSync(process.execPath, ['dist/apps/cli/src/main.js', ...args], {
      cwd: ROOT,
      stdio: ['ignore', readOnly, 'pipe'],
      encoding: 'utf8',
    });
    closeSync(readOnly);
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^error: EBADF.*\n$/) });
  });
});
