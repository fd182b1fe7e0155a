import { Option, type Command } from 'commander';
import { GetLetter } from '#billing';
import { letterPdf } from '#files';
import { warn } from '../option-guard.js';
import { example } from '../options.js';
import { writeReport } from '../reports.js';
import { withBilling } from '../runtime/billing.js';
import { saveFile } from '../save-file.js';

async function run(
  entryId: string,
  { format, out }: { format: 'pdf' | 'json'; out?: string },
  command: Command,
): Promise<void> {
  if (format === 'pdf' && out === undefined && process.stdout.isTTY)
    command.error('error: a PDF cannot be shown in a terminal; give --out FILE, or --format json');
  const letter = await withBilling(({ queries }) => queries.execute(new GetLetter(entryId)));
  if (letter.carrier === null)
    warn('the letter names no carrier, because no account.described for "*" covers its period');
  const content = [format === 'pdf' ? await letterPdf(letter) : `${JSON.stringify(letter, null, 2)}\n`];
  await (out === undefined ? writeReport(content) : saveFile(out, content));
}

export function define(command: Command): void {
  command
    .description("write the customer's notice of an annual review or an expiry")
    .argument('<entry>', 'the id of an annual-review entry, or of a term-expired notice')
    .addOption(new Option('--format <format>', 'how to write it').choices(['pdf', 'json']).default('pdf'))
    .option('--out <file>', 'the file to write (default: standard output)')
    .addHelpText('after', example('termledger letter acme:52 --out review.pdf'))
    .action(run);
}
