import { Refusal, type Problem } from '#contract';
import { contentOf, type Content } from './content.js';
import { csvGrid } from './csv-grid.js';
import { bestOf, countKnown, type Grid, type GridRow, type Knows } from './grid.js';
import { listed, Notes, quoted } from './notes.js';
import { hint, type ReadingOptions } from './options.js';
import { filledOf, isFooter, isLabelledTotal, isRemarkedTotal, isSumOf, resemblesData, titleKey } from './row-kinds.js';
import { gist } from './shapes.js';
import { shiftedRows } from './shifted-cells.js';
import { harmfulFaults, with1904Dates } from './workbook/in-table.js';

export interface SheetOptions extends ReadingOptions {
  /** The header is the row with the most headings that this accepts. */
  readonly knows: Knows;
  /** The fewest known headings that make a header; 2 by default. */
  readonly leastKnown?: number;
  /** Marks the columns in which an unquoted comma may have split a number; by default all. */
  readonly isAmount?: (heading: string) => boolean;
  /** Recognises a row above the header as data even if it resembles none below. */
  readonly isData?: (cells: readonly string[]) => boolean;
  readonly maxRows?: number;
}

export interface SheetTable {
  /** The name of the workbook's sheet. */
  readonly name?: string;
  /** The separator of CSV. */
  readonly delimiter?: string;
  /** Set for a workbook or a comma-separated file, where a point is assumed to be a decimal point. */
  readonly usualMark?: 'point';
  readonly headerRow: number;
  /** Every column's heading, known or not. A column with an empty heading holds no values. */
  readonly headings: readonly string[];
  /** The rows of data. Cells are trimmed, and each row has one for every heading. */
  readonly rows: GridRow[];
  /** The rows that were skipped as totals. */
  readonly totals: GridRow[];
  /** A row with a problem is not among `rows`. */
  readonly problems: Problem[];
  readonly isOverlong?: boolean;
}

const MAX_PROBLEMS = 1_000;
const SAMPLE_ROWS = 50;
/** Rows are padded to the header's width, so a small file with a very wide header could fill the memory. */
const MAX_CELLS = 50_000_000;

const trimmed = (cells: readonly string[]): string[] => cells.map((cell) => cell.trim());
const excerpt = ({ cells }: GridRow): string => quoted(filledOf(cells).join(' '));
const headerKey = (cells: readonly string[]): string => filledOf(cells).map(gist).join('\n');

const headerIn = ({ rows }: Grid, { knows, leastKnown = 2 }: SheetOptions): number | undefined =>
  bestOf(rows, ({ cells }) => countKnown(trimmed(cells), knows), leastKnown);

/** Sorts the rows below the header into data and totals, and skips what a printed report repeats on each page. */
function sortRows(table: SheetTable, below: GridRow[], titles: GridRow[], knows: Knows, notes: Notes): GridRow[] {
  const titleKeys = new Set(titles.map(({ cells }) => titleKey(cells)));
  const isRead = table.headings.map((heading) => countKnown([heading], knows) > 0);
  const data: GridRow[] = [];
  for (const row of below) {
    const { cells } = row;
    const where = `row ${row.number}`;
    const first = cells.find((cell) => cell !== '') ?? '';
    const known = countKnown([first], knows) > 0 || table.headings.includes(first) ? countKnown(cells, knows) : 0;
    if (known > 0 && headerKey(cells) === headerKey(table.headings))
      notes.add({ where, message: 'skipped as a repeat of the header' });
    else if (known >= 2 && known * 2 > filledOf(cells).length) {
      const message = `is a header with other columns than row ${table.headerRow}; give each table a file of its own`;
      table.problems.push({ where, message });
      break;
    } else if (
      isLabelledTotal(cells) ||
      isRemarkedTotal(cells, isRead) ||
      (row === below.at(-1) && isSumOf(cells, data))
    ) {
      table.totals.push(row);
      notes.add({ where, message: 'skipped as a row of totals' });
    } else if (isFooter(cells) || (titleKeys.size > 0 && titleKeys.has(titleKey(cells))))
      notes.add({ where, message: "skipped as a page's title or footer" });
    else data.push(row);
  }
  return data;
}

