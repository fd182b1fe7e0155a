// These tests use the package as a user gets it, installed outside the checkout.
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { ROOT, startService } from '../support/termledger.js';

const INSTALL_MS = 1_500_000;
const NOT_COMMITTED = /^(node_modules|dist|coverage|\.git|\.termledger|docker\/\.env)$/;

const folder = mkdtempSync(join(tmpdir(), 'termledger-package-'));
// The variables that npm sets about this project are removed, so that they do not affect the install.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)/.test(name)),
);
const run = async (cwd: string, command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout;

const SOURCES = {
  async tarball() {
    // Scripts are skipped because `npm test` has already built the package, and other tests are running that build.
    const name = await run(ROOT, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', folder);
    return join(folder, name.trim());
  },
  async git() {
    const repository = join(folder, 'repository');
    cpSync(ROOT, repository, { recursive: true, filter: (path) => !NOT_COMMITTED.test(relative(ROOT, path)) });
    await run(repository, 'git', 'init');
    await run(repository, 'git', 'add', '--all');
    await run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-qm', 'Test');
    return `git+file://${repository}`;
  },
};

beforeAll(() => chmodSync(folder, 0o755));
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const project = join(folder, `from-${source}`);
  const installed = join(project, 'node_modules/termledger');
  const example = join(installed, 'examples/ds1-tvp.ndjson');

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{"type": "module"}');
    await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await SOURCES[source]());
  }, INSTALL_MS);

  test('it holds no source and no test', () => {
    expect(readdirSync(installed).filter((name) => name !== 'node_modules')).toEqual([
      'CHANGELOG.md',
      'README.md',
      'dist',
      'docs',
      'examples',
      'migrations',
      'package.json',
    ]);
  });

  test('termledger bill has the filed rates', async () => {
    const table = await run(project, 'node_modules/.bin/termledger', 'bill', example, '--through', '2023-01-31');
    // 5.7.18(A)(3): 2 x 181.58 + 2 x 178.45 + 185.40
    expect(table).toMatch(/^total +905\.46$/m);
  });

  test('termledger serve migrates its own database, and serves the console', async () => {
    const service = await startService({ TERMLEDGER_DATA_DIR: join(project, '.termledger') }, ['serve'], installed);
    try {
      await service.request('/v1/events', readFileSync(example));
      expect((await service.request('/v1/closes', { through: '2023-01-31' })).body.total).toBe('905.46');
      for (const page of ['/', '/docs']) {
        const assets = (await (await fetch(service.url + page)).text()).match(/assets\/[^"]+/g)!;
        const statuses = await Promise.all(assets.map(async (path) => (await fetch(`${service.url}/${path}`)).status));
        expect(new Set(statuses)).toEqual(new Set([200]));
      }
    } finally {
      await service.stop();
    }
  });

  test("the manual's program type-checks against it, and runs", async () => {
    const page = readFileSync(join(ROOT, 'docs/recipes/install.md'), 'utf8');
    const [, program, printed] = /```ts\n(.*?)```.*?```text\n(.*?)```/s.exec(page)!;
    writeFileSync(
      join(project, 'program.ts'),
      `${program}\n// @ts-expect-error\nexport const wrong: EventInput = { type: 'x' };`,
    );
    const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--skipLibCheck'];
    await run(project, join(ROOT, 'node_modules/.bin/tsc'), ...flags, 'program.ts');
    expect(await run(project, 'node', 'program.js')).toBe(printed);
    const title = await run(
      project,
      'node',
      '--input-type=commonjs',
      '-p',
      "require('termledger/schemas/event.schema.json').title",
    );
    expect(title).toBe('termledger event\n');
  });
});
