import { elementSchema, isFields, RATE_AMOUNTS, rateRowSchema, type Problem } from '#contract';
import { columnsOf, EVERYDAY_FIELDS, OTHER_SHEETS } from './event-columns.js';
import type { Row, Table } from './csv-table.js';
import { BlankWords, hasForeignCell, isBlankWord, Restatements } from './idle-cells.js';
import { parseJson, type Item } from './json.js';
import type { Notes } from './notes.js';
import { hint, type ReadingOptions } from './options.js';
import { gist } from './shapes.js';
import { Tidier } from './tidy.js';

type Fields = Record<string, unknown>;
type Group = [Row, ...Row[]];

const ELEMENTS = { name: 'elements', columns: Object.keys(elementSchema.shape) };
const RATES = { name: 'rates', columns: Object.keys(rateRowSchema.shape) };
/** For each event type that can span several rows, the list field that gets one item from each row. */
const LISTS = new Map([
  ['circuitadded', ELEMENTS],
  ['circuitchanged', ELEMENTS],
  ['ratespublished', RATES],
]);
const WORD_LISTS = ['states', 'acnas', 'addAcnas', 'readings'];
export const RATE_OPTIONS = {
  effectiveOn: 'ratesEffectiveOn',
  accountId: 'ratesAccount',
  id: 'ratesId',
  cause: 'ratesCause',
} as const;

/** Rows with one id and account make one event. Rows after the first may leave the event's own cells empty. */
function groupsOf(rows: readonly Row[]): Group[] {
  const groups: Group[] = [];
  const open = new Map<string, Group>();
  let account: string | undefined;
  for (const row of rows) {
    const { id, type = '', accountId = account } = row.cells;
    if (!isBlankWord(accountId) || columnsOf(gist(type))) account = accountId;
    const key = JSON.stringify([account, id]);
    const known = open.get(key);
    if (known) known.push(row);
    else {
      const group: Group = [row];
      groups.push(group);
      const spansRows = LISTS.has(gist(type)) || (row.cells.element !== undefined && !isBlankWord(row.cells.element));
      if (id !== undefined && spansRows) open.set(key, group);
    }
  }
  return groups;
}

function ownFields(cells: Map<string, string>, refuse: (field: string, message: string) => void): Fields {
  const event: Fields = {};
  for (const [field, text] of cells) {
    const [, outer, inner = ''] = /^(tisc|multiplexing|meta)\.(.+)$/s.exec(field) ?? [];
    if (outer !== undefined) event[outer] = { ...(event[outer] as Fields | undefined), [inner]: text };
    else if (WORD_LISTS.includes(field)) event[field] = text.split(/[\s,;|]+/).filter(Boolean);
    else if (field === 'address') event[field] = text.split(/[\r\n|]/).filter((line) => line.trim() !== '');
    else if (field !== 'meta') event[field] = text;
  }
  const meta = cells.get('meta');
  if (meta === undefined) return event;
  const { value, error } = parseJson(Buffer.from(meta));
  if (error !== undefined) refuse('meta', error);
  else if (isFields(event.meta)) refuse('meta', 'cannot be given both whole and in meta.NAME columns');
  return { ...event, meta: value };
}

/** A kept column gives one text if the event's rows agree, and otherwise a list with an item for each row. */
function keptOf(group: Group): Fields {
  const names = new Set(group.flatMap(({ kept = {} }) => Object.keys(kept)));
  return Object.fromEntries(
    [...names].map((name) => {
      const texts = group.map(({ kept = {} }) => (Object.hasOwn(kept, name) ? kept[name] : ''));
      const distinct = new Set(texts.filter(Boolean));
      return [name, distinct.size === 1 ? [...distinct][0] : texts];
    }),
  );
}

/** Two like rows together are a circuit's two ends. Apart, they are more likely a part of the file pasted twice. */
function checkRepeats(group: Group, notes: Notes): Problem[] {
  const problems: Problem[] = [];
  const rows = new Map<string, number>();
  const elements = new Map<string, number>();
  for (const [at, { number, cells, kept }] of group.entries()) {
    const whole = JSON.stringify([cells, kept]);
    const element = JSON.stringify([
      ELEMENTS.columns.map((name) => gist(cells[name] ?? (name === 'quantity' ? '1' : ''))),
      kept,
    ]);
    const [same, alike] = [rows.get(whole), elements.get(element)];
    if (same !== undefined && number !== group[0].number + at) {
      const message = `repeats an earlier row, ${same}; remove it, or raise quantity if it is a second element`;
      problems.push({ where: `row ${number}`, message });
    } else if (alike !== undefined && cells.element !== undefined) {
      const message =
        "the same element is given twice, and both are billed, as a circuit's two ends; remove one if it is a copy";
      notes.add({ where: `row ${alike} and row ${number}`, message });
    }
    rows.set(whole, number);
    elements.set(element, number);
  }
  return problems;
}

