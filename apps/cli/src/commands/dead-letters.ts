import { InvalidArgumentError, Option, type Command } from 'commander';
import { Refusal } from '#contract';
import { printable, textTable } from '#files';
import { DeadLetterBox, type DeadLetter } from '#kafka';
import { example } from '../options.js';
import { withKafka } from '../runtime/kafka.js';
import { counted } from '../text.js';

const PREVIEW_BYTES = 60;

function withBox(work: (box: DeadLetterBox) => Promise<void>): Promise<void> {
  return withKafka('to read dead letters', (kafka) => work(new DeadLetterBox(kafka)));
}

function preview(value: Buffer | null): string {
  if (value === null) return '(none)';
  return value.toString('utf8', 0, PREVIEW_BYTES) + (value.length > PREVIEW_BYTES ? '...' : '');
}

async function listAsTable(box: DeadLetterBox): Promise<void> {
  const rows: string[][] = [];
  await box.eachWaiting((letters) => {
    for (const { position, source, reason, original } of letters) {
      rows.push([position, source, String(original.value?.length ?? 0), preview(original.value), reason]);
    }
  });
  const table = textTable(['position', 'source', 'bytes', 'value', 'reason'], rows, { alignRight: ['bytes'] });
  console.log(rows.length > 0 ? table.trimEnd() : 'No dead letters are waiting.');
}

function asJson({ position, source, reason, original }: DeadLetter): string {
  const [key, value] = [original.key, original.value].map((bytes) => bytes?.toString('base64') ?? null);
  const headers = original.rawHeaders.map(([name, bytes]) => [name, bytes.toString('base64')]);
  // `printable` writes \u escapes, so the result is still valid JSON.
  return printable(JSON.stringify({ position, source, reason, key, value, headers }));
}

function listAsNdjson(box: DeadLetterBox): Promise<void> {
  return box.eachWaiting((letters) => {
    console.log(letters.map(asJson).join('\n'));
  });
}

async function find(box: DeadLetterBox, positions: readonly string[]): Promise<DeadLetter[]> {
  const missing = new Set(positions);
  const found: DeadLetter[] = [];
  await box.eachWaiting((letters) => {
    for (const letter of letters) if (missing.delete(letter.position)) found.push(letter);
  });
  if (missing.size > 0) throw new Refusal([...missing].map((one) => ({ message: `no dead letter waits at ${one}` })));
  return found;
}

async function resend(box: DeadLetterBox, positions: readonly string[]): Promise<void> {
  const failures: string[] = [];
  let sent = 0;
  const send = async (letters: readonly DeadLetter[]): Promise<void> => {
    const tooLarge = await box.resend(letters);
    sent += letters.length - tooLarge.length;
    for (const { position } of tooLarge) failures.push(`${position} is too large to send, and still waits`);
  };
  await (positions.length > 0 ? send(await find(box, positions)) : box.eachWaiting(send));
  console.log(`Sent ${counted(sent, 'dead letter')} again.`);
  if (failures.length > 0) throw new Error(failures.join('\n'));
}

function addPosition(text: string, earlier: readonly string[] = []): string[] {
  if (!/^\d+:\d+$/.test(text)) throw new InvalidArgumentError('It must be partition:offset, such as 0:12.');
  return [...earlier, text];
}

export function define(command: Command): void {
  command
    .description('list the messages that Kafka intake refused, or send them again')
    .addHelpText('after', example('termledger dead-letters list'));
  command
    .command('list')
    .description('list those that have not been sent again')
    .addOption(new Option('--format <format>', 'how to write them').choices(['table', 'ndjson']).default('table'))
    .addHelpText('after', example('termledger dead-letters list --format ndjson'))
    .action(({ format }: { format: string }) => withBox(format === 'table' ? listAsTable : listAsNdjson));
  command
    .command('resend')
    .description('put them back on the events topic as they came')
    .argument('[positions...]', 'partition:offset, as listed', addPosition)
    .option('--all', 'every one that waits')
    .addHelpText('after', example('termledger dead-letters resend 0:12 0:15'))
    .action((positions: string[], { all = false }: { all?: boolean }) => {
      if (all === positions.length > 0) throw new Refusal([{ message: 'give either positions or --all' }]);
      return withBox((box) => resend(box, positions));
    });
}
