import { entrySchema, storedEntrySchema, type Entry, type StoredEntry } from '#contract';
import { rowsOf, type List } from './list.js';
import type { WorkbookCell } from './workbook.js';

type Column = keyof StoredEntry;
export type EntryBatches = Iterable<readonly Entry[]> | AsyncIterable<readonly Entry[]>;

function cell(entry: Partial<StoredEntry>, column: Column): WorkbookCell {
  const value = entry[column] ?? '';
  if (Array.isArray(value)) return value.length === 0 ? null : value.join(' ');
  if (typeof value === 'number') return { number: String(value) };
  if (typeof value !== 'string') return JSON.stringify(value);
  if (value === '') return null;
  if (column === 'date') return { date: value };
  return column === 'amount' ? { number: value } : value;
}

export function entryList(batches: EntryBatches, stored: boolean): List {
  const headings = Object.keys((stored ? storedEntrySchema : entrySchema).shape) as Column[];
  return { name: 'Entries', headings, batches: rowsOf(batches, (entry) => headings.map((name) => cell(entry, name))) };
}
