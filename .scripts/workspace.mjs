// Runs before anything is installed, so it uses only Node itself.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const command = join(root, 'dist/apps/cli/bundle/main.js');
/** The same program as the compiler leaves it, which starts more slowly. */
export const unbundledCommand = join(root, 'dist/apps/cli/src/main.js');
export const buildStamp = join(root, 'dist/.built');

/**
 * Runs npm, and exits if it fails.
 * @param {string[]} args
 * @returns {void}
 */
export function npm(...args) {
  const { status, error } = spawnSync('npm', args, {
    cwd: root,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * @param {string} lockFile
 * @returns {Record<string, { version?: string, optional?: boolean, devOptional?: boolean }>}
 */
function lockedPackages(lockFile) {
  const path = join(root, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** @returns {void} */
export function installIfNeeded() {
  const installed = lockedPackages('node_modules/.package-lock.json');
  const complete = Object.entries(lockedPackages('package-lock.json')).every(([path, wanted]) =>
    path in installed ? installed[path].version === wanted.version : !path || wanted.optional || wanted.devOptional,
  );
  if (complete) return;
  console.error('Installing dependencies');
  npm('install', '--no-save', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error');
}

/**
 * @param {string} path
 * @returns {number} When it, or anything under it, last changed.
 */
function lastChangeMs(path) {
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((name) => lastChangeMs(join(path, name))));
}

/** @returns {void} */
export function buildIfNeeded() {
  const builtMs = existsSync(command) && existsSync(buildStamp) ? lastChangeMs(buildStamp) : 0;
  const inputs = ['apps', 'libs', '.config', 'tsconfig.base.json', 'package-lock.json'];
  if (inputs.every((input) => lastChangeMs(join(root, input)) < builtMs)) return;
  console.error('Building');
  npm('run', '--silent', 'build');
}
