// Usage: npm run bench -- --size full --only close bill
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { queryOnce } from '../support/database.js';
import { startPostgres } from '../support/postgres.js';
import { wholeNumber } from '../support/whole-number.js';
import { benchBackdating } from './backdating.js';
import { benchBill } from './bill.js';
import { benchClose } from './close.js';
import { benchGrowth, benchPublications } from './growth.js';
import { benchFindings } from './findings.js';
import { benchHistory } from './history.js';
import { benchIdle } from './idle.js';
import { benchIntake } from './kafka.js';
import { benchLeaving } from './leaving.js';
import { benchPublishing } from './publishing.js';
import { benchLatency } from './latency.js';
import { benchReconcile } from './reconcile.js';
import { SIZES } from './setting.js';
import { benchTrial } from './trial.js';
import { benchWorkers } from './workers.js';

const PARTS = {
  bill: benchBill,
  publications: benchPublications,
  growth: benchGrowth,
  leaving: benchLeaving,
  close: benchClose,
  latency: benchLatency,
  findings: benchFindings,
  idle: benchIdle,
  workers: benchWorkers,
  history: benchHistory,
  backdating: benchBackdating,
  kafka: benchIntake(1),
  'kafka-two': benchIntake(2),
  publishing: benchPublishing,
  trial: benchTrial,
  reconcile: benchReconcile,
};

const { size, only, seed } = new Command('npm run bench --')
  .description('measure the product against its baselines, and check its results')
  .addOption(new Option('--size <size>', 'of the books').choices(Object.keys(SIZES)).default('small'))
  .addOption(new Option('--only <part...>', 'what to run').choices(Object.keys(PARTS)).default(Object.keys(PARTS)))
  .option('--seed <number>', 'decides the books', wholeNumber, 1)
  .parse()
  .opts();

const began = Date.now();
const postgres = await startPostgres();
const folder = await mkdtemp(join(tmpdir(), 'termledger-bench-'));
try {
  const [{ settings }] = await queryOnce(
    postgres.url,
    `SELECT string_agg(name || ' ' || current_setting(name), ', ') AS settings
     FROM unnest('{server_version, fsync, synchronous_commit, shared_buffers, max_wal_size}'::text[]) name`,
  );
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, ${memory}, Node ${process.versions.node}`);
  console.log(`PostgreSQL: ${settings}\nSize ${size}, seed ${seed}; medians of three rounds\n`);
  for (const part of only) await PARTS[part]({ server: postgres.url, folder, seed, size: SIZES[size] });
  console.log(`\nEvery result was right. ${Math.round((Date.now() - began) / 1000)} seconds.`);
} finally {
  await Promise.all([postgres.stop(), rm(folder, { recursive: true })]);
}
