import { createWriteStream } from 'node:fs';
import { lstat, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '#contract';

/** Writes a file whole or not at all, so that a failure leaves no half document, and spoils no earlier one. */
export async function saveFile(
  path: string,
  content: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  const existing = await lstat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new Refusal([{ field: '--out', message: `${path} is a folder; name a file` }]);
  // A device, a pipe or a link must be written through, and not replaced.
  if (existing && !existing.isFile()) return pipeline(content, createWriteStream(path));
  const unfinished = join(dirname(path), `.termledger-${process.pid}.part`);
  try {
    await pipeline(content, createWriteStream(unfinished, { mode: existing?.mode }));
    await rename(unfinished, path);
  } catch (error) {
    await rm(unfinished, { force: true }).catch(() => undefined);
    if ((error as NodeJS.ErrnoException).path !== unfinished) throw error;
    throw new Error(`cannot write ${path}: ${(error as Error).message.split(',')[0] ?? ''}`, { cause: error });
  }
}
