// Drives the built product from outside, as a user would. Run `npm run build` first.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freshDatabase, queryOnce } from './database.js';

type Environment = Record<string, string | undefined>;

export const ADMIN_KEY = 'key-for-tests';
export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The file that a package installs as `termledger`. */
const commandIn = (folder: string): string =>
  join(folder, JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).bin.termledger);
export const COMMAND = commandIn(ROOT);

/** The environment for the product, without any of its settings that the developer's own shell may have. */
export function environmentWith(settings: Environment): Environment {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(TERMLEDGER_|KAFKA_|DATABASE_URL|HOST$|PORT$)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ...settings };
}

export const spawnCommand = (args: string[], settings: Environment = {}, cwd = ROOT) =>
  watch(spawn(process.execPath, [commandIn(cwd), ...args], { cwd, env: environmentWith(settings) }));

/** Gathers what a process prints. */
export function watch(child: ChildProcessWithoutNullStreams) {
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([status]) => ({ status: status as number | null, ...output }));
  return { child, output, ended };
}

export function runCommand(args: string[], settings: Environment = {}, input: string | Buffer = '') {
  const { child, ended } = spawnCommand(args, settings);
  child.stdin.on('error', () => undefined).end(input);
  return ended;
}

export const toNdjson = (values: unknown[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
export const fromNdjson = (text: string | Buffer): any[] =>
  String(text)
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export type RunningService = Awaited<ReturnType<typeof startService>>;

/** Starts `termledger serve` on a free port, and on a fresh database unless the settings name one or a data folder. */
export async function startService(overrides: Environment = {}, args = ['serve'], cwd = ROOT) {
  const needsDatabase = !overrides.DATABASE_URL && !overrides.TERMLEDGER_DATA_DIR;
  const settings: Environment = { PORT: '0', TERMLEDGER_ADMIN_KEY: ADMIN_KEY, ...overrides };
  if (needsDatabase) settings.DATABASE_URL = await freshDatabase();
  const { child, output, ended } = spawnCommand(args, settings, cwd);
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', () => {
      const address = /Listening on (\S+)/.exec(output.stdout)?.[1];
      if (address) resolve(address);
    });
    ended.then(({ stderr }) => reject(new Error(`The service did not start:\n${stderr}`)), reject);
  });

  /** Sends a GET, or a POST if there is a body. Text and bytes go as they are, and anything else as JSON. */
  async function request(path: string, body?: unknown, headers: Record<string, string> = {}) {
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const response = await fetch(url + path, {
      method: body === undefined ? 'GET' : 'POST',
      headers: { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json', ...headers },
      body: isRaw ? (body as string) : JSON.stringify(body),
    });
    return { status: response.status, headers: response.headers, body: (await response.json()) as any };
  }

  return {
    url,
    pid: child.pid!,
    settings,
    output,
    ended,
    request,
    /** The first 10,000 entries of an account. */
    ledger: async (accountId: string): Promise<any[]> =>
      (await request(`/v1/ledger?limit=10000&accountId=${encodeURIComponent(accountId)}`)).body.entries,
    /** Runs a command with the service's settings. */
    run: (command: string[], input?: string) => runCommand(command, settings, input),
    stop: (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), ended),
  };
}

/** Cuts one test database off while `work` runs. The shared server's other databases are not touched. */
export async function whileDatabaseIsDown(databaseUrl: string, work: () => Promise<void>) {
  const name = new URL(databaseUrl).pathname.slice(1);
  const run = (sql: string) => queryOnce(process.env.TEST_DATABASE_URL!, sql);
  await run(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  try {
    await run(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${name}'`);
    await work();
  } finally {
    await run(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  }
}
