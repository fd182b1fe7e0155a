/**
 * A form is described by a JSON Schema, so that the service's own schema of events gives a form for each type. A draft
 * holds what the user has typed, in the shape of the value but with text for every number and boolean.
 */

export interface Schema {
  readonly type?: string;
  readonly title?: string;
  readonly format?: string;
  readonly const?: string;
  readonly enum?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  /** The console adds this line of help below a field. */
  readonly hint?: string;
  /** The console adds these names for the values of `enum`. */
  readonly labels?: Readonly<Record<string, string>>;
}

export type Draft = string | readonly Draft[] | Drafts;
export interface Drafts {
  readonly [name: string]: Draft | undefined;
}
export type Values = Record<string, unknown>;

export const isList = (draft: Draft | undefined): draft is readonly Draft[] => Array.isArray(draft);
export const fieldsIn = (draft: Draft | undefined): Drafts =>
  typeof draft === 'object' && !isList(draft) ? draft : {};

export const isNullable = ({ anyOf }: Schema): boolean => anyOf?.some(({ type }) => type === 'null') ?? false;
export const withoutNull = (schema: Schema): Schema => schema.anyOf?.find(({ type }) => type !== 'null') ?? schema;

/** A list of plain values is typed one to a line. */
export const isLines = ({ type, items }: Schema): boolean => type === 'array' && items?.type !== 'object';

function draftOf(schema: Schema, value: unknown): Draft {
  if (Array.isArray(value)) {
    return isLines(schema) ? value.join('\n') : value.map((item) => draftOf(schema.items ?? {}, item));
  }
  if (typeof value === 'object' && value !== null) return draftsOf(schema, value as Values);
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

export const draftsOf = ({ properties = {} }: Schema, values: Values): Drafts =>
  Object.fromEntries(
    Object.entries(properties).map(([name, field]) => [name, draftOf(withoutNull(field), values[name])]),
  );

function valueOf(schema: Schema, draft: Draft | undefined): unknown {
  if (isList(draft)) return draft.map((item) => valuesOf(schema.items ?? {}, fieldsIn(item)));
  if (typeof draft === 'object') {
    const isBlank = Object.values(draft).every((field) => field === undefined || field === '');
    return isBlank ? undefined : valuesOf(schema, draft);
  }
  if (draft === undefined || draft.trim() === '') return undefined;
  if (isLines(schema)) return draft.split('\n').filter((line) => line.trim() !== '');
  if (schema.type === 'boolean') return draft === 'true';
  // Other text goes as it is, so that the service refuses it by name.
  if (schema.type === 'integer') return /^\s*\d+\s*$/.test(draft) ? Number(draft) : draft;
  return schema.format === 'decimal' ? plainAmount(draft) : draft;
}

/** Takes the dollar sign and the commas between thousands out of an amount. */
function plainAmount(typed: string): string {
  const amount = typed.trim().replace(/^\$/, '');
  // The service would take any other comma for a decimal mark, and so read a slip such as 1,20 as $1.20.
  if (amount.includes(',') && !/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(amount))
    throw new Error(`"${amount}" is not an amount. Write it as 1,250.00 or 1250.00.`);
  return amount.replaceAll(',', '');
}

/** Turns drafts into the values to send. A blank field is left out, unless it is required and can be null or empty. */
export function valuesOf({ properties = {}, required = [] }: Schema, drafts: Drafts): Values {
  const pairs = Object.entries(properties).map(([name, field]): [string, unknown] => {
    const blank = isNullable(field) ? null : isLines(field) ? [] : undefined;
    return [name, valueOf(withoutNull(field), drafts[name]) ?? (required.includes(name) ? blank : undefined)];
  });
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

const LABELS: Partial<Record<string, string>> = {
  acna: 'ACNA',
  acnas: 'ACNAs',
  addAcnas: 'Added ACNAs',
  ban: 'Billing account number',
  cdl: 'CDL',
  connectPon: 'Connect PON',
  cTiscMonths: 'C-TISC months',
  disconnectPon: 'Disconnect PON',
  ds1Equivalents: 'DS1 equivalents',
  ds3Equivalents: 'DS3 equivalents',
  tisc: 'Time-in-service credit',
};

/** Turns a field's name, such as `effectiveOn`, into its label: `Effective on`. */
export function labelOf(name: string): string {
  const words = name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return LABELS[name] ?? words.charAt(0).toUpperCase() + words.slice(1);
}
