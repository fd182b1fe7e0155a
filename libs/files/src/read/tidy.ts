import { isFields, type BillingEvent, type Problem } from '#contract';
import type { ReadingOptions } from './options.js';
import { eventShapes, gist, type Shape } from './shapes.js';
import { Convention, datesIn, numbersIn, type Reading } from './spellings.js';

const SCIENTIFIC = /^\d(?:[.,]\d+)?E\+\d{2,3}$/;
const SPREADSHEET_ERROR = /^#(?:REF!|N\/A|VALUE!|NAME\?|DIV\/0!|NUM!|##+)$/;
const CURRENCY = /^(?:US\$|USD|\$)\s*|\s?(?:USD|\$)$/gi;

const isDamaged = (text: string): boolean =>
  text.startsWith('#') ? SPREADSHEET_ERROR.test(text) : text.includes('E+') && SCIENTIFIC.test(text);

function isPlain(value: unknown): boolean {
  if (typeof value === 'string') return value === value.trim() && !isDamaged(value);
  if (Array.isArray(value)) return value.every(isPlain);
  if (!isFields(value)) return value !== null;
  for (const key in value) if (key !== 'meta' && !isPlain(value[key])) return false;
  return true;
}

/** Whether a valid event is surely in its one stored spelling already. Those with money never are. */
export const isTidy = (event: BillingEvent): boolean =>
  event.type !== 'rates.published' && !('unrecoveredCost' in event) && isPlain(event);

function truthOf(text: string): boolean | string {
  if (/^(?:true|t|yes|y|1)$/i.test(text)) return true;
  return /^(?:false|f|no|n|0)$/i.test(text) ? false : text;
}

function inCents(number: string): string {
  const [whole = '', decimals = ''] = number.split('.');
  return `${whole}.${decimals.padEnd(2, '0')}`;
}

/** Respells the events of one source as the contract does. What it cannot read it leaves for validation to refuse. */
export class Tidier {
  private readonly dates: Convention<'mdy' | 'dmy'>;
  private readonly numbers: Convention<'point' | 'comma'>;
  private problems: Problem[] = [];

  constructor(
    { dateOrder, decimalMark }: ReadingOptions,
    private readonly usualMark?: 'point',
  ) {
    this.dates = new Convention('dateOrder', dateOrder);
    this.numbers = new Convention('decimalMark', decimalMark);
  }

  tidy(event: unknown): { value: unknown; problems: Problem[] } {
    this.problems = [];
    const type = isFields(event) && typeof event.type === 'string' ? gist(event.type) : '';
    return { value: this.value(event, eventShapes().get(type), ''), problems: this.problems };
  }

  private value(value: unknown, shape: Shape | undefined, field: string): unknown {
    if (shape === undefined) return value;
    if (Array.isArray(value)) return value.map((item, at) => this.value(item, shape.items, `${field}[${at}]`));
    if (isFields(value)) return shape.properties ? this.fields(value, shape, field && `${field}.`) : value;
    if (typeof value !== 'string')
      return shape.type === 'boolean' && (value === 0 || value === 1) ? value === 1 : value;
    const reading = this.text(value.trim(), shape) ?? { value };
    if ('value' in reading) return reading.value;
    this.problems.push({ field, message: reading.error });
    return value;
  }

  private fields(fields: object, { properties = {}, required = [] }: Shape, prefix: string): object {
    const entries = Object.entries(fields).flatMap(([key, value]: [string, unknown]): [string, unknown][] => {
      if (!Object.hasOwn(properties, key)) return [[key, value]];
      return value === null && !required.includes(key) ? [] : [[key, this.value(value, properties[key], prefix + key)]];
    });
    return Object.fromEntries(entries);
  }

  private text(text: string, shape: Shape): Reading | undefined {
    const words = shape.const === undefined ? shape.enum : [shape.const];
    if (words) return { value: words.find((word) => gist(word) === gist(text)) ?? text };
    if (shape.type === 'boolean') return { value: truthOf(text) };
    if (shape.format === 'date') return this.dates.choose(text, datesIn(text));
    if (shape.format === 'decimal') return this.money(text);
    if (shape.type === 'integer') return this.wholeNumber(text);
    if (shape.pattern !== undefined) return { value: text.toUpperCase() };
    if (!isDamaged(text)) return { value: text };
    return {
      error: `"${text}" is what a spreadsheet leaves of a damaged id; format the column as text and enter it again`,
    };
  }

  private money(text: string): Reading | undefined {
    const figure = text.replace(CURRENCY, '');
    const reading = this.numbers.choose(text, numbersIn(figure), figure.includes('.') ? this.usualMark : undefined);
    return reading && 'value' in reading ? { value: inCents(String(reading.value)) } : reading;
  }

  private wholeNumber(text: string): Reading | undefined {
    const reading = this.numbers.choose(text, numbersIn(text));
    return reading && 'value' in reading ? { value: Number(reading.value) } : reading;
  }
}
