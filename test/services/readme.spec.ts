// Runs the README's shell lines as they are written.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from '../support/index.js';
import { environmentWith, fromNdjson, ROOT, watch } from '../support/termledger.js';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const blocks = (language: string) =>
  [...read('README.md').matchAll(new RegExp(`\`\`\`${language}\n(.*?)\n\`\`\``, 'gs'))].map(([, text]) => text);
const [start, runTests, billing, ...others] = blocks('sh').flatMap((block) => block.split('\n'));

const shell = (line: string, settings = {}) =>
  watch(spawn('sh', ['-c', `exec ${line}`], { cwd: ROOT, env: environmentWith(settings) }));

test('no command of the README goes untried, and its test command is the one that CI runs', () => {
  expect(others).toEqual([]);
  expect(read('.ci/run')).toContain(`exec ${runTests.replace(/ *#.*/, '')}\n`);
});

test('its first command prints a bill and a link that opens', async () => {
  const dataDir = mkdtempSync(join(tmpdir(), 'termledger-readme-'));
  const { child, output, ended } = shell(start, { PORT: '0', TERMLEDGER_DATA_DIR: dataDir });
  try {
    await eventually(() => expect(output.stdout).toContain('Listening on'), 100_000);
    expect(output.stdout).toMatch(/made-up carrier[^]*The bill of tidewell[^]*monthly-charge/);
    const [, link, key] = /Console: (\S+key=(\S+))/.exec(output.stdout)!;
    expect(await (await fetch(link)).text()).toContain('<title>termledger</title>');
    expect((await fetch(new URL('/v1/me', link), { headers: { authorization: `Bearer ${key}` } })).status).toBe(200);
  } finally {
    child.kill('SIGTERM');
    await ended;
    rmSync(dataDir, { recursive: true });
  }
});

test('its bill gives the entry that it shows, from the event that it shows', async () => {
  const [event, entry] = blocks('json').map((text) => JSON.parse(text));
  expect(fromNdjson(read('examples/ds1-tvp.ndjson'))).toContainEqual(event);
  expect(fromNdjson((await shell(billing).ended).stdout)).toContainEqual(expect.objectContaining(entry));
});
