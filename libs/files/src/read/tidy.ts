import { isFields, type BillingEvent, type Problem } from '#contract';
import { CellReader, type CellOptions } from './cells.js';
import { joinStateNames, serviceIn, stateIn } from './names.js';
import { eventShapes, gist, type Shape } from './shapes.js';
import type { Assumption, Interpretation } from './spellings.js';

/** A long number as Excel, Python or Java shortens it. With neither point nor sign, as in `5e11`, it may be a true id. */
const SCIENTIFIC = /^\d(?:(?:[.,]\d+)?e\+\d{1,3}|[.,]\d+e(?:[7-9]|-?\d{2,3}))$/i;
const SPREADSHEET_ERROR = /^#(?:REF!|N\/A|VALUE!|NAME\?|DIV\/0!|NUM!|##+)$/;

export const isDamaged = (text: string): boolean =>
  text.startsWith('#') ? SPREADSHEET_ERROR.test(text) : SCIENTIFIC.test(text);

function isPlain(value: unknown): boolean {
  if (typeof value === 'string') return value === value.trim() && !isDamaged(value);
  if (Array.isArray(value)) return value.every(isPlain);
  if (!isFields(value)) return value !== null;
  for (const key in value) if (key !== 'meta' && !isPlain(value[key])) return false;
  return true;
}

/**
 * Whether a valid event is certain to need no tidying. An event with an amount is always tidied, because one amount has
 * several valid spellings.
 */
export const isTidy = (event: BillingEvent): boolean =>
  event.type !== 'rates.published' && !('unrecoveredCost' in event) && !('amount' in event) && isPlain(event);

export function truthOf(text: string): boolean | string {
  if (/^(?:true|t|yes|y|1)$/i.test(text)) return true;
  return /^(?:false|f|no|n|0)$/i.test(text) ? false : text;
}

const isState = (shape?: Shape): boolean => shape?.pattern === '^[A-Z]{2}$';

export type FieldNote = Assumption & { readonly field: string };

/**
 * Rewrites the values of one source's events in the contract's spelling. A value that it cannot interpret is left
 * unchanged, for validation to refuse.
 */
export class Tidier {
  private readonly cells: CellReader;
  private problems: Problem[] = [];
  private notes: FieldNote[] = [];

  constructor(options: CellOptions, usualMark?: 'point') {
    this.cells = new CellReader(options, usualMark);
  }

  tidy(event: unknown): { value: unknown; problems: Problem[]; notes: FieldNote[] } {
    this.problems = [];
    this.notes = [];
    const type = isFields(event) && typeof event.type === 'string' ? gist(event.type) : '';
    const value = this.value(event, eventShapes().get(type), '');
    return { value, problems: this.problems, notes: this.notes };
  }

  private value(value: unknown, shape: Shape | undefined, field: string): unknown {
    if (shape === undefined) return value;
    if (Array.isArray(value)) {
      const items = isState(shape.items) ? this.states(value, field) : value;
      return items.map((item, at) => this.value(item, shape.items, `${field}[${at}]`));
    }
    if (isFields(value)) return shape.properties ? this.fields(value, shape, field && `${field}.`) : value;
    const text = typeof value === 'number' && shape.format === 'date' ? String(value) : value;
    if (typeof text !== 'string') return shape.type === 'boolean' && (value === 0 || value === 1) ? value === 1 : value;
    const result = this.text(text.trim(), shape) ?? { value };
    if ('error' in result) {
      this.problems.push({ field, message: result.error });
      return value;
    }
    if (result.assumed) this.notes.push({ field, ...result.assumed });
    return result.value;
  }

  private states(words: unknown[], field: string): unknown[] {
    const names = joinStateNames(words);
    if (names.length < words.length && names.some((name) => typeof name === 'string' && gist(name) === 'washingtondc'))
      this.problems.push({ field, message: '"Washington DC" is ambiguous in a list: write DC, or WA and DC' });
    return names;
  }

  private fields(fields: object, { properties = {}, required = [] }: Shape, prefix: string): object {
    const entries = Object.entries(fields).flatMap(([key, value]: [string, unknown]): [string, unknown][] => {
      if (!Object.hasOwn(properties, key)) return [[key, value]];
      return value === null && !required.includes(key) ? [] : [[key, this.value(value, properties[key], prefix + key)]];
    });
    return Object.fromEntries(entries);
  }

  private text(text: string, shape: Shape): Interpretation | undefined {
    const words = shape.const === undefined ? shape.enum : [shape.const];
    if (words?.includes('ds1')) return { value: serviceIn(text) ?? text };
    if (words) return { value: words.find((word) => gist(word) === gist(text)) ?? text };
    if (shape.type === 'boolean') return { value: truthOf(text) };
    if (shape.format === 'date') return this.cells.date(text);
    if (shape.format === 'decimal')
      return shape.pattern?.startsWith('^-?') === true ? this.cells.amount(text) : this.cells.money(text);
    if (shape.type === 'integer') return this.wholeNumber(text);
    if (isState(shape)) return { value: stateIn(text) ?? text.toUpperCase() };
    if (shape.pattern !== undefined) return { value: text.toUpperCase() };
    if (!isDamaged(text)) return { value: text };
    return {
      error: `"${text}" is what a spreadsheet leaves of a damaged id; format the column as text and enter it again`,
    };
  }

  private wholeNumber(text: string): Interpretation | undefined {
    const result = this.cells.number(text);
    return result && 'value' in result ? { ...result, value: Number(result.value) } : result;
  }
}
