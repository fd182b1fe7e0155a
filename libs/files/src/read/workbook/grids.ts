import type { Grid } from '../grid.js';
import type { ReadingOptions } from '../options.js';
import { gist } from '../shapes.js';
import { openBook } from './book.js';
import { cellsOf } from './cells.js';
import { Unreadable } from './unreadable.js';

/** Reads a workbook's sheets. If one is asked for, the others are only named, and cost nothing however large they are. */
export function workbookGrids(
  bytes: Buffer,
  { sheet: wanted, decimalMark }: ReadingOptions,
): { sheets: Grid[] } | { error: string; reason: Unreadable['reason'] } {
  try {
    const book = openBook(bytes);
    const sheets = book.sheets.map((sheet): Grid => {
      const { name, isHidden } = sheet;
      const isWanted = wanted === undefined || gist(name) === gist(wanted);
      return { name, isHidden, is1904: book.is1904, ...(isWanted ? cellsOf(book, sheet, decimalMark) : { rows: [] }) };
    });
    return { sheets };
  } catch (error) {
    if (error instanceof Unreadable) return { error: error.message, reason: error.reason };
    throw error;
  }
}
