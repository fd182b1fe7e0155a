import { entrySchema, storedEntrySchema, type StoredEntry } from '#contract';
import { csvLine, csvLines, type CsvCell } from './csv-line.js';
import type { Layout } from './layout.js';

type Column = keyof StoredEntry;

function cell(entry: Partial<StoredEntry>, column: Column): CsvCell {
  const value = entry[column] ?? '';
  if (Array.isArray(value)) return value.join(' ');
  if (typeof value !== 'string') return JSON.stringify(value);
  return column === 'amount' ? { number: value } : value;
}

export function csvLayout({ stored }: { stored: boolean }): Layout {
  const columns = Object.keys((stored ? storedEntrySchema : entrySchema).shape) as Column[];
  return {
    head: csvLine(columns),
    rows: (entries) => csvLines(entries.map((entry) => columns.map((column) => cell(entry, column)))),
  };
}
