/** This file finds CSV cells that an unquoted separator or a stray quote mark has moved out of their columns. */
import type { Problem } from '#contract';
import type { GridRow } from './grid.js';
import type { Notes } from './notes.js';
import { isDateLike } from './row-kinds.js';

const THOUSANDS = /^[-($ ]*(?:US\$|USD ?)?[1-9]\d{0,2},\d{3}(?:\.\d+)?(?: ?USD|[-)$])?$/;
const DECIMALS = /^[-($ ]*\d[\d.]*,\d\d?[-)$]?$/;
const SURE_THOUSANDS = /^\$?[1-9]\d?,(?:\d{3}\.\d\d|0\d\d)$/;

interface Layout {
  readonly headings: readonly string[];
  readonly delimiter: string;
  readonly isAmount?: (heading: string) => boolean;
}

/** A quote mark that opens a cell by mistake takes in every row down to the next one. */
function swallowsRows({ cells }: GridRow, width: number, delimiter: string): boolean {
  return cells.some((cell, column) => {
    if (!cell.includes('\n') || cell.split(delimiter, width).length < width) return false;
    return cell
      .split('\n')
      .slice(1)
      .some((line) => {
        const parts = line.split(delimiter).map((part) => part.trim());
        const isAlike = (part: string, at: number): boolean =>
          part !== '' && (part === cells[at] || (isDateLike(part) && isDateLike(cells[at] ?? '')));
        return parts.length > column && (column === 0 || parts.some(isAlike));
      });
  });
}

/** Returns a problem for each row whose cells cannot be trusted to lie under their headings. */
export function shiftedRows(rows: readonly GridRow[], layout: Layout, notes: Notes): Map<GridRow, Problem> {
  const { headings, delimiter, isAmount } = layout;
  const width = headings.findLastIndex((heading) => heading !== '') + 1;
  const amounts = [...headings.slice(0, width).keys()].filter(
    (at) => delimiter === ',' && (isAmount?.(headings[at] ?? '') ?? true),
  );
  const pairAt = ({ cells }: GridRow, at: number): string => `${cells[at] ?? ''},${cells[at + 1] ?? ''}`.slice(0, 60);
  const splitIn = (row: GridRow, forms: RegExp[]): number | undefined =>
    amounts.find((at) => forms.some((form) => form.test(pairAt(row, at))));
  const forms = isAmount ? [THOUSANDS, DECIMALS] : [THOUSANDS];
  const usual = rows.reduce((least, { cells }) => Math.min(least, Math.max(cells.length, width)), headings.length);
  // Some exporters end every row with a separator. One row that holds no split number shows that habit.
  const isHabit =
    rows.every(({ cells }) => cells.length === rows[0]?.cells.length) &&
    rows.some((row) => splitIn(row, forms) === undefined);
  const problems = new Map<GridRow, Problem>();
  for (const row of rows) {
    const where = `row ${row.number}`;
    const { length } = row.cells;
    const count = `has ${length} cells under ${width} headings`;
    const split = splitIn(row, length > usual && !isHabit ? forms : []);
    if (swallowsRows(row, width, delimiter)) {
      const message = 'has a cell that opens with a quote mark and takes in the rows below; remove the mark';
      problems.set(row, { where, message });
    } else if (split !== undefined) {
      const message = `${count}; if ${pairAt(row, split)} is one number, put it in quotes, and if not, remove the last comma`;
      problems.set(row, { where, field: headings[split], message });
    } else if (length < width)
      problems.set(row, { where, message: `has ${length} cells where the header has ${width}` });
    else if (length > headings.length)
      notes.add({ where, message: `${count}; the empty ones at the end were ignored` });
    else {
      const doubt = isAmount && splitIn(row, [SURE_THOUSANDS]);
      const message = 'this cell and the next were read as two numbers; if they are one, put it in quotes';
      if (doubt !== undefined) notes.add({ where, field: headings[doubt], message });
    }
  }
  return problems;
}
