import type { Command } from 'commander';
import { Clock } from '#billing';
import { readSettings } from '#settings';
import { demoKey } from '../demo/key.js';
import { loadCarrier } from '../demo/load-carrier.js';
import { loadExamples } from '../demo/load-examples.js';
import { printSampleBill } from '../demo/sample-bill.js';
import { example } from '../options.js';
import { createLogger } from '../runtime/logger.js';
import { runService } from '../runtime/service.js';
import { counted } from '../text.js';
import { serve } from './serve.js';

const SAMPLE_ACCOUNTS = ['demo-ds1-tvp', 'tidewell'];

async function run({ examples = false }: { examples?: boolean }): Promise<void> {
  const settings = readSettings(process.env);
  // Events can never be removed from the log, so the demo's accounts are not loaded into the user's own database.
  if (settings.DATABASE_URL !== undefined) return serve({ role: 'all' });
  await runService({ settings, role: 'all', logger: createLogger(settings, 'warn') }, async (url, buses) => {
    const { accounts, accepted } = examples
      ? await loadExamples(buses)
      : await loadCarrier(buses, settings.TERMLEDGER_DATA_DIR, new Clock(settings.TERMLEDGER_TIMEZONE).today());
    if (accepted > 0 && examples) console.log(`Loaded ${counted(accepted, 'example event')} and closed their books.`);
    else if (accepted > 0)
      console.log(`Loaded a made-up carrier: ${counted(accepted, 'event')}, with last month ready to close.`);
    console.log(
      accounts.length > 0
        ? `Demo accounts: ${accounts.join(', ')}\n`
        : 'The database holds other books, so the demo was not loaded.',
    );
    const account = accounts.find((id) => SAMPLE_ACCOUNTS.includes(id));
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
    .description('serve a made-up carrier from the embedded database, if that is empty')
    .option('--examples', 'load the accounts of examples/ instead, which the manual uses')
    .addHelpText('after', example('PORT=8080 termledger demo'))
    .action(run);
}
