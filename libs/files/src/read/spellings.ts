import { hint, type ReadingOptions } from './options.js';

export type Reading = { value: unknown } | { error: string };
type DateOrder = NonNullable<ReadingOptions['dateOrder']>;
type DecimalMark = NonNullable<ReadingOptions['decimalMark']>;

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MIDNIGHT = /[t ]\s*(?:0?0:00(?::00(?:[.,]0+)?)?|12:00(?::00)?\s*am)\s*(?:z|utc|[+-]\d\d(?::?\d\d)?)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/;

const iso = (year: string, month: string | number, day: string): string =>
  `${year}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`;

/** The date that a text is in each order that can read it. */
export function datesIn(text: string): Partial<Record<DateOrder, string>> {
  const bare = text
    .toLowerCase()
    .replace(MIDNIGHT, '')
    .replace(WEEKDAY, '')
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/, '');
  const parts = bare
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .split(/[\s,./-]+/)
    .filter(Boolean);
  const [first = '', second = '', third = ''] = parts;
  const isYearFirst = first.length === 4 && /^\d+$/.test(first);
  if (parts.length !== 3 || !(isYearFirst || /^\d{4}$/.test(third))) return {};
  const dateOf = (year: string, month: string, day: string): string | undefined => {
    const number = /^\d\d?$/.test(month)
      ? Number(month)
      : MONTHS.findIndex((name) => month.length > 2 && name.startsWith(month)) + 1;
    return number >= 1 && number <= 12 && /^\d\d?$/.test(day) ? iso(year, number, day) : undefined;
  };
  if (!isYearFirst && /^\d+$/.test(first + second))
    return { mdy: dateOf(third, first, second), dmy: dateOf(third, second, first) };
  const date = isYearFirst
    ? dateOf(first, second, third)
    : (dateOf(third, first, second) ?? dateOf(third, second, first));
  return { mdy: date, dmy: date };
}

const NUMBER_FORMS = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+)(?:\.(\d+))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,(\d+))?$/,
};

/** The number that a text is under each mark that can read it, with no needless zeros. */
export function numbersIn(text: string): Partial<Record<DecimalMark, string>> {
  const under = (form: RegExp): string | undefined => {
    const [, whole, decimals = ''] = (/\d/.test(text) && text.length < 60 ? form.exec(text) : null) ?? [];
    if (whole === undefined) return undefined;
    return `${BigInt(whole.replace(/\D/g, ''))}.${decimals}`.replace(/\.?0*$/, '');
  };
  return { point: under(NUMBER_FORMS.point), comma: under(NUMBER_FORMS.comma) };
}

/** A habit of one file, such as its order of day and month: declared, or shown by values with only one reading. */
export class Convention<Choice extends string> {
  private readonly shown = new Set<Choice>();

  constructor(
    private readonly option: 'dateOrder' | 'decimalMark',
    private readonly declared: Choice | undefined,
  ) {}

  /** Undefined if no choice can read it. `usual` settles a doubt unless the file has shown another habit. */
  choose(text: string, readings: Partial<Record<Choice, string>>, usual?: Choice): Reading | undefined {
    const [one, other] = (Object.keys(readings) as Choice[]).filter((choice) => readings[choice] !== undefined);
    if (one === undefined) return undefined;
    if (other !== undefined && readings[one] === readings[other]) return { value: readings[one] };
    if (this.declared !== undefined) {
      const value = readings[this.declared];
      return value === undefined
        ? { error: `"${text}" does not fit ${hint(this.option)} ${this.declared}` }
        : { value };
    }
    if (other === undefined) {
      this.shown.add(one);
      return { value: readings[one] };
    }
    const [habit, ...rivals] = new Set(usual === undefined ? this.shown : [usual, ...this.shown]);
    if (habit !== undefined && rivals.length === 0) return { value: readings[habit] };
    const choices = `${String(readings[one])} (${one}) or ${String(readings[other])} (${other})`;
    return { error: `"${text}" is ambiguous: it could be ${choices}; settle it with ${hint(this.option)}` };
  }
}
