// Each case runs with nothing on the PATH but a folder of small scripts, so no real package manager is ever called.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { ROOT } from '../support/termledger.js';

const PROGRAMS = ['mvn', 'kcat', 'openssl', 'git', 'chromium', 'hledger', 'bean-check', 'pdftotext', 'python3'];
const APT_INSTALL = 'apt-get install -y -qq --no-install-recommends';

let folder: string;
const at = (...path: string[]) => join(folder, ...path);
const script = (path: string, body = '') => writeFileSync(at(path), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
const logged = (name: string, body: string) => script(`bin/${name}`, `echo "${name} $*" >> "${at('log')}"\n${body}`);

/** Takes programs off the PATH. A package manager's `install` puts them back. */
const remove = (...names: string[]) => names.forEach((name) => renameSync(at('bin', name), at('removed', name)));
const packageManager = (name: string) =>
  logged(name, `[ "$1" != install ] || /bin/cp -R "${at('removed')}/." "${at('bin')}"`);
const sudo = () => logged('sudo', '[ "$1" != -n ] || shift\nexec "$@"');

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'termledger-tools-'));
  for (const name of ['bin', 'later', 'removed']) mkdirSync(at(name));
  for (const name of PROGRAMS) script(`bin/${name}`);
  script('bin/java', 'echo jdk.compiler@17.0.15');
  symlinkSync('/usr/bin/env', at('bin/env'));
  writeFileSync(at('log'), '');
});
afterEach(() => rmSync(folder, { recursive: true }));

function node(args: string[], settings = {}, input = '') {
  const env = { PATH: [at('bin'), at('later')].join(delimiter), ...settings };
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, env, input, encoding: 'utf8' });
  return { status, said: stderr, ran: readFileSync(at('log'), 'utf8').split('\n').filter(Boolean) };
}

/** As root on Linux unless `machine` says otherwise. With `typed`, the input counts as a terminal. */
function setUp({ machine = {}, settings = {}, typed = undefined as string | undefined } = {}) {
  const program = `import { installMissingTools, thisMachine } from './.scripts/install-tools.mjs';
    process.stdin.isTTY = ${typed !== undefined};
    await installMissingTools({ ...thisMachine(), platform: 'linux', isRoot: true, ...${JSON.stringify(machine)} })
      .catch(({ message }) => (console.error(message), process.exit(1)));`;
  return node(['--input-type=module', '-e', program], settings, typed);
}

test('with every tool there, it says nothing and runs nothing', () => {
  packageManager('apt-get');
  expect(setUp()).toEqual({ status: 0, said: '', ran: [] });
});

test.each([
  ['apt-get', {}, ['apt-get update -qq', `${APT_INSTALL} default-jdk-headless poppler-utils`]],
  ['dnf', {}, ['dnf install -y java-devel poppler-utils']],
  ['brew', { platform: 'darwin', isRoot: false }, ['brew install temurin poppler']],
])('%s installs what is missing and no more, after saying so', (name, machine, commands) => {
  packageManager(name);
  sudo();
  remove('java', 'pdftotext');
  const { status, said, ran } = setUp({ machine });
  expect({ status, ran }).toEqual({ status: 0, ran: commands });
  for (const words of ['missing here: Java, pdftotext.', ...commands]) expect(said).toContain(words);
});

describe('with kcat missing and dnf there', () => {
  beforeEach(() => {
    packageManager('dnf');
    remove('kcat');
  });

  test.each(['\n', 'y\n', 'YES\n'])('at a terminal, the answer %j installs it', (typed) => {
    expect(setUp({ typed })).toEqual({
      status: 0,
      said: expect.stringContaining('Go ahead?'),
      ran: ['dnf install -y kcat'],
    });
  });

  test.each(['n\n', 'what?\n', ''])('at a terminal, the answer %j installs nothing', (typed) => {
    expect(setUp({ typed })).toEqual({ status: 1, said: expect.stringContaining('Nothing was installed.'), ran: [] });
  });

  test.each([
    ['true', 0],
    ['false', 1],
  ])('CI=%s decides whether a terminal is asked', (CI, status) => {
    expect(setUp({ settings: { CI }, typed: 'n\n' }).status).toBe(status);
  });

  test.each([
    ['y\n', 'sudo dnf install -y kcat'],
    [undefined, 'sudo -n dnf install -y kcat'],
  ])('a user who is not root, and types %j, gets %s', (typed, command) => {
    sudo();
    expect(setUp({ machine: { isRoot: false }, typed })).toMatchObject({
      status: 0,
      ran: [command, 'dnf install -y kcat'],
    });
  });

  test('a user with no sudo is given the command for root', () => {
    const said = expect.stringContaining('as root, and npm test again:\n  dnf install -y kcat\n');
    expect(setUp({ machine: { isRoot: false } })).toEqual({ status: 1, said, ran: [] });
  });

  test('a failed installation stops it', () => {
    logged('dnf', 'exit 1');
    expect(setUp()).toMatchObject({ status: 1, said: expect.stringContaining('This failed: dnf install -y kcat') });
  });

  test('a CHROMIUM that names no program stops it before anything is installed', () => {
    const said = `CHROMIUM must be the path of a program; found "${at('bin')}".\n`;
    expect(setUp({ settings: { CHROMIUM: at('bin') } })).toEqual({ status: 1, said, ran: [] });
  });
});

test('a tool that the package manager lacks is named, after the others are installed', () => {
  packageManager('brew');
  remove('kcat');
  script('bin/python3', 'exit 1');
  expect(setUp({ machine: { platform: 'darwin' } })).toEqual({
    status: 1,
    said: expect.stringMatching(/again:\n {2}openpyxl .*pip install openpyxl\)\n$/),
    ran: ['brew install kcat'],
  });
});

test.each([
  ['too old', 'echo jdk.compiler@11.0.2'],
  ['without a compiler', 'echo jdk.compiler not found; exit 1'],
])('a Java that is %s counts as missing, even with a good one behind it and a broker given', (_fault, body) => {
  script('later/java', 'echo jdk.compiler@21');
  script('bin/java', body);
  const said = expect.stringContaining('Java (a JDK, 17 or later, first on the PATH)');
  expect(setUp({ settings: { TEST_KAFKA_BROKERS: '127.0.0.1:9092' } })).toMatchObject({ status: 1, said });
});

test('openpyxl may be in a Python that another one hides', () => {
  script('bin/python3', 'exit 1');
  script('later/python3');
  expect(setUp().status).toBe(0);
});

test('CHROMIUM stands in for a browser on the PATH', () => {
  remove('chromium');
  expect(setUp({ settings: { CHROMIUM: at('removed/chromium') } }).status).toBe(0);
});

test('with no package manager that it knows, npm test names what to install and stops', () => {
  logged('npm', '');
  remove('mvn', 'bean-check');
  expect(node(['.scripts/test.mjs'])).toEqual({
    status: 1,
    said: expect.stringContaining('again:\n  Maven (the program mvn)\n  Beancount (the program bean-check)\n'),
    ran: [],
  });
});
