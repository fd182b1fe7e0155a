import { stringify } from 'csv-stringify/sync';

/** Text, a figure that a spreadsheet should add up, or nothing. */
export type CsvCell = string | { number: string } | null;

// Not the library's `escape_formulas`, which would also turn a negative amount into text.
function withoutFormula(cell: CsvCell): string | null {
  if (cell === null) return null;
  if (typeof cell !== 'string') return /^-?\d+(\.\d+)?$/.test(cell.number) ? cell.number : withoutFormula(cell.number);
  // A leading tab or carriage return starts a formula too, in some spreadsheets.
  return /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(cell) ? `'${cell}` : cell;
}

/** Rows with their line ends. A spreadsheet takes none of their text for a formula. */
export const csvLines = (rows: readonly (readonly CsvCell[])[]): string =>
  // Semicolons and tabs are quoted too: where they are the separator, they would start a new cell.
  stringify(
    rows.map((cells) => cells.map(withoutFormula)),
    { quoted_match: /[;\t\r]/ },
  );

export const csvLine = (cells: readonly CsvCell[]): string => csvLines([cells]);
