import { stringify } from 'csv-stringify/sync';

/** Text, a figure that a spreadsheet should add up, or nothing. */
export type CsvCell = string | { number: string } | null;

// csv-stringify's `escape_formulas` is not used, because it would also turn a negative amount into text.
function withoutFormula(cell: CsvCell): string | null {
  if (cell === null) return null;
  if (typeof cell !== 'string') return /^-?\d+(\.\d+)?$/.test(cell.number) ? cell.number : withoutFormula(cell.number);
  // A leading tab or carriage return starts a formula too, in some spreadsheets.
  return /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(cell) ? `'${cell}` : cell;
}

/** Formats rows as CSV, each with its line end. Text is escaped so that a spreadsheet cannot take it for a formula. */
export const csvLines = (rows: readonly (readonly CsvCell[])[]): string =>
  // Semicolons and tabs are quoted too, because a spreadsheet that uses them as separators would start a new cell.
  stringify(
    rows.map((cells) => cells.map(withoutFormula)),
    { quoted_match: /[;\t\r]/ },
  );

export const csvLine = (cells: readonly CsvCell[]): string => csvLines([cells]);
