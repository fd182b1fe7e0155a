import { Decimal } from 'decimal.js';
import { hint, type ReadingOptions } from './options.js';

/** Something that was taken for granted in reading a value. The values of one `kind` need only one note between them. */
export interface Assumption {
  readonly kind: string;
  readonly message: string;
}

export type Interpretation<Value = unknown> = { value: Value; assumed?: Assumption } | { error: string };
type DecimalMark = NonNullable<ReadingOptions['decimalMark']>;

const NUMBER_FORMS = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+)(?:\.(\d+))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,(\d+))?$/,
};

/** A double printed in full. A shorter figure with an exponent has been rounded for display, and is not read. */
const FULL_EXPONENT = /^\d\.\d{14,18}e[+-]?\d\d?$/i;

/** The number that the text means with a decimal point, and with a decimal comma. Needless zeros are dropped. */
export function numbersIn(text: string): Partial<Record<DecimalMark, string>> {
  if (FULL_EXPONENT.test(text)) return { point: new Decimal(text).toFixed() };
  const under = (form: RegExp): string | undefined => {
    const [, whole, decimals = ''] = (/\d/.test(text) && text.length < 60 ? form.exec(text) : null) ?? [];
    if (whole === undefined) return undefined;
    return `${BigInt(whole.replace(/\D/g, ''))}.${decimals}`.replace(/\.?0*$/, '');
  };
  return { point: under(NUMBER_FORMS.point), comma: under(NUMBER_FORMS.comma) };
}

/** More decimals than money may have, with a run of zeros or nines that is long or ends within the last few. */
const FLOAT_NOISE = /^(?=.{14})\d+\.(?=\d{7})(\d{0,6}?)(?:(?:0{5,}|9{5,})\d{0,4}|(?:0{9}|9{9})\d*)$/;

/** Rounds away what binary floating point added to a decimal, as in 153.39999999999998. Other digits are kept. */
export function withoutFloatNoise(
  text: string,
  read: Interpretation<string> | undefined,
): Interpretation<string> | undefined {
  if (!read || 'error' in read) return read;
  const decimals = FLOAT_NOISE.exec(read.value)?.[1];
  if (decimals === undefined) return read;
  const value = new Decimal(read.value).toDecimalPlaces(decimals.length, Decimal.ROUND_HALF_UP).toFixed();
  const message = `"${text}" was read as ${value}, without the error that binary floating point left in it`;
  return { value, assumed: { kind: 'float', message } };
}

/**
 * A convention of one file, such as its order of day and month. The sender declares it, or it is learnt from the file's
 * values that fit only one choice.
 */
export class Convention<Choice extends string> {
  private readonly shown = new Set<Choice>();

  constructor(
    private readonly option: 'dateOrder' | 'decimalMark',
    readonly declared: Choice | undefined,
  ) {}

  get hint(): string {
    return hint(this.option);
  }

  /** Whether neither the sender nor any value so far has shown a choice. */
  get isOpen(): boolean {
    return this.declared === undefined && this.shown.size === 0;
  }

  /**
   * Picks the value that the text means, or returns undefined if no choice fits. An ambiguous text takes the choice
   * that the file has shown, or else `usual`. It is an error if the two disagree or neither is known.
   */
  choose(text: string, meanings: Partial<Record<Choice, string>>, usual?: Choice): Interpretation<string> | undefined {
    const fits = Object.entries(meanings).filter((fit): fit is [Choice, string] => fit[1] !== undefined);
    const [first] = fits;
    if (!first) return undefined;
    if (fits.length > 1 && fits.every(([, value]) => value === first[1])) return { value: first[1] };
    if (this.declared !== undefined) {
      const value = meanings[this.declared];
      return value === undefined ? { error: `"${text}" does not fit ${this.hint} ${this.declared}` } : { value };
    }
    if (fits.length === 1) {
      this.shown.add(first[0]);
      return { value: first[1] };
    }
    const [habit, ...rivals] = new Set(usual === undefined ? this.shown : [usual, ...this.shown]);
    const value = habit !== undefined && rivals.length === 0 ? meanings[habit] : undefined;
    if (value !== undefined) return { value };
    const choices = fits.map(([choice, meaning]) => `${meaning} (${choice})`).join(' or ');
    return { error: `"${text}" is ambiguous: it could be ${choices}; say which with ${this.hint}` };
  }
}
