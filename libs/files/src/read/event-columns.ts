/** This file matches a table's headings to the fields of events. */
import { RATE_AMOUNTS, type Problem } from '#contract';
import { quoted } from './notes.js';
import { hint } from './options.js';
import { eventShapes, gist, type Shape } from './shapes.js';
import type { SheetTable } from './sheet.js';

/** A column holds a field, or is kept in `meta` under a name, or has no heading. */
export type Column = { field: string; keptAs?: undefined } | { field?: undefined; keptAs: string } | undefined;

/** These are fields of a few types, and also everyday headings for the sender's own remarks on any other. */
export const EVERYDAY_FIELDS = new Set(['name', 'address', 'ban', 'note', 'reason', 'kind', 'amount', 'line']);

const SHORT_FORMS = new Map([
  ['qty', 'quantity'],
  ['mileage', 'miles'],
  ['effectivedate', 'effectiveOn'],
  ['eventtype', 'type'],
  ['mrc', 'monthly'],
  ['nrc', 'nonrecurring'],
]);
const MAX_HEADING = 80;
const MAX_PROBLEMS = 200;

export const OTHER_SHEETS =
  'for a list of circuits use "termledger inventory", and for a bill use "termledger reconcile"';

let columnsByType: Map<string, Map<string, Shape & { isRequired: boolean }>> | undefined;

/** The columns that an event may fill, by the `gist` of its type. */
export function columnsOf(type: string): ReadonlyMap<string, Shape & { isRequired: boolean }> | undefined {
  const flat = ({ properties = {}, required = [] }: Shape): [string, Shape & { isRequired: boolean }][] =>
    Object.entries(properties).flatMap(([name, shape]): ReturnType<typeof flat> => {
      if (shape.items?.properties) return flat(shape.items);
      if (!shape.properties) return [[name, { ...shape, isRequired: required.includes(name) }]];
      return Object.entries(shape.properties).map(([key, inner]) => [
        `${name}.${key}`,
        { ...inner, isRequired: false },
      ]);
    });
  columnsByType ??= new Map([...eventShapes()].map(([name, shape]) => [name, new Map(flat(shape))]));
  return columnsByType.get(type);
}

const fieldsOf = (types: Iterable<string>): string[] =>
  [...types].flatMap((type) => [...(columnsOf(type)?.keys() ?? [])]);

let fieldsByGist: Map<string, string> | undefined;

export function fieldOf(heading: string): string | undefined {
  fieldsByGist ??= new Map([...fieldsOf(eventShapes().keys()), 'line'].map((name) => [gist(name), name]));
  return /^meta\../i.test(heading) ? `meta.${heading.slice(5)}` : fieldsByGist.get(gist(heading));
}

const withOneLeftOut = (word: string): string[] => [
  word,
  ...Array.from(word, (_letter, at) => word.slice(0, at) + word.slice(at + 1)),
];

/**
 * The field that a heading may be a slip for: one that differs by a letter or, if the file lacks it, one that the
 * heading shortens or lengthens. Keeping such a column in `meta` could change a bill.
 */
function likelyField(heading: string, fields: readonly string[], present: ReadonlySet<unknown>): string | undefined {
  const word = gist(heading.slice(0, MAX_HEADING)).replace(/[^\p{L}\d]/gu, '');
  const forms = new Set(withOneLeftOut(word));
  const isSlip = (name: string): boolean =>
    name === word ||
    (name.length > 3 &&
      word.length > 2 &&
      withOneLeftOut(name).some((form) => forms.has(form) && (name.length > 4 || form[0] === word[0])) &&
      !['status', 'lata', 'none', 'time', 'phone'].includes(word));
  const isVariant = (name: string): boolean =>
    (word.length > 3 && name.startsWith(word)) ||
    word.replace(/(?:date|no|num|number|code|rate|charge|usd)$/, '') === name.replace(/(?:id|on)$/, '');
  return (
    fields.find((field) => isSlip(gist(field))) ??
    fields.find((field) => !present.has(field) && (SHORT_FORMS.get(word) === field || isVariant(gist(field))))
  );
}

function typesIn({ rows }: SheetTable, named: readonly (string | undefined)[]): Set<string> {
  const at = named.indexOf('type');
  if (at === -1) return new Set(RATE_AMOUNTS.some((name) => named.includes(name)) ? ['ratespublished'] : []);
  return new Set([...new Set(rows.map(({ cells }) => cells[at] ?? ''))].map(gist).filter(columnsOf));
}

/** Says what each column holds, or why the header is refused. */
export function eventColumns(sheet: SheetTable, keepsUnknown = false): { columns: Column[]; problems: Problem[] } {
  const named = sheet.headings.map(fieldOf);
  const present = new Set(named);
  const types = typesIn(sheet, named);
  const isOfCircuits = sheet.headings.some((heading) => /circuit|ckt/i.test(heading));
  const hasEvents = present.has('type') && (types.size > 0 || sheet.rows.length === 0);
  if (isOfCircuits && !hasEvents && !present.has('effectiveOn'))
    return { columns: [], problems: [{ message: `has no column "type" that names events; ${OTHER_SHEETS}` }] };
  const usable = [...new Set(fieldsOf(types.size > 0 ? types : eventShapes().keys()))];
  if (types.has('ratespublished')) usable.push('line');
  const problems: Problem[] = [];
  const taken = new Set<string>();
  const columns = sheet.headings.map((heading, at): Column => {
    if (heading === '' || problems.length >= MAX_PROBLEMS) return undefined;
    const refuse = (message: string): Column => {
      problems.push({ where: `row ${sheet.headerRow}`, field: heading.slice(0, MAX_HEADING), message });
      return undefined;
    };
    const field = named[at];
    const isRemark =
      field !== undefined &&
      EVERYDAY_FIELDS.has(field) &&
      !usable.includes(field) &&
      sheet.rows.some(({ cells }) => cells[at] !== '');
    if (field !== undefined && !isRemark) {
      if (taken.has(field)) return refuse('is in the header twice');
      taken.add(field);
      return { field };
    }
    const meant = isRemark ? undefined : likelyField(heading, usable, present);
    if (meant !== undefined) {
      const renamed = quoted(`meta.${heading}`);
      return refuse(`is not a known column; did you mean ${meant}? If it is your own data, head it ${renamed}`);
    }
    if (!keepsUnknown) return refuse(`is not a known column; to keep it in meta, use ${hint('keepUnknownColumns')}`);
    const keptAs = taken.has(`meta.${heading}`) || present.has(`meta.${heading}`) ? `${heading} (${at + 1})` : heading;
    taken.add(`meta.${keptAs}`);
    return { keptAs };
  });
  return { columns, problems };
}
