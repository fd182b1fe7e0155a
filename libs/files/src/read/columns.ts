/** Matches the headings of somebody else's sheet to the fields that a job needs. */
import { z } from 'zod';
import { Refusal, type Problem } from '#contract';

/** For each field, the headings that usually hold it, the likeliest first. A field's own name always fits. */
export type UsualHeadings<Field extends string> = Readonly<Record<Field, readonly string[]>>;

/** Stands in for a field, to leave a column unread. */
const IGNORE = 'ignore';

export const matchedColumnSchema = z.object({
  heading: z.string(),
  field: z.string().nullable().describe('Null for a column that is not read.'),
  rivalOf: z.string().optional().describe('The field that it might hold, had another column not been preferred.'),
});
export type MatchedColumn = z.infer<typeof matchedColumnSchema>;

export interface ColumnMatch<Field extends string> {
  /** Every column, in the sheet's order. */
  readonly columns: MatchedColumn[];
  /** The index of each field's column. */
  readonly positions: Partial<Record<Field, number>>;
}

/** A query parameter that may be repeated, as a flag is. */
export const repeatedParameter = z.union([z.string().transform((text) => [text]), z.array(z.string())]).default([]);

/** Case, spacing and punctuation do not tell headings apart, and nor do the ways of writing "number". */
const gistOf = (heading: string): string =>
  heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/#|\b(?:no|nbr|num)\b/g, 'number')
    .replace(/[^\p{L}\p{N}]/gu, '');

/** A remark in brackets, such as a date's format, may be no part of the name. */
const gistsOf = (heading: string): string[] => [gistOf(heading), gistOf(heading.replace(/\([^()]*\)\s*$/, ''))];

/** Finds the field that a user means, whatever its case and punctuation. */
export const fieldNamed = <Field extends string>(name: string, fields: readonly Field[]): Field | undefined =>
  fields.find((field) => gistOf(field) === gistOf(name));

/** The columns that a name can mean. `#3` is the third, for a sheet whose headings are missing or repeated. */
function columnsNamed(name: string, headings: readonly string[]): number[] {
  const where = (fits: (heading: string, at: number) => boolean): number[] =>
    headings.flatMap((heading, at) => (fits(heading, at) ? [at] : []));
  const tries = [
    where((_, at) => name === `#${at + 1}`),
    where((heading) => heading.trim() === name),
    where((heading) => gistOf(name) !== '' && gistOf(heading) === gistOf(name)),
  ];
  return tries.find((found) => found.length > 0) ?? [];
}

/** Reads each `Heading=field`, by the index of its column. A heading may itself hold an equals sign. */
function chosenColumns<Field extends string>(
  choices: readonly string[],
  headings: readonly string[],
  fields: readonly Field[],
): Map<number, Field | null> {
  const chosen = new Map<number, Field | null>();
  const objectionTo = (choice: string): string | undefined => {
    const sign = choice.lastIndexOf('=');
    if (sign < 1) return 'must be written Heading=field';
    const [name, target] = [choice.slice(0, sign).trim(), choice.slice(sign + 1).trim()];
    const field = ['', IGNORE].includes(target.toLowerCase()) ? null : fieldNamed(target, fields);
    if (field === undefined) return `names no field; the fields are ${fields.join(', ')} and ${IGNORE}`;
    const [at, twin] = columnsNamed(name, headings);
    if (at === undefined) return `names no column; the headings are ${headings.map((one) => `"${one}"`).join(', ')}`;
    if (twin !== undefined) return `fits two columns; name one by its place, as #${at + 1} or #${twin + 1}`;
    if (chosen.has(at) && chosen.get(at) !== field) return 'gives a second field to one column';
    if (field !== null && [...chosen].some(([other, taken]) => other !== at && taken === field))
      return `gives a second column to ${field}`;
    chosen.set(at, field);
    return undefined;
  };
  const problems = choices.flatMap((choice): Problem[] => {
    const objection = objectionTo(choice);
    return objection === undefined ? [] : [{ field: '--column', message: `"${choice}" ${objection}` }];
  });
  if (problems.length > 0) throw new Refusal(problems);
  return chosen;
}

/** The user's choices, each written `Heading=field`, come first. Every other field takes its likeliest heading. */
export function matchColumns<Field extends string>(
  headings: readonly string[],
  usual: UsualHeadings<Field>,
  choices: readonly string[] = [],
): ColumnMatch<Field> {
  const fields = Object.keys(usual) as Field[];
  const chosen = chosenColumns(choices, headings, fields);
  const gists = headings.map(gistsOf);
  const positions: Partial<Record<Field, number>> = {};
  const rivals = new Map<number, Field>();
  for (const [at, field] of chosen) if (field !== null) positions[field] = at;
  for (const field of fields) {
    for (const name of [field, ...usual[field]].map(gistOf)) {
      for (const [at, spellings] of gists.entries()) {
        if (chosen.has(at) || !spellings.includes(name)) continue;
        if (positions[field] === undefined) chosen.set((positions[field] = at), field);
        else rivals.set(at, field);
      }
    }
  }
  const columns = headings.map((heading, at) => {
    const rivalOf = chosen.has(at) ? undefined : rivals.get(at);
    return { heading, field: chosen.get(at) ?? null, ...(rivalOf !== undefined && { rivalOf }) };
  });
  return { columns, positions };
}

/** Tells whether a text is a usual heading or a chosen one, which is how `readSheet` finds the header. */
export function knowsHeadings(
  usual: UsualHeadings<string>,
  choices: readonly string[] = [],
): (text: string) => boolean {
  const chosen = choices.map((choice) => choice.replace(/=[^=]*$/, '')).filter((name) => !/^#\d+$/.test(name));
  const known = new Set([...Object.entries(usual).flat(2), ...chosen].map(gistOf));
  return (text) => text.length < 200 && gistsOf(text).some((one) => one !== '' && known.has(one));
}

/** Says in a line or two which columns were read as what, and which were not. */
export function describeColumns(columns: readonly MatchedColumn[]): string[] {
  const named = columns.map((column, at) => ({ ...column, name: column.heading || `#${at + 1}` }));
  const used = named.flatMap(({ name, field }) => (field === null ? [] : [`${name} as ${field}`]));
  const ignored = named
    .filter(({ field }) => field === null)
    .map(({ name, rivalOf }) => (rivalOf === undefined ? name : `${name} (could also be ${rivalOf})`));
  return [
    `Columns used: ${used.join(', ') || 'none'}.`,
    ...(ignored.length > 0 ? [`Columns ignored: ${ignored.join(', ')}.`] : []),
  ];
}
