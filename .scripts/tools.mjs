// The programs that the tests run, and how to find them. This runs before `npm install`, so it uses only Node itself.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

const OLDEST_JAVA = 17;
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', MAC_CHROME];

/**
 * @typedef {object} Tool
 * @property {string[]} programs Any one of these will do.
 * @property {string} [apt] The tool's package in each package manager that has one.
 * @property {string} [dnf]
 * @property {string} [brew]
 * @property {string} [note] What to tell someone who installs the tool by hand.
 * @property {string} [variable] An environment variable that gives the program's path, in place of the search.
 * @property {(path: string) => boolean} [accepts] Whether a program of the right name is fit for the tests.
 */

/**
 * Java and Maven are needed even with Docker or TEST_KAFKA_BROKERS, because some tests start brokers from the jars.
 * @type {Record<string, Tool>}
 */
// prettier-ignore
export const TOOLS = {
  Java:      { programs: ['java'],       apt: 'default-jdk-headless', dnf: 'java-devel',       brew: 'temurin',
               accepts: isRecentJdk, note: `a JDK, ${OLDEST_JAVA} or later, first on the PATH` },
  Maven:     { programs: ['mvn'],        apt: 'maven',                dnf: 'maven',            brew: 'maven' },
  kcat:      { programs: ['kcat'],       apt: 'kcat',                 dnf: 'kcat',             brew: 'kcat' },
  OpenSSL:   { programs: ['openssl'],    apt: 'openssl',              dnf: 'openssl',          brew: 'openssl' },
  Git:       { programs: ['git'],        apt: 'git',                  dnf: 'git',              brew: 'git' },
  Chromium:  { programs: BROWSERS,       apt: 'chromium',             dnf: 'chromium',         brew: 'google-chrome',
               variable: 'CHROMIUM', note: 'or Chrome; CHROMIUM can give its path' },
  hledger:   { programs: ['hledger'],    apt: 'hledger',              dnf: 'hledger',          brew: 'hledger' },
  Beancount: { programs: ['bean-check'], apt: 'beancount',            dnf: 'beancount',        brew: 'beancount' },
  pdftotext: { programs: ['pdftotext'],  apt: 'poppler-utils',        dnf: 'poppler-utils',    brew: 'poppler' },
  openpyxl:  { programs: ['python3'],    apt: 'python3-openpyxl',     dnf: 'python3-openpyxl',
               accepts: hasOpenpyxl, note: 'for any python3 on the PATH: pip install openpyxl' },
};

/**
 * The tests run `java` by name, so only the first on the PATH counts. They run a source file, which takes the compiler.
 * @param {string} path
 * @returns {boolean}
 */
function isRecentJdk(path) {
  if (path !== onPath('java')[0]) return false;
  const { stdout } = spawnSync(path, ['--describe-module', 'jdk.compiler'], { encoding: 'utf8' });
  return Number(/^jdk\.compiler@(\d+)/m.exec(stdout)?.[1]) >= OLDEST_JAVA;
}

/**
 * Each Python on the PATH is tried, because pyenv or a virtual environment often hides the system's own.
 * @param {string} path
 * @returns {boolean}
 */
function hasOpenpyxl(path) {
  return spawnSync(path, ['-c', 'import openpyxl']).status === 0;
}

/**
 * @param {string} path
 * @returns {boolean}
 */
function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * @param {string} program A name, or an absolute path.
 * @returns {string[]} Every program of that name, in the order of the PATH.
 */
export function onPath(program) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => resolve(folder, program)).filter(isProgram);
}

/**
 * @param {string} name A key of TOOLS.
 * @returns {string | undefined} The path of the tool's program. Throws if the tool's variable names no program.
 */
export function findTool(name) {
  const { programs, variable, accepts = () => true } = TOOLS[name];
  const chosen = variable && process.env[variable];
  if (!chosen) return programs.flatMap(onPath).find(accepts);
  if (!isProgram(chosen)) throw new Error(`${variable} must be the path of a program; found "${chosen}".`);
  return chosen;
}

/**
 * Finding a tool can mean running it, which takes as long as the test's own call.
 * @type {Map<string, string>}
 */
const foundTools = new Map();

/**
 * For a test that runs a tool.
 * @param {string} name A key of TOOLS.
 * @returns {string} The path of the tool's program.
 */
export function toolPath(name) {
  const path = foundTools.get(name) ?? findTool(name);
  if (!path) throw new Error(`This test needs ${name}. \`npm test\` installs it.`);
  foundTools.set(name, path);
  return path;
}
