/** Text, a figure that a spreadsheet should add up, or nothing. */
export type CsvCell = string | { number: string } | null;

// A leading tab or carriage return starts a formula too, in some spreadsheets.
const asText = (text: string): string => (/^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(text) ? `'${text}` : text);

function field(cell: CsvCell): string {
  if (cell === null) return '';
  if (typeof cell !== 'string') return /^-?\d+(\.\d+)?$/.test(cell.number) ? cell.number : field(cell.number);
  // Semicolons and tabs are quoted too: where they are the separator, they would start a new cell.
  return /[",;\t\r\n]/.test(cell) ? `"${asText(cell).replaceAll('"', '""')}"` : asText(cell);
}

/** One row with its line end. A spreadsheet takes none of its text for a formula. */
export const csvLine = (cells: readonly CsvCell[]): string => `${cells.map(field).join(',')}\n`;
