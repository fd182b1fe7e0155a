import { writeFile } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { signed } from '#audit';
import { GetDigest } from '#billing';
import { readKeyFile } from '../key-files.js';
import { accountOption, example } from '../options.js';
import { withBilling } from '../runtime/billing.js';

async function run({ account, sign, out }: { account?: string; sign?: string; out?: string }): Promise<void> {
  const key = sign === undefined ? undefined : readKeyFile('private', sign);
  const digest = signed(
    await withBilling(({ queries }) => queries.execute(new GetDigest({ accountId: account }))),
    key,
  );
  if (out !== undefined) await writeFile(out, `${JSON.stringify(digest)}\n`);
  console.log(out === undefined ? JSON.stringify(digest) : `Digest: ${digest.hash}`);
}

export function define(command: Command): void {
  command
    .description('write a digest of the books as they stand, closing nothing')
    .addOption(accountOption())
    .option('--sign <file>', 'sign it with this Ed25519 private key (default: TERMLEDGER_SIGNING_KEY_FILE, if set)')
    .option('--out <file>', 'write it to this file, and not to standard output')
    .addOption(new Option('--format <format>', 'how to write it').choices(['json']).default('json'))
    .addHelpText('after', example('termledger digest --sign digest-key.pem --out today.digest.json'))
    .action(run);
}
