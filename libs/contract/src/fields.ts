import { z } from 'zod';
import { isPlainDate } from '#calendar';
import { LIMITS } from './limits.js';

/** The account id of a publication, or of its void, that holds for every account. */
export const EVERY_ACCOUNT = '*';

export const idField = z
  .string()
  .min(1, 'must not be empty')
  .max(LIMITS.idLength, `must be at most ${LIMITS.idLength} characters`)
  .refine(
    (text) => !/[\p{Cc}\p{Cs}]/u.test(text),
    'must not hold a control character (such as NUL) or a lone surrogate',
  );

export const noteField = z
  .string()
  .max(LIMITS.noteLength, `must be at most ${LIMITS.noteLength} characters`)
  .refine((text) => !/[\0\p{Cs}]/u.test(text), 'must not hold NUL or a lone surrogate');

export const NOT_BLANK = [(text: string): boolean => text.trim() !== '', 'must not be blank'] as const;

export const dateField = z
  .string()
  .refine(isPlainDate, { error: 'must be a real date, written YYYY-MM-DD', abort: true })
  .refine((date) => date >= LIMITS.firstDate && date <= LIMITS.lastDate, 'must be in the years 1980 to 2100')
  .meta({ format: 'date' });

export const monthField = z.string().regex(/^(19|2\d)\d\d-(0[1-9]|1[0-2])$/, 'must be a month, written YYYY-MM');

const MONEY_RULE =
  'must be dollars as a decimal string such as "153.40": not negative, at most 12 digits and 6 decimals';
export const moneyField = z
  .string({ error: MONEY_RULE })
  .regex(/^\d{1,12}(\.\d{1,6})?$/, MONEY_RULE)
  .meta({ format: 'decimal' });

const SIGNED_AMOUNT_RULE =
  'must be dollars as a string with two decimals and at most 12 digits, such as "75.50", or "-250.00" for a credit';
export const signedAmountField = z
  .string({ error: SIGNED_AMOUNT_RULE })
  .regex(/^-?\d{1,12}\.\d\d$/, { error: SIGNED_AMOUNT_RULE, abort: true })
  .refine((amount) => /[1-9]/.test(amount), 'must not be zero')
  .meta({ format: 'decimal' });

export function wholeNumber(least: number, most: number): z.ZodInt {
  const rule = `must be a whole number from ${least} to ${most}`;
  return z.int({ error: rule }).min(least, rule).max(most, rule);
}

export const stateField = z.string().regex(/^[A-Z]{2}$/, 'must be a two-letter postal code such as "OR"');

function isShallow(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return levels > 0 && Object.values(value).every((inner) => isShallow(inner, levels - 1));
}

const isObject = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !('isLosslessNumber' in value) && !Array.isArray(value);

// `meta` is checked with refinements and not parsed as an object, so that the sender's data is stored exactly as it
// came.
export const metaField = z
  .unknown()
  .refine(isObject, { error: 'must be an object', abort: true })
  .refine((meta) => isShallow(meta, LIMITS.metaDepth), {
    error: `must nest at most ${LIMITS.metaDepth} deep`,
    abort: true,
  })
  .refine(
    (meta) => new TextEncoder().encode(JSON.stringify(meta)).length <= LIMITS.metaBytes,
    `must be at most ${LIMITS.metaBytes} bytes`,
  )
  .meta({ type: 'object', description: "The sender's own data, stored untouched." });
