import { parse } from 'csv-parse/sync';
import { problemsIn, Refusal, type Problem } from '#contract';
import { chartRowSchema, type ChartRow } from '#documents';
import { contentOf } from './content.js';
import type { Grid } from './grid.js';
import { parseJson } from './json.js';
import { Notes } from './notes.js';
import { gist } from './shapes.js';

interface Item {
  readonly where: string;
  readonly value: unknown;
}

const FIELDS = Object.keys(chartRowSchema.shape);

function refuse(where: string, message: string, field?: string): never {
  throw new Refusal([{ where, field, message }]);
}

function jsonItems(name: string, bytes: Buffer): Item[] {
  const { value, error } = parseJson(bytes);
  if (error !== undefined) refuse(name, error);
  return [value].flat().map((item, at) => ({ where: `${name}, item ${at + 1}`, value: item }));
}

function recordsIn(name: string, text: string): string[][] {
  const delimiter = /[,;\t|]/.exec(text)?.[0] ?? ',';
  try {
    return parse(text.replace(/\r\n?/g, '\n'), { delimiter, relax_column_count: true, trim: delimiter !== '\t' });
  } catch (error) {
    return refuse(name, `is not valid CSV: ${(error as Error).message.slice(0, 200)}`);
  }
}

/** The route has no option for a sheet and no place for notes, so a workbook that would need either is refused. */
function recordsOnSheet(name: string, sheets: readonly Grid[]): string[][] {
  const [sheet, other] = sheets.filter(({ rows, faults = [] }) => rows.length + faults.length > 0);
  if (other) refuse(name, 'has several sheets that are filled; give the names a workbook of their own');
  const [doubt] = [...(sheet?.faults ?? []), ...(sheet?.notes ?? [])];
  if (doubt?.where !== undefined) refuse(`${name}, ${doubt.where}`, doubt.message);
  if (doubt) refuse(name, 'has hidden, merged or uncalculated cells; copy the names to a plain sheet');
  const records: string[][] = [];
  for (const { number, cells } of sheet?.rows ?? []) records[number - 1] = cells.map((cell) => cell.trim());
  return records;
}

function tableItems(name: string, [header = [], ...records]: (string[] | undefined)[]): Item[] {
  const columns = header.map((heading) => FIELDS.find((field) => gist(field) === gist(heading)));
  for (const [at, heading] of header.entries()) {
    if (heading === '') continue;
    const field = heading.slice(0, 80);
    if (columns[at] === undefined)
      refuse(`${name}, row 1`, `is not a known column; they are ${FIELDS.join(', ')}`, field);
    if (columns.indexOf(columns[at]) < at) refuse(`${name}, row 1`, 'is in the header twice', field);
  }
  return records.flatMap((record = [], index) => {
    const where = `${name}, row ${index + 2}`;
    const cells = record.flatMap((cell, at): [string, string][] =>
      cell === '' ? [] : [[columns[at] ?? refuse(where, 'has a value but no heading', `column ${at + 1}`), cell]],
    );
    return cells.length === 0 ? [] : { where, value: Object.fromEntries(cells) };
  });
}

/** Reads the names of the general ledger's accounts, from CSV, a workbook or a JSON array. An empty file names none. */
export function readChartOfAccounts(name: string, source: Buffer): ChartRow[] {
  const decoded = contentOf(source, {}, new Notes());
  // The decoder's advice names an option that only files of events have.
  if (decoded.error !== undefined) refuse(name, decoded.error.replace(/name its encoding.*/, 'save it as UTF-8'));
  const text = decoded.bytes?.toString() ?? '';
  const items =
    decoded.bytes && /^\s*[[{]/.test(text)
      ? jsonItems(name, decoded.bytes)
      : tableItems(name, decoded.sheets ? recordsOnSheet(name, decoded.sheets) : recordsIn(name, text));
  const problems: Problem[] = [];
  const rows = items.flatMap(({ where, value }) => {
    const { data, error } = chartRowSchema.safeParse(value);
    for (const problem of error ? problemsIn(error, value) : []) problems.push({ where, ...problem });
    return data ? { ...data, where } : [];
  });
  if (problems.length > 0) throw new Refusal(problems);
  return rows;
}
