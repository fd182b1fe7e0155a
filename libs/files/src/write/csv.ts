import { stringify } from 'csv-stringify/sync';
import { entrySchema, storedEntrySchema, type StoredEntry } from '#contract';
import type { Layout } from './layout.js';

type Column = keyof StoredEntry;

// The library's own `escape_formulas` would turn negative amounts into text too.
const asText = (text: string): string => (/^\s*[=+\-@＝＋－＠]/.test(text) ? `'${text}` : text);

function cell(entry: Partial<StoredEntry>, column: Column): string {
  const value = entry[column] ?? '';
  if (Array.isArray(value)) return value.join(' ');
  if (typeof value !== 'string') return JSON.stringify(value);
  return column === 'amount' ? value : asText(value);
}

export function csvLayout({ stored }: { stored: boolean }): Layout {
  const columns = Object.keys((stored ? storedEntrySchema : entrySchema).shape) as Column[];
  return {
    head: stringify([columns]),
    rows: (entries) => stringify(entries.map((entry) => columns.map((column) => cell(entry, column)))),
  };
}
