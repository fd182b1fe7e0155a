import { z } from 'zod';
import { ELEMENT_NAMES, PLAN_NAMES, REARRANGEMENTS } from './catalog.js';
import { elementKeysSchema, RATE_AMOUNTS, rateKeysSchema } from './elements.js';
import { dateField, monthField } from './fields.js';
import {
  ADJUSTMENT_REASONS,
  NOTICE_CODES,
  PLAN_CHANGE_REASONS,
  READINGS,
  REJECTION_CODES,
  UPGRADE_CONDITIONS,
  WAIVER_REASONS,
} from './vocabulary.js';

const wordOf = <Word extends string>(words: Record<Word, string>): z.ZodEnum<{ [Key in Word]: Key }> =>
  z.enum(Object.keys(words) as Word[]);

export const amountField = z
  .string()
  .regex(/^-?\d+\.\d\d$/)
  .describe('US dollars with two decimals.');

export const lineSchema = z.object({
  element: z.enum([...ELEMENT_NAMES, ...REARRANGEMENTS]),
  ...elementKeysSchema.shape,
  miles: z.int().optional(),
  quantity: z.int(),
  rate: z.string().describe('For one unit, mileage included.'),
  sources: z
    .array(z.string())
    .describe('Where the rate came from: tariff:CLAUSE, event:ID, or general:ID for all accounts.'),
  from: dateField.optional(),
  to: dateField.optional().describe('The first day not billed.'),
  days: z.int().optional(),
});
export type Line = z.infer<typeof lineSchema>;

export const missingRateSchema = rateKeysSchema.extend({ amount: z.enum(RATE_AMOUNTS) });
export type MissingRate = z.infer<typeof missingRateSchema>;

export const planStatusField = z.enum(['active', 'grace', 'ended']);
export type PlanStatus = z.infer<typeof planStatusField>;

export const verdictField = z.enum(['met', 'shortfall', 'over']);
export type Verdict = z.infer<typeof verdictField>;

export const PENALTY_KINDS = [
  'shortfall-penalty',
  'overage-charge',
  'commitment-reduction',
  'minimum-period-charge',
  'termination-liability',
] as const;
export type PenaltyKind = (typeof PENALTY_KINDS)[number];

/** The kinds that a tariff charges, and that `charge.waived` can reach. The only other kind with money is `adjustment`. */
export const CHARGE_KINDS = ['monthly-charge', 'daily-charge', 'nonrecurring-charge', ...PENALTY_KINDS] as const;
export type MoneyKind = (typeof CHARGE_KINDS)[number];

/** The clause of an adjustment whose event names none. */
export const MANUAL_CLAUSE = 'manual';

const priced = z.looseObject({ lines: z.array(lineSchema) });
const review = z.looseObject({ verdict: verdictField, commitment: z.int(), minimum: z.int(), counted: z.number() });

/** The fixed keys of `details`, by kind. An entry may have more. */
export const DETAILS_SCHEMAS = {
  'monthly-charge': priced,
  'daily-charge': priced,
  'nonrecurring-charge': priced,
  'shortfall-penalty': priced,
  'overage-charge': priced,
  'commitment-reduction': priced,
  'minimum-period-charge': priced,
  'termination-liability': priced.extend({
    waived: wordOf(WAIVER_REASONS).optional(),
    option: z.literal([1, 2]).optional(),
  }),
  adjustment: z.looseObject({
    reason: z.enum(ADJUSTMENT_REASONS),
    note: z.string(),
    waives: z.enum(CHARGE_KINDS).optional().describe('For a waiver, the kind of the charge.'),
    percent: z.int().optional().describe('For a waiver, the share of the charge that it asked for.'),
  }),
  'annual-review': review,
  'monthly-review': review,
  'upgrade-review': z.looseObject({ qualified: z.boolean(), failed: z.array(wordOf(UPGRADE_CONDITIONS)) }),
  'plan-changed': z.looseObject({
    reason: wordOf(PLAN_CHANGE_REASONS),
    status: planStatusField,
    plan: z.enum(PLAN_NAMES),
    termYears: z.int(),
    commitment: z.int().nullable(),
    termStart: dateField,
    termEnd: z.string().describe('The first day after the term.'),
  }),
  notice: z.looseObject({ code: wordOf(NOTICE_CODES) }),
  unrated: z.looseObject({
    charge: z.string().describe('The kind of entry that it stands in for.'),
    missing: z.array(missingRateSchema),
  }),
  rejection: z.looseObject({ eventId: z.string(), code: wordOf(REJECTION_CODES), message: z.string() }),
};

export type EntryKind = keyof typeof DETAILS_SCHEMAS;
export type DetailsOf<Kind extends EntryKind> = z.infer<(typeof DETAILS_SCHEMAS)[Kind]>;
export const ENTRY_KINDS = Object.keys(DETAILS_SCHEMAS) as EntryKind[];

export const entrySchema = z.object({
  id: z.string().describe('Unique and stable: the key to deduplicate on.'),
  accountId: z.string(),
  sequence: z.int().describe('1, 2, 3, ... within the account, with no gaps.'),
  date: dateField.describe('When it took effect under the tariff.'),
  period: monthField.describe('The month that it is booked in.'),
  planId: z.string().nullable(),
  circuitId: z.string().nullable(),
  eventId: z.string().nullable(),
  reverses: z.string().nullable().describe('The entry that this one cancels.'),
  replaces: z.string().nullable().describe('The reversed entry that this one corrects.'),
  kind: z.enum(ENTRY_KINDS),
  amount: amountField.nullable(),
  clause: z.string().nullable(),
  working: z.string(),
  details: z.record(z.string(), z.unknown()),
  readings: z.array(wordOf(READINGS)),
});
export type Entry = z.infer<typeof entrySchema>;

export const storedEntrySchema = entrySchema.extend({ recordedAt: z.iso.datetime(), hash: z.string() });
export type StoredEntry = z.infer<typeof storedEntrySchema>;

export const entryId = (accountId: string, sequence: number): string => `${accountId}:${sequence}`;

export function parseEntryId(id: string): { accountId: string; sequence: number } | undefined {
  const [, accountId, sequence] = /^(.+):([1-9]\d{0,14})$/su.exec(id) ?? [];
  return accountId === undefined ? undefined : { accountId, sequence: Number(sequence) };
}

/** Returns the standing entries: those that are neither reversals nor reversed. */
export function standingEntries<Posted extends Pick<Entry, 'id' | 'reverses'>>(ledger: readonly Posted[]): Posted[] {
  const reversed = new Set(ledger.map((entry) => entry.reverses));
  return ledger.filter((entry) => entry.reverses === null && !reversed.has(entry.id));
}