function itemOf(group: Group, { headings }: Table, notes: Notes, given: Record<string, string> = {}): Item {
  const own = new Map(Object.entries(given));
  const type = gist(given.type ?? group[0].cells.type ?? '');
  const list = LISTS.get(type);
  const problems = list === ELEMENTS && group.length > 1 ? checkRepeats(group, notes) : [];
  const parts: { row: Row; fields: Fields }[] = [];
  const disagreement = (field: string): string =>
    Object.hasOwn(given, field) && field in RATE_OPTIONS
      ? `differs from ${hint(RATE_OPTIONS[field as keyof typeof RATE_OPTIONS])}; leave that out to use the column`
      : `differs from row ${group[0].number}, which ${list === RATES ? 'is in the same publication' : 'has the same id'}`;
  for (const row of group) {
    const fields: Fields = {};
    const where = `row ${row.number}`;
    for (const [field, text] of Object.entries(row.cells)) {
      if (list?.columns.includes(field)) fields[field] = text;
      else if (field === 'line' && list === RATES) continue;
      else if (!own.has(field)) own.set(field, text);
      else if (own.get(field) !== text)
        problems.push({
          where,
          field: headings.get(field),
          message: disagreement(field),
        });
    }
    if (Object.keys(fields).length > 0) parts.push({ row, fields });
  }
  const place = `row ${group[0].number}`;
  const value = ownFields(own, (field, message) => problems.push({ where: place, field, message }));
  const kept = keptOf(group);
  if (Object.keys(kept).length > 0) {
    const { meta = {} } = value;
    if (isFields(meta) && !Object.keys(kept).some((name) => Object.hasOwn(meta, name)))
      value.meta = { ...meta, ...kept };
    else problems.push({ where: place, field: 'meta', message: 'must be an object without the names of kept columns' });
  }
  if (list && parts.length > 0) value[list.name] = parts.map(({ fields }) => fields);
  if (type === 'circuitmoved' && headings.has('planId')) value.planId ??= null;
  const locate = (path = ''): Pick<Problem, 'where' | 'field'> => {
    const [, at, field = path] = /^(?:elements|rates)\[(\d+)\]\.?(.*)$/.exec(path) ?? [];
    if (Object.hasOwn(given, path) && path in RATE_OPTIONS)
      return { field: hint(RATE_OPTIONS[path as keyof typeof RATE_OPTIONS]) };
    const row = at === undefined ? group[0] : (parts[Number(at)]?.row ?? group[0]);
    return { where: `row ${row.number}`, field: headings.get(field.replace(/\[\d+\]$/, '')) ?? field };
  };
  return { value, place, locate, problems };
}

const mapGroup = ([first, ...rest]: Group, change: (row: Row, first?: Row) => Row): Group => [
  change(first),
  ...rest.map((row) => change(row, first)),
];

/** A rate table has a publication for each id or, if it has none, for each account, date and cause in its columns. */
function splitRates(rows: Group, given: Record<string, string>, options: ReadingOptions, notes: Notes): Group[] {
  const hasId = 'id' in given || rows.some(({ cells }) => cells.id !== undefined);
  const fields = (hasId ? ['accountId', 'id'] : ['accountId', 'effectiveOn', 'cause']).filter((field) => {
    const texts = new Set(rows.flatMap(({ cells }) => cells[field] ?? []));
    return !(field in given) && texts.size > 1;
  });
  if (fields.length === 0) return [rows];
  const tidier = new Tidier(options);
  const groups = new Map<string, Group>();
  const above: Record<string, string> = {};
  for (const row of rows) {
    for (const field of fields) {
      const text = row.cells[field];
      if (text !== undefined) above[field] = text;
      else if (field === 'cause') above.cause = 'company';
      else if (field in above)
        notes.add({ where: `row ${row.number}`, field, message: 'is empty, so the one above was used' });
    }
    // One day may be spelt in two ways, and must still make one publication.
    const { value } = tidier.tidy({ type: 'rates.published', ...above });
    const key = JSON.stringify(fields.map((field) => (value as Fields)[field]));
    const group = groups.get(key);
    const cells = Object.entries(row.cells).filter(([field]) => !fields.includes(field));
    if (group) group.push({ ...row, cells: Object.fromEntries(cells) });
    else groups.set(key, [{ ...row, cells: { ...row.cells, ...above } }]);
  }
  // What only one row says, such as the account, holds for the whole table.
  const shared = Object.keys(RATE_OPTIONS).flatMap((field): [string, string][] => {
    const [text, other] = new Set(rows.flatMap(({ cells }) => cells[field] ?? []));
    return text !== undefined && other === undefined && field !== 'cause' ? [[field, text]] : [];
  });
  return [...groups.values()].map(([first, ...rest]) => [
    { ...first, cells: { ...Object.fromEntries(shared), ...first.cells } },
    ...rest,
  ]);
}

