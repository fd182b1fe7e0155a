#!/usr/bin/env node
import { Command } from 'commander';
import { reportFailure, watchOutput } from './failure.js';
import { showRequiredOptions } from './help.js';
import { guardOptions } from './option-guard.js';
import { VERSION } from './package.js';

// Commands are loaded on demand, so that `bill` loads neither Nest nor the database driver.
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  bill: () => import('./commands/bill.js'),
  serve: () => import('./commands/serve.js'),
  demo: () => import('./commands/demo.js'),
  import: () => import('./commands/import.js'),
  inventory: () => import('./commands/inventory.js'),
  fate: () => import('./commands/fate.js'),
  holds: () => import('./commands/holds.js'),
  close: () => import('./commands/close.js'),
  export: () => import('./commands/export.js'),
  statement: () => import('./commands/statement.js'),
  invoice: () => import('./commands/invoice.js'),
  totals: () => import('./commands/totals.js'),
  journal: () => import('./commands/journal.js'),
  letter: () => import('./commands/letter.js'),
  reconcile: () => import('./commands/reconcile.js'),
  'work-list': () => import('./commands/work-list.js'),
  find: () => import('./commands/find.js'),
  rates: () => import('./commands/rates.js'),
  findings: () => import('./commands/findings.js'),
  quote: () => import('./commands/quote.js'),
  forecast: () => import('./commands/forecast.js'),
  readings: () => import('./commands/readings.js'),
  explain: () => import('./commands/explain.js'),
  replay: () => import('./commands/replay.js'),
  digest: () => import('./commands/digest.js'),
  verify: () => import('./commands/verify.js'),
  keys: () => import('./commands/keys.js'),
  'dead-letters': () => import('./commands/dead-letters.js'),
  incidents: () => import('./commands/incidents.js'),
  republish: () => import('./commands/republish.js'),
  rebuild: () => import('./commands/rebuild.js'),
  migrate: () => import('./commands/migrate.js'),
};

async function run(args: string[]): Promise<void> {
  const program = new Command('termledger')
    .description('Event-sourced billing for telecom term and volume plans.')
    .version(VERSION)
    .configureHelp(showRequiredOptions)
    .addHelpText('after', '\nExample:\n  termledger bill examples/ds1-tvp.ndjson --through 2024-01-31')
    .exitOverride();
  const all = Object.entries(COMMANDS);
  const named = all.filter(([name]) => name === args[0]);
  for (const [name, load] of named.length > 0 ? named : all) (await load()).define(program.command(name));
  guardOptions(program, args);
  await program.parseAsync(args, { from: 'user' });
}

watchOutput();
try {
  await run(process.argv.slice(2));
} catch (error) {
  process.exitCode = reportFailure(error);
}
