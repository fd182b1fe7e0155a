import { createReadStream } from 'node:fs';
import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import { describeRules, parseDigest, requireSignature, RULES_IN_FORCE, verifyBundle } from '#audit';
import type { Checking, Fault, Verdict } from '#audit';
import { Refusal } from '#contract';
import { textTable } from '#files';
import { sumAmounts } from '#money';
import { reasonOf } from '../failure.js';
import { readKeyFile } from '../key-files.js';
import { accountOption, countOption, example, textOrJsonOption, type TextOrJson } from '../options.js';
import { shownAmount } from '../reports.js';
import { progressBar } from '../runtime/progress.js';
import { counted } from '../text.js';

interface Flags {
  bundle?: string;
  digest?: string[];
  account?: string;
  publicKey?: string;
  strict?: boolean;
  threads?: number;
  format: TextOrJson;
}

async function* textOf(file: string): AsyncGenerator<string> {
  try {
    yield* createReadStream(file, 'utf8') as AsyncIterable<string>;
  } catch (error) {
    throw new Refusal([{ where: file, message: `cannot be read: ${reasonOf(error)}` }]);
  }
}

async function check({ bundle, account, threads }: Flags, checking: Omit<Checking, 'where'>): Promise<Verdict> {
  if (bundle !== undefined) return verifyBundle(textOf(bundle), { ...checking, where: bundle });
  // These are loaded on demand, because checking a bundle needs neither Nest nor the database driver.
  const { VerifyBooks } = await import('#billing');
  const { withBilling } = await import('../runtime/billing.js');
  return withBilling(({ queries }) =>
    queries.execute(new VerifyBooks({ accountId: account }, { ...checking, threads })),
  );
}

const describeFault = ({ accountId, table, sequence, reason }: Fault): string =>
  `account ${accountId}: ` +
  `${table}${sequence === 0 && table === 'ledger' ? '' : ' row'}${sequence === 0 ? '' : ` ${sequence}`} ${reason}`;

function asText({ accounts, events, entries, faults, differences }: Verdict, digests: number): string {
  const checked = `${counted(accounts, 'account')}, ${counted(events, 'log row')} and ${counted(entries, 'entry', 'entries')}`;
  const verified = faults.length === 0 ? `Verified ${checked}, against ${counted(digests, 'kept digest')}.\n` : '';
  if (differences.length === 0) return verified;
  const rows = differences.map((one) => [
    one.accountId,
    describeRules(one.billedUnder),
    String(one.entries),
    shownAmount(one.total),
  ]);
  const table = textTable(['account', 'billed under', 'entries', 'difference'], rows, {
    alignRight: ['entries', 'difference'],
  });
  const total = shownAmount(sumAmounts(differences.map((one) => one.total)));
  const today = `Today's rules, ${describeRules(RULES_IN_FORCE)},`;
  return `${verified}${today} bill ${counted(differences.length, 'account')} differently, by ${total} in all:\n${table}`;
}

async function run(flags: Flags): Promise<void> {
  const digests = await Promise.all(
    (flags.digest ?? []).map(async (file) => parseDigest(await text(textOf(file)), file)),
  );
  const publicKey = flags.publicKey === undefined ? undefined : readKeyFile('public', flags.publicKey);
  // The files are checked here first, so that the error names the one at fault.
  for (const [at, digest] of digests.entries())
    if (publicKey) requireSignature(digest, publicKey, flags.digest?.[at] ?? '');
  const progress = progressBar('Verifying accounts');
  const checking = { digests, publicKey, strict: flags.strict, onProgress: progress.update.bind(progress) };
  const verdict = await check(flags, checking).finally(() => {
    progress.stop();
  });
  if (flags.format === 'json') console.log(JSON.stringify(verdict, null, 2));
  else process.stdout.write(asText(verdict, digests.length));
  if (verdict.faults.length > 0) throw new Error(verdict.faults.map(describeFault).join('\n'));
}

export function define(command: Command): void {
  command
    .description('check the hash chains, and recompute the ledger from the events')
    .option('--bundle <file>', 'check this audit bundle, with no database')
    .option('--digest <file...>', 'digests kept from earlier closes')
    .option(
      '--public-key <file>',
      "the Ed25519 key that the kept digests, or else the bundle's own, must be signed with",
    )
    .option('--strict', 'count a difference under newer rules as a fault')
    .addOption(textOrJsonOption())
    .addOption(accountOption().conflicts('bundle'))
    .addOption(
      countOption(
        '--threads <count>',
        'how many check accounts; default: one for each core, in a large book',
      ).conflicts('bundle'),
    )
    .addHelpText('after', example('termledger verify --digest 2025-12.digest.json'))
    .action(run);
}