/** Reads a rate table as `rates.published` events. The options supply the fields that it has no column for. */
function publicationsOf(table: Table, options: ReadingOptions, notes: Notes): Item[] {
  const blanks = new BlankWords(table, notes);
  const [first, ...rest] = table.rows.map((row) => blanks.removeFrom(row, 'ratespublished'));
  if (!first) return [{ error: 'is a rate table with no rows' }];
  const given: Record<string, string> = { type: 'rates.published' };
  for (const [field, option] of Object.entries(RATE_OPTIONS)) {
    const text = options[option];
    if (text !== undefined) given[field] = text;
  }
  const lacks = (field: keyof typeof RATE_OPTIONS): boolean => !(field in given) && !table.headings.has(field);
  const missing = (['effectiveOn', 'accountId'] as const).filter(lacks).map((field) => hint(RATE_OPTIONS[field]));
  if (missing.length > 0) return [{ error: `is a rate table, so it needs ${missing.join(' and ')}` }];
  return splitRates([first, ...rest], given, options, notes).map((group) => ({
    ...itemOf(group, table, notes, lacks('id') ? { ...given, id: 'rates' } : given),
    isRateTable: true,
    isUnnamed: lacks('id'),
  }));
}

/** Moves a cell such as an address to the kept ones, on a row whose type has no such field. */
function keepRemarks(row: Row, type: string, { headings }: Table): Row {
  const isRemark = (field: string): boolean => EVERYDAY_FIELDS.has(field) && columnsOf(type)?.has(field) === false;
  const entries = Object.entries(row.cells);
  const remarks = entries.filter(([field]) => isRemark(field));
  return {
    ...row,
    cells: Object.fromEntries(entries.filter(([field]) => !isRemark(field))),
    kept: { ...row.kept, ...Object.fromEntries(remarks.map(([field, text]) => [headings.get(field) ?? field, text])) },
  };
}

function eventsOf(table: Table, options: ReadingOptions, notes: Notes): Item[] {
  const blanks = new BlankWords(table, notes);
  const groups = groupsOf(table.rows).map((rows) => {
    const type = gist(rows[0].cells.type ?? '');
    const group = mapGroup(rows, (row, first) => blanks.removeFrom(row, type, first));
    return { type, group, isOverfilled: group.some((row) => hasForeignCell(row, type)) };
  });
  const restatements = new Restatements(table.headings, notes);
  if (groups.some(({ isOverfilled }) => isOverfilled))
    for (const { group, type } of groups) restatements.learn(group, type);
  return groups.map(({ type, group, isOverfilled }) => {
    if (!isOverfilled) return itemOf(group, table, notes);
    const problems: Problem[] = [];
    const rows = mapGroup(group, (row) => {
      const rest = restatements.removeFrom(row, type, group[0], problems);
      return options.keepUnknownColumns === true ? keepRemarks(rest, type, table) : rest;
    });
    const item = itemOf(rows, table, notes);
    return { ...item, problems: [...problems, ...(item.problems ?? [])] };
  });
}

export function csvItems(table: Table, options: ReadingOptions, notes: Notes): Item[] {
  const { headings, rows } = table;
  if (headings.has('type')) return eventsOf(table, options, notes);
  if (rows.length === 0 && table.problems.length > 0) return [];
  return RATE_AMOUNTS.some((name) => headings.has(name))
    ? publicationsOf(table, options, notes)
    : [{ error: `has no column "type"; ${OTHER_SHEETS}` }];
}
