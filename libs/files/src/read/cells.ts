import { isPlainDate, type PlainDate } from '#calendar';
import { readDate, type DateOrder } from './dates.js';
import type { ReadingOptions } from './options.js';
import { Convention, numbersIn, withoutFloatNoise, type Interpretation } from './spellings.js';

export interface CellOptions extends Pick<ReadingOptions, 'dateOrder' | 'decimalMark'> {
  /** The zone that decides the day of an instant. Without one, an instant is refused. */
  readonly timeZone?: string;
}

const CURRENCY = /^(?:US\$|USD|\$)\s*|\s?(?:USD|\$)$/gi;

/** A credit as a bill or a spreadsheet writes it: -$250.00, $-250.00, 250.00-, ($250.00), $(250.00) or 250.00 CR. */
const CREDIT = /^(?:[-\u2212\u2013](.+)|(.+)[-\u2212]|\((.+)\)|(.+)CR\.?|CR(.+))$/i;

/** The accounting format of spreadsheets shows zero as a dollar sign and a dash. */
const ACCOUNTING_ZERO = /^\$\s*[-\u2013]$/;

function inCents(number: string): string {
  const [whole = '', decimals = ''] = number.split('.');
  return `${whole}.${decimals.padEnd(2, '0')}`;
}

/**
 * Reads the dates and numbers of one file, and learns the file's conventions from them. Each method takes trimmed text,
 * and returns undefined if that is not of its kind.
 */
export class CellReader {
  private readonly dates: Convention<DateOrder>;
  private readonly numbers: Convention<'point' | 'comma'>;

  /** `usualMark` is for JSON and comma-separated files, where a point is taken to be a decimal point. */
  constructor(
    private readonly options: CellOptions,
    private readonly usualMark?: 'point',
  ) {
    this.dates = new Convention('dateOrder', options.dateOrder);
    this.numbers = new Convention('decimalMark', options.decimalMark);
  }

  date(text: string): Interpretation<string> | undefined {
    return readDate(text, this.dates, this.options.timeZone);
  }

  /** Reads a count or a distance, as decimal text. */
  number(text: string): Interpretation<string> | undefined {
    const result = this.numbers.choose(text, numbersIn(text));
    return withoutFloatNoise(text, text.includes('.') ? this.orWithPoint(text, text, result, this.usualMark) : result);
  }

  /** Reads dollars with no sign, as text with at least two decimals. */
  money(text: string, hasDollarSign = text.includes('$')): Interpretation<string> | undefined {
    if (ACCOUNTING_ZERO.test(text)) return { value: '0.00' };
    const figure = text.replace(CURRENCY, '');
    const chosen = this.numbers.choose(text, numbersIn(figure), figure.includes('.') ? this.usualMark : undefined);
    const mark = hasDollarSign ? this.usualMark : undefined;
    const result = withoutFloatNoise(text, this.orWithPoint(text, figure, chosen, mark));
    return result && 'value' in result ? { ...result, value: inCents(result.value) } : result;
  }

  /** Reads dollars that may be a credit. */
  amount(text: string): Interpretation<string> | undefined {
    if (ACCOUNTING_ZERO.test(text)) return { value: '0.00' };
    const bare = text.replace(CURRENCY, '');
    const credit = CREDIT.exec(bare)?.slice(1).join('').trim();
    const result = this.money(credit ?? bare.replace(/^\+|DR\.?$/i, '').trim(), text.includes('$'));
    const isCredit = credit !== undefined && result && 'value' in result && result.value !== '0.00';
    return isCredit ? { ...result, value: `-${result.value}` } : result;
  }

  /** Settles an ambiguous figure by the usual mark, if neither the sender nor the rest of the file says anything. */
  private orWithPoint(
    text: string,
    figure: string,
    result: Interpretation<string> | undefined,
    mark: 'point' | undefined,
  ): Interpretation<string> | undefined {
    const value = result && 'error' in result && mark && this.numbers.isOpen ? numbersIn(figure).point : undefined;
    if (value === undefined) return result;
    const message = `"${text}" was read as ${value}; if the file has decimal commas, say so with ${this.numbers.hint}`;
    return { value, assumed: { kind: 'decimal mark', message } };
  }
}

/** What a cell means, or why it cannot be read. It is undefined for an empty cell. */
export type CellValue = Interpretation<string> | undefined;

function readColumn(
  cells: readonly (string | undefined)[],
  kind: string,
  read: (text: string) => CellValue,
): CellValue[] {
  const texts = cells.map((cell = '') => cell.trim());
  const first = texts.map((text) => (text === '' ? undefined : read(text)));
  // Every cell is read again, because the last may be the only one that shows the column's convention.
  return texts.map((text, at) => {
    if (text === '') return undefined;
    return (first[at] && read(text)) ?? { error: `${JSON.stringify(text.slice(0, 80))} is not ${kind}` };
  });
}

/** Reads a column of dates as YYYY-MM-DD. Pass several columns as one to let them share their order of day and month. */
export function readDates(
  cells: readonly (string | undefined)[],
  options: CellOptions = {},
): (Interpretation<PlainDate> | undefined)[] {
  const reader = new CellReader(options);
  return readColumn(cells, 'a date', (text) => {
    const result = reader.date(text);
    return result && 'value' in result && !isPlainDate(result.value) ? undefined : result;
  });
}

/** Reads a column of dollars as signed decimal text, with two decimals or as many more as were written. */
export function readAmounts(
  cells: readonly (string | undefined)[],
  options: CellOptions = {},
  usualMark?: 'point',
): CellValue[] {
  const reader = new CellReader(options, usualMark);
  return readColumn(cells, 'an amount', (text) => reader.amount(text));
}

/** Reads a column of counts or distances as decimal text. */
export function readNumbers(
  cells: readonly (string | undefined)[],
  options: CellOptions = {},
  usualMark?: 'point',
): CellValue[] {
  const reader = new CellReader(options, usualMark);
  return readColumn(cells, 'a number', (text) => reader.number(text));
}
