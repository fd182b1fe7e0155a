// Installs the missing programs of tools.mjs with the system's package manager.
import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { findTool, onPath, TOOLS } from './tools.mjs';

/**
 * @typedef {object} PackageManager
 * @property {'apt' | 'dnf' | 'brew'} column Its column in TOOLS.
 * @property {string} program
 * @property {NodeJS.Platform} platform
 * @property {boolean} needsRoot
 * @property {(packages: string) => string[]} commands
 */

/** @type {PackageManager[]} */
const PACKAGE_MANAGERS = [
  {
    column: 'apt',
    program: 'apt-get',
    platform: 'linux',
    needsRoot: true,
    commands: (packages) => [
      'apt-get update -qq',
      `env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends ${packages}`,
    ],
  },
  {
    column: 'dnf',
    program: 'dnf',
    platform: 'linux',
    needsRoot: true,
    commands: (packages) => [`dnf install -y ${packages}`],
  },
  {
    column: 'brew',
    program: 'brew',
    // Homebrew's Java and browser are macOS applications.
    platform: 'darwin',
    needsRoot: false,
    commands: (packages) => [`brew install ${packages}`],
  },
];

/**
 * @typedef {object} Machine
 * @property {NodeJS.Platform} platform
 * @property {boolean} isRoot
 * @property {boolean} canAsk Whether someone is there to answer a question.
 */

/** @returns {Machine} */
export function thisMachine() {
  const inCi = !['', '0', 'false'].includes(process.env.CI ?? '');
  return { platform: process.platform, isRoot: process.getuid?.() === 0, canAsk: !inCi && process.stdin.isTTY };
}

/** @returns {string[]} */
const missingTools = () => Object.keys(TOOLS).filter((name) => !findTool(name));

/**
 * @param {string[]} lines
 * @returns {string}
 */
const indented = (lines) => lines.map((line) => `  ${line}`).join('\n');

/**
 * @param {string[]} names
 * @returns {Error}
 */
function installByHand(names) {
  const lines = names.map((name) => `${name} (${TOOLS[name].note ?? `the program ${TOOLS[name].programs[0]}`})`);
  return new Error(`Install these, and run npm test again:\n${indented(lines)}`);
}

/**
 * @param {string} question
 * @returns {Promise<boolean>} Enter alone is a yes, and the end of the input is a no.
 */
async function confirms(question) {
  process.stderr.write(`${question} [Y/n] `);
  const lines = createInterface({ input: process.stdin });
  const { value, done } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return !done && /^(y|yes)?$/i.test(value.trim());
}

/**
 * @param {string} command Words that hold no spaces or quotes.
 * @returns {void}
 */
function run(command) {
  const [program, ...args] = command.split(' ');
  if (spawnSync(program, args, { stdio: 'inherit' }).status !== 0) throw new Error(`This failed: ${command}`);
}

/**
 * Returns once every tool is there. Otherwise it throws an error that tells the user what to do.
 * @param {Machine} machine
 * @returns {Promise<void>}
 */
export async function installMissingTools({ platform, isRoot, canAsk }) {
  const missing = missingTools();
  if (missing.length === 0) return;
  console.error(`The tests need tools that are missing here: ${missing.join(', ')}.`);

  const manager = PACKAGE_MANAGERS.find((known) => known.platform === platform && onPath(known.program).length > 0);
  const packages = missing.flatMap((name) => (manager && TOOLS[name][manager.column]) ?? []);
  if (!manager || packages.length === 0) throw installByHand(missing);

  let commands = manager.commands(packages.join(' '));
  if (manager.needsRoot && !isRoot) {
    if (onPath('sudo').length === 0) throw new Error(`Run this as root, and npm test again:\n${indented(commands)}`);
    // With -n, sudo fails where it would wait for a password that nobody is there to type.
    commands = commands.map((command) => `${canAsk ? 'sudo' : 'sudo -n'} ${command}`);
  }
  console.error(`About to run:\n${indented(commands)}`);
  if (canAsk && !(await confirms('Go ahead?'))) throw new Error('Nothing was installed.');
  commands.forEach(run);

  // A package manager may lack a tool, or have only a Java that is too old.
  const stillMissing = missingTools();
  if (stillMissing.length > 0) throw installByHand(stillMissing);
}