function tableOf(grid: Grid, options: SheetOptions, notes: Notes): SheetTable | undefined {
  const { name, delimiter, isOverlong } = grid;
  const at = headerIn(grid, options);
  const header = at === undefined ? undefined : grid.rows[at];
  if (!header && !isOverlong && !grid.problems?.length) return undefined;
  const headings = trimmed(header?.cells ?? []);
  const headerRow = header?.number ?? 1;
  const usualMark = delimiter === undefined || delimiter === ',' ? 'point' : undefined;
  const problems = (grid.problems ?? []).slice(0, MAX_PROBLEMS);
  const table: SheetTable = { name, delimiter, usualMark, headerRow, headings, rows: [], totals: [], problems };
  const rows = grid.rows
    .map(({ number, cells }) => ({ number, cells: trimmed(cells) }))
    .filter(({ cells }) => cells.some((cell) => cell !== ''));
  const below = rows.filter(({ number }) => number > headerRow);
  if (isOverlong === true || below.length > (options.maxRows ?? Infinity)) return { ...table, isOverlong: true };
  if (!header) return table;
  const width = headings.findLastIndex((heading) => heading !== '') + 1;
  if (width > 100 && width * below.length > MAX_CELLS) {
    problems.push({ message: `has ${width} columns and ${below.length} rows, which is more than ${MAX_CELLS} cells` });
    return table;
  }
  const columns = headings.slice(0, width);
  // A later page's title would make the first page's look like data.
  const nextHeader = below.slice(0, SAMPLE_ROWS).findIndex(({ cells }) => headerKey(cells) === headerKey(headings));
  const sample = below.slice(0, nextHeader === -1 ? SAMPLE_ROWS : nextHeader);
  const samplesFor = ({ cells }: GridRow): GridRow[] =>
    sample.filter((other) => titleKey(other.cells) !== titleKey(cells) || sample.length === 1);
  const titles: GridRow[] = [];
  for (const row of rows.filter(({ number }) => number < headerRow)) {
    const where = `row ${row.number}`;
    if (options.isData?.(row.cells) === true || resemblesData(row.cells, samplesFor(row), filledOf(headings).length))
      problems.push({ where, message: `holds data above the header, which is row ${headerRow}; move the header up` });
    else {
      titles.push(row);
      notes.add({ where, message: `skipped as a title: ${excerpt(row)}` });
    }
  }
  const data = sortRows(table, below, titles, options.knows, notes);
  const shifted =
    delimiter === undefined ? undefined : shiftedRows(data, { headings, delimiter, isAmount: options.isAmount }, notes);
  const kept = new Set(grid.faults?.length ? [header, ...data].map(({ number }) => number) : []);
  const skippedRows = new Set(kept.size === 0 ? [] : rows.map(({ number }) => number).filter((row) => !kept.has(row)));
  const reads = (heading: string): boolean => options.keepUnknownColumns === true || options.knows(heading);
  const faults = harmfulFaults(grid.faults ?? [], { headings, skippedRows, reads }, notes);
  problems.push(...faults.problems.slice(0, MAX_PROBLEMS));
  for (const row of grid.is1904 === true ? data.map((each) => with1904Dates(each, headings, notes)) : data) {
    if (faults.rows.has(row.number)) continue;
    const stray = row.cells.findIndex((cell, column) => cell !== '' && !headings[column]);
    const advice = delimiter === undefined ? '' : '; quote a value that holds the separator';
    const problem =
      stray === -1
        ? shifted?.get(row)
        : { where: `row ${row.number}`, field: `column ${stray + 1}`, message: `has a value but no heading${advice}` };
    if (problem) problems.push(problem);
    else table.rows.push({ number: row.number, cells: columns.map((_, column) => row.cells[column] ?? '') });
  }
  for (const note of grid.notes ?? []) notes.add(note);
  problems.splice(MAX_PROBLEMS);
  return { ...table, headings: columns };
}

