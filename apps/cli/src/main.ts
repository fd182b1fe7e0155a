#!/usr/bin/env node
import { Command } from 'commander';
import { reportFailure, watchOutput } from './failure.js';
import { VERSION } from './package.js';

// Loaded on demand, so that `bill` pays for neither Nest nor the database driver.
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  bill: () => import('./commands/bill.js'),
  serve: () => import('./commands/serve.js'),
  demo: () => import('./commands/demo.js'),
  import: () => import('./commands/import.js'),
  close: () => import('./commands/close.js'),
  export: () => import('./commands/export.js'),
  statement: () => import('./commands/statement.js'),
  totals: () => import('./commands/totals.js'),
  'work-list': () => import('./commands/work-list.js'),
  quote: () => import('./commands/quote.js'),
  forecast: () => import('./commands/forecast.js'),
  explain: () => import('./commands/explain.js'),
  replay: () => import('./commands/replay.js'),
  verify: () => import('./commands/verify.js'),
  keys: () => import('./commands/keys.js'),
  'dead-letters': () => import('./commands/dead-letters.js'),
  rebuild: () => import('./commands/rebuild.js'),
  migrate: () => import('./commands/migrate.js'),
};

async function run(args: string[]): Promise<void> {
  const program = new Command('termledger')
    .description('Event-sourced billing for telecom term and volume plans.')
    .version(VERSION)
    .addHelpText('after', '\nExample:\n  termledger bill examples/ds1-tvp.ndjson --through 2024-01-31')
    .exitOverride();
  const all = Object.entries(COMMANDS);
  const named = all.filter(([name]) => name === args[0]);
  for (const [name, load] of named.length > 0 ? named : all) (await load()).define(program.command(name));
  await program.parseAsync(args, { from: 'user' });
}

watchOutput();
try {
  await run(process.argv.slice(2));
} catch (error) {
  process.exitCode = reportFailure(error);
}
