/** Writes one list of rows either as CSV or as a workbook, so that the two always have the same columns. */
import { csvLine, csvLines, type CsvCell } from './csv-line.js';
import { workbookOf, type Sheet, type WorkbookCell } from './workbook.js';

export const LIST_FORMATS = ['csv', 'xlsx'] as const;
export type ListFormat = (typeof LIST_FORMATS)[number];

export interface List extends Omit<Sheet, 'columns'> {
  readonly headings: readonly string[];
}

/** These columns hold long values in every list that has them. */
const WIDTHS: Partial<Record<string, number>> = { circuitId: 28, kind: 22, element: 22, account: 44, working: 60 };

const asCsvCell = (cell: WorkbookCell): CsvCell =>
  typeof cell === 'object' && cell !== null && 'date' in cell ? cell.date : cell;

async function* asCsv({ headings, batches }: List): AsyncGenerator<string> {
  yield csvLine(headings);
  for await (const rows of batches) yield csvLines(rows.map((cells) => cells.map(asCsvCell)));
}

export function writeList(list: List, format: ListFormat): AsyncIterable<string | Uint8Array> {
  if (format === 'csv') return asCsv(list);
  const columns = list.headings.map((heading) => ({ heading, width: WIDTHS[heading] }));
  return workbookOf([{ name: list.name, columns, batches: list.batches }]);
}

export async function* rowsOf<Item>(
  batches: Iterable<readonly Item[]> | AsyncIterable<readonly Item[]>,
  cellsOf: (item: Item) => WorkbookCell[],
): AsyncGenerator<WorkbookCell[][]> {
  for await (const batch of batches) yield batch.map(cellsOf);
}
