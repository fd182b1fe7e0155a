/** Reads a sheet of circuits into the rows from which `libs/inventory` makes events. */
import { z } from 'zod';
import { LIMITS, Refusal, type Problem } from '#contract';
import { Remarks, type Inventory, type InventoryField, type InventoryRow, type RowValues } from '#inventory';
import { CellReader, type CellOptions } from './cells.js';
import {
  describeColumns,
  fieldNamed,
  knowsHeadings,
  matchColumns,
  matchedColumnSchema,
  type ColumnMatch,
} from './columns.js';
import type { GridRow } from './grid.js';
import { INVENTORY_FIELDS, INVENTORY_HEADINGS, readInventoryCell } from './inventory-fields.js';
import { listed, quoted } from './notes.js';
import type { ReadingOptions } from './options.js';
import { gist } from './shapes.js';
import { readSheet } from './sheet.js';

export interface InventoryOptions extends ReadingOptions, CellOptions {
  /** Each is `Heading=field`. */
  readonly column?: readonly string[];
  /** Each is `field=value`, and fills the cells that are empty or have no column. */
  readonly set?: readonly string[];
  /** The billing account numbers whose rows are read, or `*` for all. */
  readonly ban?: readonly string[];
}

export const inventoryColumnsSchema = z.object({
  columns: z.array(matchedColumnSchema.extend({ samples: z.array(z.string()).describe('Its first few values.') })),
});
export type InventoryColumns = z.infer<typeof inventoryColumnsSchema>;

interface Source {
  readonly name: string;
  readonly bytes: Buffer;
}
type MatchedSheet = ReturnType<typeof readSheet> & ColumnMatch<InventoryField>;

const SAMPLES = 3;
const BANS_NAMED = 20;
const GONE = /^(?:disc|inactive|terminated|ceased|removed|outofservice)/;
const NEVER_INSTALLED = /^(?:pending|ordered|onorder|planned|cancel)/;

function matchedSheet(source: Source, options: InventoryOptions): MatchedSheet {
  const choices = options.column ?? [];
  const read = (knows: (heading: string) => boolean): ReturnType<typeof readSheet> =>
    readSheet(source, {
      ...options,
      knows,
      isAmount: (heading) => !knows(heading) || /mile|q(?:uanti)?ty|commit/i.test(heading),
      maxRows: LIMITS.eventsPerRequest,
      example: "Circuit ID and Install Date; name others with --column 'Heading=field'",
    });
  const knows = knowsHeadings(INVENTORY_HEADINGS, choices);
  let sheet: ReturnType<typeof readSheet>;
  try {
    sheet = read(knows);
  } catch (error) {
    // A sheet with none of the usual headings must still show its own, or its columns could never be matched.
    if (!(error instanceof Refusal) || !error.message.includes('has no header')) throw error;
    sheet = read((heading) => /^\p{L}[\p{L}\p{P} ]+$/u.test(heading));
  }
  return { ...sheet, ...matchColumns(sheet.headings, INVENTORY_HEADINGS, choices) };
}

/** Says what each column would be read as, however much the rows leave out. */
export function inventoryColumns(source: Source, options: InventoryOptions): InventoryColumns {
  const { columns, rows } = matchedSheet(source, options);
  const samplesOf = (at: number): string[] =>
    [...new Set(rows.slice(0, 100).map(({ cells }) => (cells[at] ?? '').slice(0, 60)))]
      .filter(Boolean)
      .slice(0, SAMPLES);
  return { columns: columns.map((column, at) => ({ ...column, samples: samplesOf(at) })) };
}

function valuesSet({ set = [], dateOrder, timeZone }: InventoryOptions): RowValues {
  const values: Partial<Record<InventoryField, unknown>> = {};
  const cells = new CellReader({ dateOrder, timeZone }, 'point');
  const objectionTo = (setting: string): string | undefined => {
    const [, name, text = ''] = /^([^=]+)=(.*\S.*)$/s.exec(setting) ?? [];
    if (name === undefined) return 'must be written field=value';
    const field = fieldNamed(name, INVENTORY_FIELDS);
    if (field === undefined) return `names no field; the fields are ${INVENTORY_FIELDS.join(', ')}`;
    if (field === 'circuitId' || field === 'ban') return 'cannot be the same for every row';
    const result = readInventoryCell(field, text.trim(), cells);
    if ('error' in result) return `cannot be read: ${result.error}`;
    if (field in values && values[field] !== result.value) return `gives ${field} a second value`;
    values[field] = result.value;
    return undefined;
  };
  const problems = set.flatMap((setting): Problem[] => {
    const objection = objectionTo(setting);
    return objection === undefined ? [] : [{ field: '--set', message: `${quoted(setting)} ${objection}` }];
  });
  if (problems.length > 0) throw new Refusal(problems);
  return values as RowValues;
}

