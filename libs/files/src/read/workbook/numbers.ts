/** A workbook stores dates, ids and amounts alike as numbers. Only a cell's format tells them apart. */
import { Decimal } from 'decimal.js';
import { addDays } from '#calendar';

export type NumberFormat =
  | { readonly kind: 'plain' | 'amount' | 'percent' | 'date' | 'time' }
  /** Each part is a literal, or null for a digit: `000-00` is three digits, a hyphen and two more. */
  | { readonly kind: 'padded'; readonly parts: readonly (string | null)[] };

export const PLAIN: NumberFormat = { kind: 'plain' };

/** ECMA-376, part 1, 18.8.30 gives these formats a number and no code. */
const BUILT_IN: readonly (readonly [first: number, last: number, kind: 'amount' | 'percent' | 'date' | 'time'])[] = [
  [2, 2, 'amount'],
  [4, 8, 'amount'],
  [9, 10, 'percent'],
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'date'],
  [27, 31, 'date'],
  [32, 35, 'time'],
  [36, 36, 'date'],
  [39, 40, 'amount'],
  [42, 44, 'amount'],
  [45, 47, 'time'],
  [50, 58, 'date'],
];

/** A spreadsheet keeps this many digits of a number. Any more in the file are the noise of binary floating point. */
const DIGITS = 15;
/** A subtraction moves that noise up, as in 0.0599999999999454. Money has at most six decimals. */
const DECIMALS = 10;
const SECONDS_A_DAY = 86_400;
/** This is 9999-12-31 in the 1904 date system, and so a date in both. */
const LAST_SERIAL = 2_957_003;
const LONGEST_CODE = 255;

export function numberFormat(id: number, code?: string): NumberFormat {
  if (code === undefined) return { kind: BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'plain' };
  const all: string[] = code.slice(0, LONGEST_CODE).match(/"[^"]*"|\[[^\]]*\]|[\\_*].|general|./gi) ?? [];
  const tokens = all.includes(';') ? all.slice(0, all.indexOf(';')) : all;
  const signs = tokens.filter((token) => token.length === 1).join('');
  if (!/[0#]/.test(signs) && /[dy]|^[^hs]*mmm/i.test(signs)) return { kind: 'date' };
  if (/h:|:m|:s/i.test(signs)) return { kind: 'time' };
  if (signs.includes('%')) return { kind: 'percent' };
  if (/\.[0#]|[$€£]/.test(tokens.filter((token) => !token.startsWith('[$-')).join(''))) return { kind: 'amount' };
  if (!/0.*0/.test(signs) || /[#?,@]|e[+-]/i.test(signs)) return PLAIN;
  const shown = tokens.filter((token) => !/^[[_*]/.test(token));
  return { kind: 'padded', parts: shown.map((token) => (token === '0' ? null : token.replace(/^\\|^"|"$/g, ''))) };
}

function padded(digits: string, parts: readonly (string | null)[]): string {
  const places = parts.filter((part) => part === null).length;
  const all = digits.padStart(places, '0');
  let [from, to] = [0, all.length - places];
  return parts.map((part) => part ?? all.slice(from, (from = ++to))).join('');
}

function moment(serial: Decimal, kind: 'date' | 'time', is1904: boolean): string {
  const seconds = serial.times(SECONDS_A_DAY).round().toNumber();
  const days = Math.floor(seconds / SECONDS_A_DAY);
  const time = new Date((seconds % SECONDS_A_DAY) * 1000).toISOString().slice(11, 19);
  if (kind === 'time' && days === 0) return time;
  // The 1900 system counts a 29 February 1900, which puts its epoch a day early for every later date.
  const date = addDays(is1904 ? '1904-01-01' : '1899-12-30', days);
  return time === '00:00:00' ? date : `${date} ${time}`;
}

/**
 * Spells a stored number as it was typed: with all its decimals, however few the format shows, and with the zeros that
 * the format puts before an id. A date is spelt YYYY-MM-DD.
 */
export function numberText(stored: string, format: NumberFormat, is1904: boolean): string | { fault: string } {
  const { kind } = format;
  if ((kind === 'plain' || kind === 'amount') && /^-?(?:0|[1-9]\d{0,8})(?:\.\d{0,5}[1-9])?$/.test(stored))
    return stored;
  if (stored.length > 64 || !/^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?$/i.test(stored))
    return { fault: 'is marked as a number, but holds none' };
  const number = new Decimal(stored).toSignificantDigits(DIGITS).toDecimalPlaces(DECIMALS);
  if (number.e >= DIGITS)
    return {
      fault: `is damaged: a spreadsheet keeps only ${DIGITS} digits of a number; format the column as text and enter it again`,
    };
  if ((kind === 'date' || kind === 'time') && number.gte(0) && number.lte(LAST_SERIAL))
    return moment(number, kind, is1904);
  if (kind === 'percent') return `${number.times(100).toFixed()}%`;
  const text = number.toFixed();
  return format.kind === 'padded' && /^\d+$/.test(text) ? padded(text, format.parts) : text;
}
