import type { Command } from 'commander';
import { readSettings } from '#settings';
import { demoKey } from '../demo/key.js';
import { loadExamples } from '../demo/load-examples.js';
import { printSampleBill } from '../demo/sample-bill.js';
import { example } from '../options.js';
import { createLogger } from '../runtime/logger.js';
import { runService } from '../runtime/service.js';
import { counted } from '../wording.js';
import { serve } from './serve.js';

const SAMPLE_ACCOUNT = 'demo-ds1-tvp';

async function run(): Promise<void> {
  const settings = readSettings(process.env);
  // The log cannot be emptied, so demo accounts never go into a database of the user's own.
  if (settings.DATABASE_URL !== undefined) return serve({ role: 'all' });
  await runService({ settings, role: 'all', logger: createLogger(settings, 'warn') }, async (url, buses) => {
    const { accounts, accepted } = await loadExamples(buses);
    if (accepted > 0) console.log(`Loaded ${counted(accepted, 'example event')} and closed their books.`);
    console.log(`Demo accounts: ${accounts.join(', ')}\n`);
    const account = accounts.find((id) => id === SAMPLE_ACCOUNT) ?? accounts[0];
    if (account !== undefined) await printSampleBill(buses.queries, account);
    const isOwnKey = settings.TERMLEDGER_ADMIN_KEY !== undefined;
    const key = isOwnKey ? '$TERMLEDGER_ADMIN_KEY' : await demoKey(buses, settings.TERMLEDGER_DATA_DIR);
    console.log(`\nKey: ${key}`);
    console.log(`Try: curl -H "Authorization: Bearer ${key}" "${url}/v1/ledger?limit=3"`);
    console.log(`Console: ${url}/${isOwnKey ? '' : `#/?key=${key}`}`);
    console.log(`Listening on ${url} (Ctrl-C stops it)`);
  });
}

export function define(command: Command): void {
  command
    .description('serve, with the example accounts loaded into the embedded database')
    .addHelpText('after', example('PORT=8080 termledger demo'))
    .action(run);
}
