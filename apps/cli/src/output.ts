/** Sends a list to the file that `--out` names, or else to standard output. */
import { createWriteStream, fstatSync } from 'node:fs';
import { extname } from 'node:path';
import type { Writable } from 'node:stream';
import type { Command } from 'commander';
import { entryChunks, writeEntries } from '#files';
import { warn } from './option-guard.js';
import { writeReport } from './reports.js';
import { saveFile } from './save-file.js';

export type Content = Parameters<typeof writeReport>[0];

/** Adds `--out` to a command whose `--format` has `xlsx`. The name's ending stands in for a format that is not given. */
export function addOutOption(command: Command): Command {
  return command.option('--out <file>', 'the file to write (default: standard output)').hook('preAction', () => {
    const { out, format } = command.opts<{ out?: string; format: string }>();
    const choices = command.options.find(({ long }) => long === '--format')?.argChoices;
    const named = choices?.find((name) => `.${name}` === extname(out ?? '').toLowerCase());
    if (named !== undefined && named !== format) {
      if (command.getOptionValueSource('format') === 'default') command.setOptionValue('format', named);
      else warn(`--out: the name ends in .${named}, but the file holds ${format}`);
    }
    if (format === 'xlsx' && out === undefined && process.stdout.isTTY)
      command.error('error: a terminal cannot show xlsx; give --out');
  });
}

export const deliver = (content: Content, out?: string): Promise<void> =>
  out === undefined ? writeReport(content) : saveFile(out, content);

/** Node writes to a redirected standard output synchronously, while a file stream writes beside the work. */
function standardOutput(): Writable {
  const { fd } = process.stdout;
  return fstatSync(fd).isFile() ? createWriteStream('', { fd, autoClose: false }) : process.stdout;
}

/** Returns false if the reader of standard output left early. */
export async function deliverEntries(
  batches: Parameters<typeof entryChunks>[0],
  { out, ...options }: Parameters<typeof entryChunks>[1] & { out?: string },
): Promise<boolean> {
  if (out === undefined) return writeEntries(batches, standardOutput(), options);
  await saveFile(out, entryChunks(batches, options));
  return true;
}