/** Picks the sheet that was asked for, or else the only one that holds a table. Returns the reason if it cannot. */
function chooseSheet(sheets: readonly Grid[], options: SheetOptions, notes: Notes): Grid | Problem | undefined {
  const names = (grids: readonly Grid[]): string =>
    listed(grids.slice(0, 30).map(({ name = '', isHidden }) => quoted(name) + (isHidden === true ? ' (hidden)' : '')));
  const choice = (message: string, grids: readonly Grid[]): Problem => ({
    message,
    choices: grids.map(({ name = '' }) => name),
  });
  const wanted = options.sheet;
  if (wanted !== undefined) {
    return (
      sheets.find(({ name }) => name === wanted) ??
      sheets.find(({ name = '' }) => gist(name) === gist(wanted)) ??
      choice(`has no sheet ${quoted(wanted)}; it has ${names(sheets)}`, sheets)
    );
  }
  const tables = sheets.filter((grid) => grid.isOverlong === true || headerIn(grid, options) !== undefined);
  if (tables.length > 1)
    return choice(`has tables on the sheets ${names(tables)}; choose one with ${hint('sheet')}`, tables);
  const [chosen] = tables;
  const others = sheets.filter((grid) => grid !== chosen && grid.rows.some(({ cells }) => filledOf(cells).length > 0));
  if (chosen && others.length > 0)
    notes.add({ message: `only the sheet ${names([chosen])} was read; no header was found on ${names(others)}` });
  return chosen;
}

/** Finds the table in CSV text or a workbook. Returns undefined if there is no header. */
export function findTable(
  content: Exclude<Content, { error: string }>,
  options: SheetOptions,
  notes: Notes,
): SheetTable | undefined {
  const grid = content.sheets
    ? chooseSheet(content.sheets, options, notes)
    : csvGrid(content.bytes.toString(), options.knows, options.leastKnown ?? 2, options.maxRows);
  if (grid && 'message' in grid) return { headerRow: 1, headings: [], rows: [], totals: [], problems: [grid] };
  if (grid?.isHidden === true) notes.add({ message: `the sheet ${quoted(grid.name ?? '')} is hidden, and was read` });
  return grid && tableOf(grid, options, notes);
}

/**
 * Reads the table of any CSV file or workbook, without its titles, totals and repeated headers. It throws a Refusal if
 * there is no header, or if a row is out of place. `warnings` says what was skipped or assumed.
 */
export function readSheet(
  source: { readonly name: string; readonly bytes: Buffer },
  options: SheetOptions & { /** Headings to suggest if no header is found. */ readonly example?: string },
): Omit<SheetTable, 'problems' | 'isOverlong'> & { warnings: string[] } {
  const refusal = (problems: readonly Problem[], reason?: Refusal['reason']): Refusal =>
    new Refusal(
      problems.map((each) => ({ ...each, where: each.where ? `${source.name}, ${each.where}` : source.name })),
      reason,
    );
  const notes = new Notes();
  const content = contentOf(source.bytes, options, notes);
  if (content.error !== undefined) throw refusal([{ where: content.place, message: content.error }], content.reason);
  const found = findTable(content, options, notes);
  const example = options.example === undefined ? '' : `, such as ${options.example}`;
  if (!found) throw refusal([{ message: `has no header of known columns${example}` }]);
  const { problems, isOverlong, ...table } = found;
  if (isOverlong) throw refusal([{ message: `holds more than ${options.maxRows ?? 'the allowed'} rows` }], 'too-large');
  if (problems.length > 0) throw refusal(problems);
  return { ...table, warnings: notes.warnings(source.name) };
}
