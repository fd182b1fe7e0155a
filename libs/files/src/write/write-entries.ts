import type { Writable } from 'node:stream';
import type { Entry } from '#contract';
import { csvLayout } from './csv.js';
import type { Layout } from './layout.js';
import { ndjsonLayout } from './ndjson.js';
import { tableLayout } from './table.js';

export const ENTRY_FORMATS = ['table', 'csv', 'ndjson'] as const;
export type EntryFormat = (typeof ENTRY_FORMATS)[number];

type Batches = Iterable<readonly Entry[]> | AsyncIterable<readonly Entry[]>;

const LAYOUTS: Record<EntryFormat, (options: { stored: boolean }) => Layout> = {
  table: tableLayout,
  csv: csvLayout,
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

async function* chunksOf(batches: Batches, layout: Layout): AsyncGenerator<string | Buffer> {
  if (layout.head) yield layout.head;
  for await (const batch of batches) yield layout.rows(batch);
  if (layout.foot) yield layout.foot();
}

/** Takes the next batch only when the last is written. False if the reader left early, as `head` does. */
export async function writeEntries(
  batches: Batches,
  output: Writable,
  { format, stored = false }: { format: EntryFormat; stored?: boolean },
): Promise<boolean> {
  // A failed write is also emitted as an event, which would end the process if nothing listened.
  output.on('error', () => undefined);
  for await (const chunk of chunksOf(batches, LAYOUTS[format]({ stored }))) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => output.write(chunk, done));
    if (error?.code === 'EPIPE') return false;
    if (error) throw error;
  }
  return true;
}
