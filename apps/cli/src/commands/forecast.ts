import { Option, type Command } from 'commander';
import { GetForecast } from '#billing';
import { textTable } from '#files';
import { groupThousands } from '#money';
import type { Cost, Forecast } from '#outlook';
import { accountOption, dateOption, example } from '../options.js';
import { withBilling } from '../runtime/billing.js';

const FIGURES = ['counted', 'minimum', 'penalty', 'units to avoid it', 'cost of leaving'];

const shown = ({ amount }: Cost): string => (amount === null ? 'unrated' : groupThousands(amount));

function asText({ on, plans }: Forecast): string {
  if (plans.length === 0) return `No plan is running on ${on}.`;
  const rows = plans.map(({ planId, plan, status, nextReview: next, costOfLeaving }) => {
    const review = next && [
      next.on,
      next.verdict,
      Number(next.counted.toFixed(2)),
      next.minimum,
      next.penalty ? shown(next.penalty) : '',
      next.unitsToAvoid || '',
    ];
    return [planId, plan, status, ...(review ?? Array<string>(6).fill('')), shown(costOfLeaving)].map(String);
  });
  const table = textTable(['plan', 'kind', 'status', 'next review', 'verdict', ...FIGURES], rows, {
    alignRight: FIGURES,
  });
  return `As of ${on}, if nothing changes:\n\n${table}`.trimEnd();
}

async function run({ account, on, format }: { account: string; on?: string; format: 'table' | 'json' }): Promise<void> {
  const forecast = await withBilling(({ queries }) => queries.execute(new GetForecast(account, on)));
  console.log(format === 'json' ? JSON.stringify(forecast, null, 2) : asText(forecast));
}

export function define(command: Command): void {
  command
    .description("show each plan's next review, and the cost of leaving it")
    .addOption(accountOption('the account to forecast').makeOptionMandatory())
    .addOption(dateOption('--on <date>', 'the day to look from (default: today)'))
    .addOption(new Option('--format <format>', 'how to write it').choices(['table', 'json']).default('table'))
    .addHelpText('after', example('termledger forecast --account demo-ds3-tvp'))
    .action(run);
}
