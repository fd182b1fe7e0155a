import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { installMissingTools, thisMachine } from './install-tools.mjs';
import { installIfNeeded, npm, root } from './workspace.mjs';

/**
 * @param {string} script
 * @param {string[]} args
 * @returns {Promise<boolean>} Whether it passed.
 */
async function passes(script, ...args) {
  const options = { cwd: root, shell: process.platform === 'win32' };
  const [status] = await once(spawn('npm', ['run', script, '--', ...args], { ...options, stdio: 'inherit' }), 'close');
  if (status !== 0) console.error(`npm run ${script} failed`);
  return status === 0;
}

/** @returns {Promise<boolean>} */
async function checksPass() {
  const results = [];
  for (const check of ['check:types', 'check:format', 'check:lint', 'check:imports']) results.push(await passes(check));
  return results.every(Boolean);
}

await installMissingTools(thisMachine()).catch((error) => {
  console.error(`${error.message}\nnpm run test:unit needs none of these tools.`);
  process.exit(1);
});
installIfNeeded();
npm('run', 'build');
// Side by side, since the tests spend much of their time waiting for servers.
const results = await Promise.all([checksPass(), passes('jest', ...process.argv.slice(2))]);
process.exitCode = results.every(Boolean) ? 0 : 1;
