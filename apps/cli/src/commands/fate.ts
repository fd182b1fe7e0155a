import type { Command } from 'commander';
import { GetFate, type Fate } from '#billing';
import { accountOption, example, textOrJsonOption, type TextOrJson } from '../options.js';
import { withBilling } from '../runtime/billing.js';

function asText({ eventId, type, effectiveOn, status, code, message, remedy }: Fate): string {
  const subject = `${eventId} (${[type, effectiveOn].filter(Boolean).join(', ')})`;
  return [`${subject}: ${[status, code].filter(Boolean).join(', ')}`, `${message}.`, remedy].filter(Boolean).join('\n');
}

async function run(eventId: string, { account, format }: { account: string; format: TextOrJson }): Promise<void> {
  const fate = await withBilling(({ queries }) => queries.execute(new GetFate(account, eventId)));
  console.log(format === 'json' ? JSON.stringify(fate, null, 2) : asText(fate));
}

export function define(command: Command): void {
  command
    .description('say whether an event applied, is scheduled, is rejected, is void or is held')
    .argument('<event>', "the event's id")
    .addOption(accountOption("the event's account").makeOptionMandatory())
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger fate order-17 --account acme'))
    .action(run);
}
