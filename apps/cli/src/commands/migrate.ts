import type { Command } from 'commander';
import { readSettings } from '#settings';
import { example } from '../options.js';
import { openDatabase } from '../runtime/database.js';

async function run({ grant }: { grant?: string }): Promise<void> {
  const database = await openDatabase(readSettings(process.env), grant);
  await database.release();
  for (const name of database.migrated) console.log(`Applied ${name}`);
  if (grant !== undefined) console.log(`Granted ${grant} what the service needs.`);
  console.log('The database is up to date.');
}

export function define(command: Command): void {
  command
    .description("bring the database's tables up to date")
    .option('--grant <role>', 'let this database role run the service, but not change the log or the ledger')
    .addHelpText('after', example('DATABASE_URL=postgres://owner@localhost/billing termledger migrate --grant service'))
    .action(run);
}
