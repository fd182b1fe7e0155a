import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Option, type Command } from 'commander';
import { z } from 'zod';
import { describeProblem, Refusal, type Problem } from '#contract';
import {
  flagOf,
  readEvents,
  readingOptionsSchema,
  unusedOptions,
  type sheetOptionsSchema,
  type EventSource,
  type LocatedEvent,
  type ReadingOptions,
} from '#files';
import { reviseTables } from '#rates';
import { chosenTimeZone } from '#settings';
import { warn } from './option-guard.js';

export const FILES_HELP = 'events as NDJSON, JSON, CSV or .xlsx; - is standard input';

export type ReadingFlags = ReadingOptions;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'is a folder, not a file',
  EACCES: 'no permission to read it',
};

/** Reads a file that the user named, or standard input for `-`. One that cannot be read is refused. */
export async function readNamedFile(path: string): Promise<{ name: string; bytes: Buffer }> {
  try {
    if (path === '-') return { name: 'standard input', bytes: await buffer(process.stdin) };
    return { name: path, bytes: await readFile(path) };
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new Refusal([{ where: path, message: CAUSES[code] ?? message }]);
  }
}

/** Adds the flags with which a user supplies what cannot be told from a file, such as its date order. */
export function addReadingOptions(
  command: Command,
  schema: Pick<typeof sheetOptionsSchema, 'shape'> = readingOptionsSchema,
): Command {
  for (const [name, field] of Object.entries(schema.shape)) {
    const values = field.unwrap();
    const isSwitch = typeof values.safeParse('true').data === 'boolean';
    const option = new Option(isSwitch ? flagOf(name) : `${flagOf(name)} <value>`, field.description);
    command.addOption(values instanceof z.ZodEnum ? option.choices(values.options) : option);
  }
  return command;
}

export function printWarnings(warnings: readonly string[] = []): void {
  for (const warning of warnings) warn(warning);
}

/**
 * Reads files whose events will join others, and leaves the warnings about repeated rate tables to whoever knows those.
 * A flag that an event contradicts is refused, unless the events are only to be read.
 */
export async function readFurtherEvents(
  paths: readonly string[],
  flags: ReadingFlags = {},
  purpose: 'write' | 'read' = 'write',
): Promise<LocatedEvent[]> {
  const sources: EventSource[] = [];
  const problems: Problem[] = [];
  for (const path of paths) {
    try {
      sources.push(await readNamedFile(path));
    } catch (error) {
      problems.push(...(error as Refusal).problems);
    }
  }
  if (problems.length > 0) throw new Refusal(problems);
  const events = readEvents(sources, { ...flags, warn, timeZone: chosenTimeZone(process.env) });
  // A failed export often leaves an empty file or a bare header.
  if (events.length === 0) console.error('warning: the input holds no events');
  const { warnings, contradictions } = unusedOptions(events, flags);
  if (purpose === 'write' && contradictions.length > 0) throw new Refusal(contradictions);
  for (const problem of [...contradictions, ...warnings]) warn(describeProblem(problem));
  return events;
}

/** Reads files that hold all the events there are. */
export async function readEventFiles(...request: Parameters<typeof readFurtherEvents>): Promise<LocatedEvent[]> {
  const events = await readFurtherEvents(...request);
  printWarnings(reviseTables(events).warnings);
  return events;
}
