import { CsvError, parse, type Options } from 'csv-parse/sync';
import { LIMITS, type Problem } from '#contract';
import { bestOf, countKnown, SEARCHED_ROWS, TITLE_ROWS, type Grid, type GridRow, type Knows } from './grid.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_HEADINGS = 2_000;

/** Exporters write `="0071"` to stop a spreadsheet from dropping the zeros. */
const TEXT_FORMULA = /^=\s*"((?:[^"]|"")*)"$/;
const MAX_FORMULA = 1_000;

const wordsOf = (line: string, delimiter: string): string[] =>
  line
    .split(delimiter, MAX_HEADINGS)
    .map((cell) => cell.replace(/^\s*="|"/g, '').trim())
    .filter(Boolean);

const hasOddQuotes = (line: string): boolean => line.replace(/[^"]+/g, '').length % 2 === 1;

/** Finds the separator, and the first line of what may be the header. Lines above that need not be valid CSV. */
function findStart(lines: string[], knows: Knows, least: number): { start: number; delimiter: string } | undefined {
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? '')?.[1];
  const delimiters = declared === undefined ? DELIMITERS : [declared];
  const score = (line: string, delimiter: string): number => countKnown(wordsOf(line, delimiter), knows);
  const topScore = (line: string): number => Math.max(...delimiters.map((each) => score(line, each)));
  const best = bestOf(lines, topScore, least);
  if (best === undefined) return undefined;
  const header = lines[best] ?? '';
  const delimiter = delimiters.find((each) => score(header, each) === topScore(header)) ?? ',';
  // A heading may hold a line break, so the header starts where its open quote does.
  const isMidCell = (line: string): boolean => /[^\s,;|]$/.test(line.split('"', 1)[0] ?? '') && line.includes('"');
  let start = best;
  while (start > 0 && isMidCell(lines[start] ?? '') && !(lines[start] ?? '').startsWith('="')) {
    const above = lines.slice(Math.max(0, start - 3), start).findLastIndex((line) => line.includes('"'));
    if (above === -1) break;
    start = Math.max(0, start - 3) + above;
  }
  return { start: hasOddQuotes(lines[start] ?? '') ? start : best, delimiter };
}

function unwrapped(cell: string): string {
  const text = cell.trim();
  const inner = text.startsWith('=') && text.length < MAX_FORMULA ? TEXT_FORMULA.exec(text)?.[1] : undefined;
  return inner === undefined ? text : inner.replaceAll('""', '"').trim();
}

/** Has the parser skip blank lines, which is far quicker, and puts them back so that rows keep their numbers. */
function parseSparse(text: string, options: Options): string[][] {
  const records: string[][] = [];
  let blanks = 0;
  parse(text, {
    ...options,
    skip_empty_lines: true,
    on_record(record, { empty_lines }): undefined {
      for (; blanks < empty_lines; blanks++) records.push(['']);
      records.push(record);
    },
  });
  return records;
}

/** The parser makes and discards an error for each blank or short row, and the stack traces are most of that cost. */
function parseRagged(text: string, options: Options): string[][] {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return text.includes('\n\n\n') ? parseSparse(text, options) : parse(text, options);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Parses by the standard if it can, and otherwise takes a quote mark inside a cell for part of the text. */
function recordsOf(text: string, delimiter: string, to?: number): { records: string[][]; isRelaxed: boolean } {
  const trim = delimiter !== '\t';
  const options: Options = {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    max_record_size: LIMITS.eventBytes,
    ...(to !== undefined && { to }),
  };
  try {
    return { records: parseRagged(text, { ...options, trim }), isRelaxed: false };
  } catch {
    const records = parseRagged(text, { ...options, ltrim: trim, relax_quotes: true });
    // The relaxed parser keeps the quotes of a cell that has spaces after its closing one.
    const unquoted = (cell: string): string => {
      const bare = cell.trimEnd();
      return bare !== cell && bare.length > 1 && bare.startsWith('"') && bare.endsWith('"') ? bare.slice(1, -1) : cell;
    };
    return { records: records.map((record) => record.map(unquoted)), isRelaxed: true };
  }
}

function titleCells(line: string, delimiter: string): string[] {
  try {
    return recordsOf(line, delimiter).records[0] ?? [];
  } catch {
    return line.split(delimiter);
  }
}

function problemOf(error: unknown, start: number): Problem {
  const where =
    error instanceof CsvError ? `row ${start + Number(error.records) + Number(error.empty_lines) + 1}` : undefined;
  return error instanceof CsvError && error.code === 'CSV_QUOTE_NOT_CLOSED'
    ? { where, message: 'is not valid CSV: a cell opens with a quote mark that is never closed' }
    : { where, message: `is not valid CSV: ${(error as Error).message.slice(0, 200)}` };
}

/** Splits CSV text into cells. Returns undefined if no line has `least` known headings under any separator. */
export function csvGrid(source: string, knows: Knows, least: number, maxRows = Infinity): Grid | undefined {
  const text = source.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  const lines = text.split('\n', SEARCHED_ROWS);
  const found = findStart(lines, knows, least);
  if (!found) return undefined;
  const { start, delimiter } = found;
  const titles = lines.slice(0, start);
  const body = text.slice(titles.reduce((length, line) => length + line.length + 1, 0));
  try {
    const { records, isRelaxed } = recordsOf(body, delimiter, maxRows < Infinity ? maxRows + 2 : undefined);
    if (records.length > maxRows + 1) return { delimiter, rows: [], isOverlong: true };
    const above = titles.map((line, at) =>
      at < TITLE_ROWS && /^"?sep=/i.test(line) ? [] : titleCells(line, delimiter),
    );
    const rows = [...above, ...records].map((cells, at): GridRow => ({ number: at + 1, cells: cells.map(unwrapped) }));
    const notes = (isRelaxed ? rows.slice(start) : [])
      .filter(({ cells }) => cells.some((cell) => cell.includes('"')))
      .map(({ number }) => ({ where: `row ${number}`, message: 'a quote mark inside a cell was kept as text' }));
    return { delimiter, rows, notes };
  } catch (error) {
    return { delimiter, rows: [], problems: [problemOf(error, start)] };
  }
}
