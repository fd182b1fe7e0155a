import { PLAN_NAMES, RATE_AMOUNTS, type Problem } from '#contract';
import { fieldOf, eventColumns } from './event-columns.js';
import type { Content } from './content.js';
import { listed, quoted, type Notes } from './notes.js';
import type { ReadingOptions } from './options.js';
import { eventShapes, gist } from './shapes.js';
import { findTable } from './sheet.js';

export interface Row {
  /** The row's number as a spreadsheet shows it. */
  readonly number: number;
  /** The cells that are not empty, by field. */
  readonly cells: Record<string, string>;
  /** The cells of unknown columns that are kept in `meta`, by heading. */
  readonly kept?: Record<string, string>;
}

export interface Table {
  readonly usualMark?: 'point';
  /** The file's own heading for each field. */
  readonly headings: Map<string, string>;
  readonly rows: Row[];
  readonly problems: Problem[];
  /** True if the file has more rows than allowed. `rows` is then empty. */
  readonly isOverlong?: boolean;
}

const AMOUNTS = new Set([...RATE_AMOUNTS, 'unrecoveredCost', 'amount', 'commitment'].map(gist));
const PLANS = new Set([...PLAN_NAMES, 'month-to-month'].map(gist));

const isData = (cells: readonly string[]): boolean =>
  cells.filter(Boolean).length > 2 && cells.some((cell) => eventShapes().has(gist(cell)) || PLANS.has(gist(cell)));

/** Reads a table whose columns are the fields of events, or returns undefined if it has no header of such. */
export function readTable(
  content: Exclude<Content, { error: string }>,
  options: ReadingOptions & { maxRows: number },
  notes: Notes,
): Table | undefined {
  const knows = (heading: string): boolean => fieldOf(heading) !== undefined;
  const sheet = findTable(content, { ...options, knows, isData, isAmount: (name) => AMOUNTS.has(gist(name)) }, notes);
  if (!sheet) return undefined;
  const { usualMark, isOverlong } = sheet;
  const { columns, problems } = eventColumns(sheet, options.keepUnknownColumns);
  const headings = new Map<string, string>();
  if (problems.length > 0) return { usualMark, isOverlong, headings, rows: [], problems };
  for (const [at, column] of columns.entries())
    if (column?.field !== undefined) headings.set(column.field, sheet.headings[at]?.slice(0, 80) ?? '');
  const keptNames = columns.flatMap((column) => (column?.keptAs === undefined ? [] : quoted(column.keptAs)));
  if (keptNames.length > 0) notes.add({ message: `kept in meta: ${listed(keptNames.slice(0, 50))}` });
  const rows = sheet.rows.map(({ number, cells }): Row => {
    const filled = (key: 'field' | 'keptAs'): Record<string, string> =>
      Object.fromEntries(
        cells.flatMap((text, at): [string, string][] => {
          const name = columns[at]?.[key];
          return text === '' || name === undefined ? [] : [[name, text]];
        }),
      );
    return { number, cells: filled('field'), ...(keptNames.length > 0 && { kept: filled('keptAs') }) };
  });
  return { usualMark, isOverlong, headings, rows, problems: sheet.problems };
}
