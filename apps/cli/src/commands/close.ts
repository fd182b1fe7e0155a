import { open, type FileHandle } from 'node:fs/promises';
import { createInterface } from 'node:readline/promises';
import { Option, type Command } from 'commander';
import { withLastField } from '#audit';
import { CloseBooks, TryClose, WriteClosingDigest, type CloseReport, type Trial } from '#billing';
import { EVERY_ACCOUNT } from '#contract';
import { printable } from '#files';
import { groupThousands } from '#money';
import { accountOption, example, textOrJsonOption, throughOption, type TextOrJson } from '../options.js';
import { shellSender, withBilling, type Buses } from '../runtime/billing.js';
import { progressBar } from '../runtime/progress.js';
import { counted } from '../text.js';
import { trialAsText, trialSummary } from '../trial-text.js';

interface Flags {
  through: string;
  account?: string;
  /** This is false with `--no-digest`. */
  digest?: string | false;
  dryRun?: boolean;
  expect?: string;
  yes?: boolean;
  format: TextOrJson;
}

const warn = ({ warnings = [] }: { warnings?: string[] }): void =>
  warnings.forEach((text) => console.error(`warning: ${printable(text)}`));

function failIfAny({ failed }: Pick<Trial, 'failed'>, verb: string): void {
  if (failed.length > 0)
    throw new Error(failed.map(({ accountId, error }) => `account ${accountId} ${verb} settle: ${error}`).join('\n'));
}

async function tryClose({ queries }: Buses, { through, account, format }: Flags): Promise<void> {
  const trial = await queries.execute(new TryClose({ through, accountId: account }));
  console.log(format === 'json' ? JSON.stringify(trial, null, 2) : trialAsText(trial));
  warn(trial);
  failIfAny(trial, 'would not');
}

/** Shows the trial's summary and asks. It returns the trial's fingerprint, so that the close posts what was agreed to. */
async function confirm({ queries }: Buses, through: string): Promise<string> {
  const trial = await queries.execute(new TryClose({ through }));
  console.error(trialSummary(trial));
  warn(trial);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const ended = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const question = `Close every account through ${through}? This cannot be undone. [y/N] `;
  const answer = await Promise.race([terminal.question(question).catch(() => ''), ended]);
  terminal.close();
  if (!/^\s*y(es)?\s*$/i.test(answer)) throw new Error('nothing was closed');
  return trial.fingerprint;
}

function closedAsText({ through, entries, total, rejections, unratedCircuits }: CloseReport): string {
  return [
    `Closed through ${through}: posted ${counted(entries, 'entry', 'entries')}, total ${groupThousands(total)}.`,
    `Standing: ${counted(rejections, 'rejection')}, ${counted(unratedCircuits, 'unrated circuit')}.`,
  ].join('\n');
}

async function* copiedTo(file: FileHandle | undefined, text: AsyncIterable<string>): AsyncGenerator<string> {
  if ((await file?.stat())?.isFile() === true) await file?.truncate();
  for await (const part of text) {
    await file?.writeFile(part);
    yield part;
  }
  await file?.writeFile('\n');
}

/** The digest is read once, and goes to the file and the output as it comes. */
async function printClosed({ queries }: Buses, report: CloseReport, flags: Flags, file?: FileHandle): Promise<void> {
  const isJson = flags.format === 'json';
  if (!isJson) console.log(closedAsText(report));
  if (flags.digest === false) {
    if (isJson) console.log(JSON.stringify(report, null, 2));
    return;
  }
  const write: WriteClosingDigest['write'] = async (text) => {
    for await (const part of withLastField(report, 'digest', copiedTo(file, text), '  ')) {
      if (isJson) await new Promise((resolve) => process.stdout.write(part, resolve));
    }
  };
  const hash = await queries.execute(new WriteClosingDigest(write, flags.account));
  console.log(isJson ? '' : `Digest: ${hash}`);
}

async function close(buses: Buses, flags: Flags): Promise<void> {
  const { through, account, digest } = flags;
  const isAsked =
    process.stdin.isTTY &&
    process.stdout.isTTY &&
    process.stderr.isTTY &&
    (account ?? EVERY_ACCOUNT) === EVERY_ACCOUNT &&
    flags.yes !== true;
  const expect = flags.expect ?? (isAsked ? await confirm(buses, through) : undefined);
  // The file is opened first, so that a path that cannot be written is found before the close, which is for good.
  const file = typeof digest === 'string' ? await open(digest, 'a') : undefined;
  const progress = progressBar('Settling accounts');
  try {
    const command = new CloseBooks(
      { through, accountId: account, expect, sender: shellSender() },
      progress.update.bind(progress),
    );
    const report = await buses.commands.execute(command).finally(() => progress.stop());
    await printClosed(buses, report, flags, file).finally(() => warn(report));
    failIfAny(report, 'did not');
  } finally {
    await file?.close();
  }
}

export function define(command: Command): void {
  command
    .description('close the books through a date, posting all that is due')
    .addOption(throughOption())
    .addOption(accountOption())
    .addOption(
      new Option('--dry-run', 'report what the close would post, and write nothing').conflicts(['digest', 'expect']),
    )
    .option('--expect <fingerprint>', 'close only if the books still give the trial with this fingerprint')
    .option('--yes', 'at a terminal, close every account without asking')
    .option('--digest <file>', 'write the digest, to keep outside the database')
    .option('--no-digest', 'leave the digest out')
    .addOption(textOrJsonOption())
    .addHelpText('after', example('termledger close --through 2025-12-31 --dry-run'))
    .action((flags: Flags) => withBilling((buses) => (flags.dryRun === true ? tryClose : close)(buses, flags)));
}
