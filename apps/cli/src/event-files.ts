import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Option, type Command } from 'commander';
import { z } from 'zod';
import { Refusal, type Problem } from '#contract';
import {
  flagOf,
  readEvents,
  readingOptionsSchema,
  type EventSource,
  type LocatedEvent,
  type ReadingOptions,
} from '#files';

export const FILES_HELP = 'events as NDJSON, JSON or CSV; - is standard input';

export type ReadingFlags = ReadingOptions;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'is a folder, not a file',
  EACCES: 'no permission to read it',
};

/** The flags that settle what a file leaves open. */
export function addReadingOptions(command: Command): Command {
  for (const [name, field] of Object.entries(readingOptionsSchema.shape)) {
    const option = new Option(`${flagOf(name)} <value>`, field.description);
    const values = field.unwrap();
    command.addOption(values instanceof z.ZodEnum ? option.choices(values.options) : option);
  }
  return command;
}

export async function readEventFiles(paths: readonly string[], flags: ReadingFlags = {}): Promise<LocatedEvent[]> {
  const sources: EventSource[] = [];
  const problems: Problem[] = [];
  for (const path of paths) {
    try {
      if (path === '-') sources.push({ name: 'standard input', bytes: await buffer(process.stdin) });
      else sources.push({ name: path, bytes: await readFile(path) });
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      problems.push({ where: path, message: CAUSES[code] ?? message });
    }
  }
  if (problems.length > 0) throw new Refusal(problems);
  const events = readEvents(sources, flags);
  // A failed export often leaves an empty file or a bare header.
  if (events.length === 0) console.error('warning: the input holds no events');
  return events;
}