/** One sheet may hold many customers, and one customer many BANs. Only the user knows which of the two it is. */
function rowsOfAccount(
  sheet: MatchedSheet,
  source: Source,
  accountId: string,
  chosen: readonly string[],
  remarks: Remarks,
): GridRow[] {
  const at = sheet.positions.ban;
  const refusal = (message: string): Refusal => new Refusal([{ where: source.name, field: 'ban', message }]);
  if (chosen.includes('*')) return sheet.rows;
  if (at === undefined && chosen.length > 0) throw refusal("has no column. Name it with --column 'Heading=ban'");
  if (at === undefined) return sheet.rows;
  const written = sheet.rows.map(({ cells }) => cells[at] ?? '').filter((ban) => ban !== '');
  const bans = new Map(written.map((ban) => [gist(ban), ban]));
  const names = [...bans.values()].slice(0, BANS_NAMED).map(quoted);
  const found = listed(bans.size > BANS_NAMED ? [...names, `${bans.size - BANS_NAMED} more`] : names);
  const absent = chosen.find((ban) => !bans.has(gist(ban)));
  if (absent !== undefined) throw refusal(`no row has ${quoted(absent)}; the sheet has ${found || 'none'}`);
  if (bans.size < 2) return sheet.rows;
  if (chosen.length === 0 && !bans.has(gist(accountId)))
    throw refusal(`the sheet has ${found}. Add --ban for each that is this account's, or --ban '*' for all`);
  const wanted = new Set((chosen.length > 0 ? chosen : [accountId]).map(gist));
  let ban = '';
  return sheet.rows.filter(({ number, cells }) => {
    const own = cells[at] ?? '';
    if (own !== '') ban = own;
    else if (ban === '') remarks.refuse(number, 'ban', 'is empty, and the sheet has several');
    else remarks.note(number, 'has no BAN, and was taken to have that of the row above');
    if (!wanted.has(gist(ban))) remarks.note(number, 'skipped, as of another BAN');
    return wanted.has(gist(ban));
  });
}

function valuesOf(
  sheet: MatchedSheet,
  rows: readonly GridRow[],
  options: InventoryOptions,
  remarks: Remarks,
): RowValues[] {
  const reader = new CellReader(options, sheet.usualMark);
  const columns = Object.entries(sheet.positions) as [InventoryField, number][];
  // The last row may be the only one that shows the order of day and month, so every cell is read twice.
  for (const { cells } of rows) for (const [field, at] of columns) readInventoryCell(field, cells[at] ?? '', reader);
  const firstOfKind = new Map<string, string>();
  return rows.map(({ number, cells }) => {
    const values: Partial<Record<InventoryField, unknown>> = {};
    for (const [field, at] of columns) {
      const result = readInventoryCell(field, cells[at] ?? '', reader);
      if ('error' in result) remarks.refuse(number, sheet.headings[at], result.error);
      else if (result.value !== undefined) values[field] = result.value;
      if ('error' in result || !result.assumed) continue;
      const { kind, message } = result.assumed;
      if (!firstOfKind.has(kind)) firstOfKind.set(kind, message);
      remarks.note(number, firstOfKind.get(kind) ?? message);
    }
    return values as RowValues;
  });
}

/** Returns the rows of one account, with what each column was read as and what was assumed. */
export function readInventory(
  source: Source,
  accountId: string,
  options: InventoryOptions,
): Inventory & Pick<ColumnMatch<InventoryField>, 'columns'> & { notes: string[] } {
  const given = valuesSet(options);
  const sheet = matchedSheet(source, options);
  const { columns, positions } = sheet;
  if (positions.circuitId === undefined) {
    const message = `has no column. Name it with --column 'Heading=circuitId'. ${describeColumns(columns).join(' ')}`;
    throw new Refusal([{ where: source.name, field: 'circuitId', message }]);
  }
  const remarks = new Remarks(source.name);
  const own = rowsOfAccount(sheet, source, accountId, options.ban ?? [], remarks);
  const values = valuesOf(sheet, own, options, remarks);
  remarks.stopIfRefused();

  const rows: InventoryRow[] = [];
  for (const [at, { number, cells }] of own.entries()) {
    const row = values[at] ?? {};
    const above = rows.at(-1)?.number === own[at - 1]?.number ? rows.at(-1) : undefined;
    const isFurtherElement = row.element !== undefined && row.installedOn === undefined;
    const { circuitId = isFurtherElement ? above?.circuitId : undefined, installedOn, disconnectedOn } = row;
    const status = gist(row.status ?? '');
    if (NEVER_INSTALLED.test(status) && installedOn === undefined)
      remarks.note(number, `skipped, as ${quoted(row.status ?? '')} with no date of installation`);
    else if (circuitId === undefined) remarks.refuse(number, sheet.headings[positions.circuitId], 'is empty');
    else if (
      (GONE.test(status) || status.startsWith('cancel')) &&
      !isFurtherElement &&
      (disconnectedOn ?? given.disconnectedOn) === undefined
    )
      remarks.refuse(
        number,
        'disconnectedOn',
        `is needed, since the circuit is ${quoted(row.status ?? '')}; give the date, or remove the row`,
      );
    else {
      if (row.circuitId === undefined)
        remarks.note(number, 'has no circuit id, and was read as an element of the circuit above');
      rows.push({ ...given, ...row, circuitId, number, text: JSON.stringify(cells) });
    }
  }
  remarks.stopIfRefused();
  const fields = INVENTORY_FIELDS.filter((field) => field in positions);
  const unused = fields.filter((field) => field in given && values.every((row) => field in row));
  const notes = [
    ...sheet.warnings.map((warning) => warning.replace(`${source.name}, `, '').replace(`${source.name}: `, '')),
    ...remarks.notes,
    ...unused.map((field) => `the value set for ${field} had no effect, since every row has its own`),
    ...(rows.length === 0 ? ['the sheet lists no circuit'] : []),
  ];
  return { name: source.name, rows, fields, columns, notes };
}
