import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Refusal, type Problem } from '#contract';
import { readEvents, type EventSource, type LocatedEvent } from '#files';

export const FILES_HELP = 'events as NDJSON or JSON; - is standard input';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'is a folder, not a file',
  EACCES: 'no permission to read it',
};

export async function readEventFiles(paths: readonly string[]): Promise<LocatedEvent[]> {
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
  return readEvents(sources);
}
