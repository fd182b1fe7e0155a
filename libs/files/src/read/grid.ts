import type { Problem } from '#contract';

export interface GridRow {
  /** The row's number as a spreadsheet shows it. */
  readonly number: number;
  /** Each cell's text from the first column on. An empty cell is an empty string. */
  readonly cells: readonly string[];
}

/** A workbook's cell that has no value to read, such as an error. The grid has it as empty. */
export interface CellFault extends Problem {
  /** The row's number, and the cell's index in it. */
  readonly row: number;
  readonly column: number;
}

/** The cells of a CSV file or of one sheet of a workbook, before anything is taken for a header. */
export interface Grid {
  /** The sheet's name. CSV has none. */
  readonly name?: string;
  readonly isHidden?: boolean;
  /** True if the workbook counts days from 1904. */
  readonly is1904?: boolean;
  readonly faults?: readonly CellFault[];
  /** The separator of CSV. A workbook has none: its rows may have any length, and its numbers have decimal points. */
  readonly delimiter?: string;
  /** Empty rows may be left out. */
  readonly rows: readonly GridRow[];
  /** What could not be read. These count only if this grid is the one that is used. */
  readonly problems?: readonly Problem[];
  /** What was assumed. These too count only if this grid is used. */
  readonly notes?: readonly Problem[];
  /** True if reading stopped at the limit on rows. */
  readonly isOverlong?: boolean;
}

/** Tells whether a cell's text is a heading that the reader has a use for. */
export type Knows = (heading: string) => boolean;

/** A header is expected among this many rows. */
export const TITLE_ROWS = 50;

/** Failing that it is sought this far, since sorting a sheet can carry its header anywhere. */
export const SEARCHED_ROWS = 20_000;

const MAX_HEADING = 300;

export const countKnown = (cells: readonly string[], knows: Knows): number =>
  new Set(cells.filter((cell) => cell !== '' && cell.length <= MAX_HEADING && knows(cell))).size;

/** The index of the first row with the best score, if that is at least `least`. */
export function bestOf<Row>(rows: readonly Row[], score: (row: Row) => number, least: number): number | undefined {
  let [best, bestScore]: [number | undefined, number] = [undefined, least - 1];
  for (const [at, row] of rows.entries()) {
    if (at >= (bestScore < 2 ? SEARCHED_ROWS : TITLE_ROWS)) break;
    const points = score(row);
    if (points > bestScore) [best, bestScore] = [at, points];
  }
  return best;
}
