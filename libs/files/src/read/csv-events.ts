import { elementSchema, isFields, RATE_AMOUNTS, rateRowSchema, type Problem } from '#contract';
import type { Row, Table } from './csv-table.js';
import { parseJson, type Item } from './json.js';
import { hint, type ReadingOptions } from './options.js';
import { gist } from './shapes.js';

type Fields = Record<string, unknown>;
type Group = [Row, ...Row[]];

const ELEMENTS = { name: 'elements', columns: Object.keys(elementSchema.shape) };
const RATES = { name: 'rates', columns: Object.keys(rateRowSchema.shape) };
/** The list that takes one row per item, by the gist of the event's type. */
const LISTS = new Map([
  ['circuitadded', ELEMENTS],
  ['circuitchanged', ELEMENTS],
  ['ratespublished', RATES],
]);
const WORD_LISTS = ['states', 'acnas', 'addAcnas'];
const RATE_OPTIONS = {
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
    account = accountId;
    const key = JSON.stringify([accountId, id]);
    const known = open.get(key);
    if (known) known.push(row);
    else {
      const group: Group = [row];
      groups.push(group);
      if (id !== undefined && LISTS.has(gist(type))) open.set(key, group);
    }
  }
  return groups;
}

function ownFields(cells: Map<string, string>, refuse: (field: string, message: string) => void): Fields {
  const event: Fields = {};
  for (const [field, text] of cells) {
    const [, outer, inner = ''] = /^(tisc|meta)\.(.+)$/s.exec(field) ?? [];
    if (outer !== undefined) event[outer] = { ...(event[outer] as Fields | undefined), [inner]: text };
    else if (WORD_LISTS.includes(field)) event[field] = text.split(/[\s,;|]+/).filter(Boolean);
    else if (field !== 'meta') event[field] = text;
  }
  const meta = cells.get('meta');
  if (meta === undefined) return event;
  const { value, error } = parseJson(Buffer.from(meta));
  if (error !== undefined) refuse('meta', error);
  else if (isFields(event.meta)) refuse('meta', 'cannot be given both whole and in meta.NAME columns');
  return { ...event, meta: value };
}

function itemOf(group: Group, { headings }: Table, given: Record<string, string> = {}): Item {
  const own = new Map(Object.entries(given));
  const type = gist(given.type ?? group[0].cells.type ?? '');
  const list = LISTS.get(type);
  const problems: Problem[] = [];
  const parts: { row: Row; fields: Fields }[] = [];
  const seen = new Set<string>();
  for (const [at, row] of group.entries()) {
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
          message: `differs from row ${group[0].number}, which has the same id`,
        });
    }
    const content = JSON.stringify(row.cells);
    if (list === ELEMENTS && seen.has(content) && row.number !== group[0].number + at) {
      problems.push({
        where,
        message: 'repeats an earlier row; remove it, or raise quantity if it is a second element',
      });
    }
    seen.add(content);
    if (Object.keys(fields).length > 0) parts.push({ row, fields });
  }
  const place = `row ${group[0].number}`;
  const value = ownFields(own, (field, message) => problems.push({ where: place, field, message }));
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

/** A table shaped like the filed ones is one publication. The options say what its columns do not. */
function publicationOf(table: Table, options: ReadingOptions): Item {
  const [first, ...rest] = table.rows;
  if (!first) return { error: 'is a rate table with no rows' };
  const given: Record<string, string> = { type: 'rates.published' };
  for (const [field, option] of Object.entries(RATE_OPTIONS)) {
    const text = options[option];
    if (text !== undefined) given[field] = text;
  }
  const lacks = (field: keyof typeof RATE_OPTIONS): boolean => !(field in given) && !table.headings.has(field);
  const missing = (['effectiveOn', 'accountId'] as const).filter(lacks).map((field) => hint(RATE_OPTIONS[field]));
  if (missing.length > 0) return { error: `is a rate table, so it needs ${missing.join(' and ')}` };
  return {
    ...itemOf([first, ...rest], table, lacks('id') ? { ...given, id: 'rates' } : given),
    isUnnamed: lacks('id'),
  };
}

export function csvItems(table: Table, options: ReadingOptions): Item[] {
  const { headings, rows } = table;
  if (headings.has('type')) return groupsOf(rows).map((group) => itemOf(group, table));
  if (rows.length === 0 && table.problems.length > 0) return [];
  return RATE_AMOUNTS.some((name) => headings.has(name))
    ? [publicationOf(table, options)]
    : [{ error: 'has no column "type"' }];
}
