import { Option, type Command } from 'commander';
import { CreateKey } from '#billing';
import { readSettings } from '#settings';
import { example } from '../options.js';
import { createLogger } from '../runtime/logger.js';
import { ROLES, runService, type Role } from '../runtime/service.js';

export async function serve({ role }: { role: Role }): Promise<void> {
  const settings = readSettings(process.env);
  await runService({ settings, role, logger: createLogger(settings, 'info') }, async (url, { commands }) => {
    if (role !== 'worker' && settings.TERMLEDGER_ADMIN_KEY === undefined) {
      // After the first start the name is already taken, so no key is made and no secret is returned.
      const secret = await commands.execute(new CreateKey({ name: 'admin', role: 'admin', accounts: null }));
      if (secret !== undefined) console.log(`Admin key, shown only this once: ${secret}`);
    }
    console.log(`Listening on ${url}`);
  });
}

export function define(command: Command): void {
  command
    .description('run the service: HTTP API, Kafka intake, settling and publishing')
    .addOption(new Option('--role <role>', 'which part to run').choices(ROLES).default('all'))
    .addHelpText('after', example('KAFKA_BROKERS=127.0.0.1:9092 PORT=8080 termledger serve'))
    .action(serve);
}
