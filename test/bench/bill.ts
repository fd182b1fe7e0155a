// This benchmark compares a whole `termledger bill` process with writing out entries that are already in memory.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, ROOT, toNdjson } from '../support/termledger.js';
import { accountsOf, endOf, ordersOf } from './accounts.js';
import { billOf } from './book.js';
import { count, inRounds, median, report, reportRatio, secondsOf } from './measure.js';
import type { Setting } from './setting.js';

const MONTHS = 36;
const ENTRIES_PER_WRITE = 100;

async function timeWriting(path: string, write: (file: number) => void): Promise<number> {
  const file = openSync(path, 'w');
  return secondsOf(() => write(file)).finally(() => closeSync(file));
}

const node = (args: string[]) => (file: number) =>
  assert.equal(spawnSync(process.execPath, args, { cwd: ROOT, stdio: ['ignore', file, 'inherit'] }).status, 0);

const billing = (input: string, through: string) =>
  node([COMMAND, 'bill', input, '--through', through, '--format', 'ndjson']);

export async function benchBill({ folder, seed, size }: Setting) {
  const [input, billed, written] = ['events', 'billed', 'written'].map((name) => join(folder, `${name}.ndjson`));
  const events = [...accountsOf(seed, size.billedCircuits)].flatMap((account) => ordersOf(account, MONTHS).flat());
  writeFileSync(input, toNdjson(events));
  const entries = [...billOf(events, MONTHS)];
  const stringify = (file: number) => {
    for (let at = 0; at < entries.length; at += ENTRIES_PER_WRITE)
      writeSync(file, toNdjson(entries.slice(at, at + ENTRIES_PER_WRITE)));
  };
  const pairs = await inRounds(async () => [
    await timeWriting(written, stringify),
    await timeWriting(billed, billing(input, endOf(MONTHS))),
  ]);
  assert(readFileSync(billed).equals(readFileSync(written)), 'bill and the baseline wrote different bytes');
  reportRatio('bill to NDJSON: speed', pairs, ['stringify', 'bill'], `${count(entries.length)} entries`);

  const starts = await inRounds(() => timeWriting(billed, billing('examples/ds1-tvp.ndjson', '2023-01-31')));
  const bare = await inRounds(() => timeWriting(billed, node(['--eval', '0'])));
  report('Start-up of bill', `${count(median(starts) * 1000)} ms`, `Node alone ${count(median(bare) * 1000)} ms`);
}
