import type { Writable } from 'node:stream';
import { entryList, type EntryBatches } from './entry-list.js';
import type { Layout } from './layout.js';
import { writeList } from './list.js';
import { ndjsonLayout } from './ndjson.js';
import { tableLayout } from './table.js';

export const ENTRY_FORMATS = ['table', 'csv', 'xlsx', 'ndjson'] as const;
export type EntryFormat = (typeof ENTRY_FORMATS)[number];

interface EntryOptions {
  readonly format: EntryFormat;
  readonly stored?: boolean;
}

const LAYOUTS: Record<'table' | 'ndjson', (options: { stored: boolean }) => Layout> = {
  table: tableLayout,
  ndjson: ndjsonLayout,
};

export function* inBatches<Item>(items: Iterable<Item>, size = 500): Generator<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

async function* chunksOf(batches: EntryBatches, layout: Layout): AsyncGenerator<string | Buffer> {
  if (layout.head) yield layout.head;
  for await (const batch of batches) yield layout.rows(batch);
  if (layout.foot) yield layout.foot();
}

export const entryChunks = (
  batches: EntryBatches,
  { format, stored = false }: EntryOptions,
): AsyncIterable<string | Uint8Array> =>
  format === 'csv' || format === 'xlsx'
    ? writeList(entryList(batches, stored), format)
    : chunksOf(batches, LAYOUTS[format]({ stored }));

/**
 * Makes each batch while the one before is written, and no more, so that a slow reader does not make them pile up in
 * memory. Returns false if the reader closed the pipe early, as `head` does.
 */
export async function writeEntries(batches: EntryBatches, output: Writable, options: EntryOptions): Promise<boolean> {
  // A failed write is also emitted as an event, which would end the process if nothing listened.
  output.on('error', () => undefined);
  let writing: Promise<NodeJS.ErrnoException | null | undefined> | undefined;
  for await (const chunk of entryChunks(batches, options)) {
    if (await writing) break;
    writing = new Promise((done) => output.write(chunk, done));
  }
  const error = await writing;
  if (error && error.code !== 'EPIPE') throw error;
  return !error;
}
