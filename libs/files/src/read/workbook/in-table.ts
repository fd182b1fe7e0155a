/** Some of a workbook's cells can be judged only once the table around them is known. */
import { addDays } from '#calendar';
import type { Problem } from '#contract';
import type { CellFault, GridRow, Knows } from '../grid.js';
import type { Notes } from '../notes.js';
import { gist } from '../shapes.js';

const DATE_HEADING = /date|(?:ed|ive|due|s)on$|(?:start|end|from|through|install(?:ed)?|inservice|disconnect(?:ed)?)$/;
const DAY_NUMBER = /^(\d{5})(?:[.,]\d+)?$/;

/** A date that has lost its format is a bare number, which in the 1900 date system would be four years early. */
export function with1904Dates(row: GridRow, headings: readonly string[], notes: Notes): GridRow {
  const cells = row.cells.map((cell, column) => {
    const days = DAY_NUMBER.exec(cell)?.[1];
    const field = headings[column] ?? '';
    if (days === undefined || !DATE_HEADING.test(gist(field))) return cell;
    notes.add({
      where: `row ${row.number}`,
      field,
      message: "read as a day number in the workbook's 1904 date system",
    });
    return addDays('1904-01-01', Number(days));
  });
  return { ...row, cells };
}

/** A cell with no value to read does no harm in a title, a row of totals or a column that nothing reads. */
export function harmfulFaults(
  faults: readonly CellFault[],
  { headings, skippedRows, reads }: { headings: readonly string[]; skippedRows: ReadonlySet<number>; reads: Knows },
  notes: Notes,
): { problems: Problem[]; rows: Set<number> } {
  const problems: Problem[] = [];
  const rows = new Set<number>();
  for (const { row, column, where, message } of faults) {
    const heading = headings[column] ?? '';
    const field = heading.slice(0, 80) || undefined;
    if (skippedRows.has(row)) continue;
    if (heading !== '' && !reads(heading))
      notes.add({ where, field, message: 'has no value to read, and was left empty' });
    else {
      problems.push({ where, field, message });
      rows.add(row);
    }
  }
  return { problems, rows };
}
