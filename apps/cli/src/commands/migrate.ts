import type { Command } from 'commander';
import { readSettings } from '#settings';
import { example } from '../options.js';
import { openDatabase } from '../runtime/database.js';

async function run(): Promise<void> {
  const database = await openDatabase(readSettings(process.env));
  await database.release();
  for (const name of database.migrated) console.log(`Applied ${name}`);
  console.log('The database is up to date.');
}

export function define(command: Command): void {
  command
    .description("bring the database's tables up to date")
    .addHelpText('after', example('DATABASE_URL=postgres://owner@localhost/billing termledger migrate'))
    .action(run);
}
