import { createReadStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import { parseDigest, verifyBundle, type Checking, type Verdict } from '#audit';
import { Refusal } from '#contract';
import { reasonOf } from '../failure.js';
import { accountOption, example } from '../options.js';
import { progressBar } from '../runtime/progress.js';
import { counted } from '../wording.js';

interface Flags {
  bundle?: string;
  digest?: string[];
  account?: string;
}

async function* textOf(file: string): AsyncGenerator<string> {
  try {
    yield* createReadStream(file, 'utf8') as AsyncIterable<string>;
  } catch (error) {
    throw new Refusal([{ where: file, message: `cannot be read: ${reasonOf(error)}` }]);
  }
}

async function check({ bundle, account }: Flags, checking: Omit<Checking, 'where'>): Promise<Verdict> {
  if (bundle !== undefined) return verifyBundle(textOf(bundle), { ...checking, where: bundle });
  // Loaded only here: a bundle needs neither Nest nor the database driver.
  const { VerifyBooks } = await import('#billing');
  const { withBilling } = await import('../runtime/billing.js');
  return withBilling(({ queries }) => queries.execute(new VerifyBooks({ accountId: account }, checking)));
}

async function run(flags: Flags): Promise<void> {
  const digests = await Promise.all(
    (flags.digest ?? []).map(async (file) => parseDigest(await text(textOf(file)), file)),
  );
  const progress = progressBar('Verifying accounts');
  const { accounts, events, entries, faults } = await check(flags, {
    digests,
    onProgress: progress.update.bind(progress),
  }).finally(() => {
    progress.stop();
  });
  if (faults.length > 0)
    throw new Error(
      faults.map((bad) => `account ${bad.accountId}: ${bad.table} row ${bad.sequence} ${bad.reason}`).join('\n'),
    );
  const rows = `${counted(events, 'log row')} and ${counted(entries, 'entry', 'entries')}`;
  console.log(`Verified ${counted(accounts, 'account')}, ${rows}, against ${counted(digests.length, 'kept digest')}.`);
}

export function define(command: Command): void {
  command
    .description('check the hash chains, and recompute the ledger from the events')
    .option('--bundle <file>', 'check this audit bundle, with no database')
    .option('--digest <file...>', 'digests kept from earlier closes')
    .addOption(accountOption().conflicts('bundle'))
    .addHelpText('after', example('termledger verify --digest 2025-12.digest.json'))
    .action(run);
}
