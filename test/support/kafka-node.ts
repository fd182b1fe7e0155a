// This file runs one Kafka server from its jars, as a child process.
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { kafkaJavaArguments } from './kafka-jars.js';

export const START_TIMEOUT_MS = 120_000;

export interface KafkaNode {
  /** Resolves once the server accepts requests. */
  start(): Promise<void>;
  /** Resolves once the process has ended. Its data stays. */
  halt(signal: 'SIGTERM' | 'SIGKILL'): Promise<void>;
  /** The server keeps its connections open, and answers nothing until `thaw`. */
  freeze(): void;
  thaw(): void;
  /** Kills the server and deletes its data. */
  remove(): Promise<void>;
}

export const newClusterId = () => randomBytes(16).toString('base64url');

function launch(java: string[], configFile: string) {
  const child = spawn('java', [...java, 'kafka.Kafka', configFile], { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  void exited.finally(() => process.off('exit', kill));
  const giveUp = setTimeout(kill, START_TIMEOUT_MS);
  let log = '';
  const serving = new Promise<void>((resolve, reject) => {
    child.stderr.on('data', (chunk) => {
      log += chunk;
      if (log.includes('Kafka Server started')) resolve();
      log = log.slice(-4_000);
    });
    exited.then(() => reject(new Error(`The Kafka broker did not start:\n${log}`)), reject);
  }).finally(() => clearTimeout(giveUp));
  return { child, exited, serving };
}

/** Prepares a server's storage, and does not start it. `formatArguments` go to the storage tool. */
export async function formatNode(
  settings: Record<string, string | number>,
  { clusterId = newClusterId(), formatArguments = [] as string[], javaOptions = [] as string[] } = {},
): Promise<KafkaNode> {
  const java = [...(await kafkaJavaArguments()), ...javaOptions];
  const folder = await mkdtemp(join(tmpdir(), 'termledger-kafka-'));
  const configFile = join(folder, 'server.properties');
  const config = Object.entries({ 'log.dirs': join(folder, 'data'), ...settings });
  await writeFile(configFile, config.map((pair) => pair.join('=')).join('\n'));
  const format = ['format', `--cluster-id=${clusterId}`, `--config=${configFile}`];
  await promisify(execFile)('java', [...java, 'kafka.tools.StorageTool', ...format, ...formatArguments]);

  let running: { child: ChildProcess; exited: Promise<unknown> } | undefined;
  let isRemoved = false;
  const thaw = () => void running?.child.kill('SIGCONT');
  async function halt(signal: NodeJS.Signals) {
    running?.child.kill(signal);
    thaw();
    await running?.exited;
  }
  return {
    async start() {
      if (isRemoved) throw new Error('This Kafka server has been removed.');
      await (running = launch(java, configFile)).serving;
    },
    halt,
    freeze: () => void running?.child.kill('SIGSTOP'),
    thaw,
    async remove() {
      isRemoved = true;
      await halt('SIGKILL');
      await rm(folder, { recursive: true, force: true });
    },
  };
}
