import { parse } from 'csv-parse/sync';
import { LIMITS, type Problem } from '#contract';
import { eventShapes, gist } from './shapes.js';

export interface Row {
  /** As a spreadsheet numbers it. */
  readonly number: number;
  /** The cells that are not empty, by field. */
  readonly cells: Record<string, string>;
}

export interface Table {
  readonly delimiter: string;
  /** The file's own heading for each field. */
  readonly headings: Map<string, string>;
  readonly rows: Row[];
  readonly problems: Problem[];
  /** It has more rows than were allowed, and none was read. */
  readonly isOverlong?: boolean;
}

const MAX_TITLE_LINES = 50;
const MAX_PROBLEMS = 1_000;

function fieldsByGist(): Map<string, string> {
  const names = [...eventShapes().values()].flatMap(({ properties = {} }) =>
    Object.entries(properties).flatMap(([name, shape]) => {
      if (shape.properties) return Object.keys(shape.properties).map((inner) => `${name}.${inner}`);
      return shape.items?.properties ? Object.keys(shape.items.properties) : [name];
    }),
  );
  return new Map([...names, 'line'].map((name) => [gist(name), name]));
}

/** The first line that is mostly field names. What is above it, a title or a `sep=` line, is skipped. */
function findHeader(lines: string[], fields: Map<string, string>): { at: number; delimiter: string } | undefined {
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? '')?.[1];
  for (const [at, line] of lines.entries()) {
    for (const delimiter of declared === undefined ? [',', ';', '\t', '|'] : [declared]) {
      const names = line
        .split(delimiter)
        .map((cell) => gist(cell.replaceAll('"', '')))
        .filter(Boolean);
      const known = names.filter((name) => fields.has(name)).length;
      if (known >= 2 && known * 2 >= names.length) return { at, delimiter };
    }
  }
  return undefined;
}

function fill(
  table: Table,
  [header = [], ...records]: string[][],
  headerRow: number,
  fields: Map<string, string>,
): void {
  const refuse = (row: number, field: string | undefined, message: string): void => {
    if (table.problems.length < MAX_PROBLEMS) table.problems.push({ where: `row ${row}`, field, message });
  };
  const columns = header.map((cell) => {
    const heading = cell.trim().slice(0, 80);
    if (heading === '') return undefined;
    const field = /^meta\../i.test(heading) ? `meta.${cell.trim().slice(5)}` : fields.get(gist(heading));
    if (field === undefined) refuse(headerRow, heading, 'is not a known column');
    else if (table.headings.has(field)) refuse(headerRow, heading, 'is in the header twice');
    else table.headings.set(field, heading);
    return field;
  });
  if (table.problems.length > 0) return;
  const width = columns.findLastIndex((field) => field !== undefined) + 1;
  for (const [index, record] of records.entries()) {
    const number = headerRow + index + 1;
    const texts = record.map((cell) => cell.trim());
    if (texts.every((text) => text === '')) continue;
    const stray = texts.findIndex((text, at) => text !== '' && columns[at] === undefined);
    if (stray !== -1)
      refuse(number, `column ${stray + 1}`, 'has a value but no heading; quote a value that holds the separator');
    else if (texts.length < width) refuse(number, undefined, `has ${texts.length} cells where the header has ${width}`);
    else {
      const filled = texts.flatMap((text, at): [string, string][] => (text === '' ? [] : [[columns[at] ?? '', text]]));
      table.rows.push({ number, cells: Object.fromEntries(filled) });
    }
  }
}

/** Undefined if the text has no header. */
export function readTable(source: string, maxRows = Infinity): Table | undefined {
  const text = source.replace(/\r+\n|\r/g, '\n');
  const fields = fieldsByGist();
  const header = findHeader(text.split('\n', MAX_TITLE_LINES), fields);
  if (!header) return undefined;
  const { at, delimiter } = header;
  const table: Table = { delimiter, headings: new Map(), rows: [], problems: [] };
  // Blank lines stand in for the title, so that the parser's line numbers are the file's.
  const body = text.replace(new RegExp(`^(?:[^\n]*\n){${at}}`), '\n'.repeat(at));
  try {
    const records = parse(body, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      trim: delimiter !== '\t',
      ...(maxRows < Infinity && { to: at + 2 + maxRows }),
      max_record_size: LIMITS.eventBytes,
    });
    if (records.length > at + 1 + maxRows) return { ...table, isOverlong: true };
    fill(table, records.slice(at), at + 1, fields);
  } catch (error) {
    table.problems.push({ message: `is not valid CSV: ${(error as Error).message.slice(0, 200)}` });
  }
  return table;
}
