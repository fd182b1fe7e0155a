import { Option, type Command } from 'commander';
import { CreateKey, KEY_ROLES, ListKeys, nameIsTaken, RevokeKey, type KeyRole } from '#billing';
import { textTable } from '#files';
import { example } from '../options.js';
import { writeReport } from '../reports.js';
import { withBilling } from '../runtime/billing.js';

/** Standard output holds the secret alone, so that a script can capture it. */
async function create(name: string, { role, account }: { role: KeyRole; account?: string[] }): Promise<void> {
  const holder = { name, role, accounts: account ?? null };
  const secret = await withBilling(({ commands }) => commands.execute(new CreateKey(holder)));
  if (secret === undefined) throw nameIsTaken(name);
  console.error(`Created the ${role} key "${name}". Keep it now: it cannot be shown again.`);
  console.log(secret);
}

async function list({ format }: { format: 'table' | 'json' }): Promise<void> {
  const keys = await withBilling(({ queries }) => queries.execute(new ListKeys()));
  const rows = keys.map((key) => [key.name, key.role, key.accounts?.join(', ') ?? '*', key.createdAt, key.revokedAt]);
  const headings = ['name', 'role', 'accounts', 'created', 'revoked'];
  await writeReport([format === 'json' ? `${JSON.stringify(keys, null, 2)}\n` : textTable(headings, rows)]);
}

async function revoke(name: string): Promise<void> {
  await withBilling(({ commands }) => commands.execute(new RevokeKey(name)));
  console.log(`Revoked the key "${name}".`);
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function define(command: Command): void {
  const creating = example('termledger keys create acme-orders --role provisioning --account acme');
  command.description('create, list and revoke the keys of the HTTP service').addHelpText('after', creating);
  command
    .command('create')
    .description('make a key and print it, once')
    .argument('<name>', 'the sender that the log will record')
    .addOption(new Option('--role <role>', 'what the key may do').choices(KEY_ROLES).makeOptionMandatory())
    .option('--account <id>', 'limit the key to this account; repeat it for several', collect)
    .addHelpText('after', creating)
    .action(create);
  command
    .command('list')
    .description('list the keys, without their secrets')
    .addOption(new Option('--format <format>', 'how to write them').choices(['table', 'json']).default('table'))
    .addHelpText('after', example('termledger keys list'))
    .action(list);
  command
    .command('revoke')
    .description('stop accepting a key, from its next request on')
    .argument('<name>', 'the name of the key')
    .addHelpText('after', example('termledger keys revoke acme-orders'))
    .action(revoke);
}
