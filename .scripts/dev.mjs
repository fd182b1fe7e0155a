// Serves the demo from the source. A saved change restarts the service, or reloads the console in the browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { installIfNeeded, root, unbundledCommand } from './workspace.mjs';

const HOST = '127.0.0.1';
// The ledger keeps whatever half-written code posts to it, so this is not the folder that `npm start` uses.
const DATA_DIR = process.env.TERMLEDGER_DATA_DIR || join(root, '.termledger/dev');
// Vite serves the two pages and their modules, and passes every other path to the service.
const SERVICE_PATHS = '^/(?!(index\\.html|docs(\\.html)?)?(\\?|$)|src/|node_modules/|@)';

/**
 * @param {import('node:http').Server} server
 * @param {number} port
 * @returns {Promise<URL>}
 */
async function listen(server, port) {
  await once(server.listen(port, HOST), 'listening');
  return new URL(`http://${HOST}:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}`);
}

/** @returns {Promise<URL>} */
async function freeAddress() {
  const server = createServer();
  return listen(server, 0).finally(() => server.close());
}

/**
 * @param {string[]} args The arguments of `node`.
 * @param {Record<string, string>} settings
 * @param {(line: string) => void} onLine Takes each line of the standard output.
 * @returns {() => Promise<unknown>} How to stop the process, and wait until it has ended.
 */
function startNode(args, settings, onLine) {
  const env = { ...process.env, ...settings };
  const child = spawn(process.execPath, args, { cwd: root, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  createInterface({ input: child.stdout }).on('line', onLine);
  return () => (child.kill(), ended);
}

/**
 * @param {import('node:http').Server} server
 * @param {URL} service
 * @returns {Promise<() => Promise<void>>} How to stop it.
 */
async function serveConsole(server, service) {
  const vite = await import('vite');
  const pages = await vite.createServer({
    configFile: join(root, '.config/vite.console.mjs'),
    appType: 'mpa',
    clearScreen: false,
    server: {
      middlewareMode: true,
      ws: { server },
      proxy: { [SERVICE_PATHS]: service.origin },
      // Vite would otherwise serve any file of the project, the data folder's included.
      fs: { allow: ['apps/console', 'libs', 'node_modules'].map((folder) => join(root, folder)) },
    },
  });
  server.on('request', pages.middlewares);
  return () => pages.close();
}

/**
 * Restarts the service after each compilation that has no errors. After one that has, the old service keeps running.
 * @param {URL} service Where the service listens.
 * @param {URL} front Where the user reaches it, which replaces its own address in what it prints.
 * @returns {() => Promise<void>} How to stop the compiler and the service.
 */
function watchService(service, front) {
  const settings = { HOST, PORT: service.port, TERMLEDGER_DATA_DIR: DATA_DIR };
  /** @type {(() => Promise<unknown>) | undefined} */
  let stopService;
  let restarts = Promise.resolve();

  /** @returns {Promise<void>} */
  async function restart() {
    await stopService?.();
    stopService = startNode([unbundledCommand, 'demo'], settings, (line) => {
      console.log(line.replaceAll(service.origin, front.origin));
    });
  }

  // The service warns when the folder of the built console is missing, although Vite stands in for it here.
  mkdirSync(join(root, 'dist/console'), { recursive: true });
  const tsc = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.base.json', '--watch', '--preserveWatchOutput'];
  const stopCompiler = startNode(tsc, {}, (line) => {
    if (line) console.log(line);
    if (line.includes('Found 0 errors')) restarts = restarts.then(restart);
  });
  return async () => {
    await stopCompiler();
    await restarts;
    await stopService?.();
  };
}

installIfNeeded();
const port = process.env.PORT || '3000';
const server = createServer();
const front = await listen(server, Number(port)).catch((error) => {
  console.error(`error: cannot listen on PORT ${port}: ${error.message}`);
  process.exit(1);
});
const service = await freeAddress();
const stopConsole = await serveConsole(server, service);
const stopWatching = watchService(service, front);

await new Promise((resolve) => ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.on(signal, resolve)));
await Promise.all([stopWatching(), stopConsole()]);
process.exit();
