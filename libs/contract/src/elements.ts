import { z } from 'zod';
import { ELEMENT_NAMES, isPricedByMile, RATE_PLANS, REARRANGEMENTS, SERVICES, tariffOf } from './catalog.js';
import { idField, moneyField, stateField, wholeNumber } from './fields.js';
import { LIMITS } from './limits.js';

/** The keys that pick an element's row in a rate table. */
export const elementKeysSchema = z.object({
  state: stateField.optional(),
  band: z.enum(['A', 'B', 'C', 'N-MSA']).optional(),
  cdl: z.enum(['secondary', 'ic']).optional(),
  electronics: z.boolean().optional(),
  zone: wholeNumber(1, 3).optional(),
});
export type ElementKeys = z.infer<typeof elementKeysSchema>;

export const elementSchema = z
  .strictObject({
    element: z.enum(ELEMENT_NAMES),
    quantity: wholeNumber(1, LIMITS.quantity).default(1),
    ...elementKeysSchema.shape,
    miles: wholeNumber(0, LIMITS.miles).optional(),
  })
  .check(({ value: { element, miles }, issues }) => {
    if (isPricedByMile(element) === (miles !== undefined)) return;
    const message = miles === undefined ? `is required on ${element}` : `is not allowed on ${element}`;
    issues.push({ code: 'custom', path: ['miles'], input: miles, message });
  });
export type Element = z.infer<typeof elementSchema>;

export const elementListSchema = z
  .array(elementSchema)
  .max(LIMITS.elementsPerCircuit, `must have at most ${LIMITS.elementsPerCircuit} elements`)
  .refine(
    (elements) => elements.every(({ element }) => tariffOf(element) === tariffOf(elements[0]?.element)),
    'must all come from one tariff',
  );

export const RATE_AMOUNTS = ['monthly', 'perMile', 'nonrecurring', 'daily', 'dailyPerMile'] as const;
export type RateAmount = (typeof RATE_AMOUNTS)[number];

export const rateKeysSchema = z.object({
  plan: z.enum(RATE_PLANS),
  termYears: wholeNumber(1, 100).optional(),
  level: wholeNumber(1, LIMITS.commitment).optional(),
  service: z.enum(SERVICES).optional(),
  element: z.enum([...ELEMENT_NAMES, ...REARRANGEMENTS]).optional(),
  ...elementKeysSchema.shape,
});
export type RateKeys = z.infer<typeof rateKeysSchema>;

export const rateRowSchema = z
  .strictObject({
    ...rateKeysSchema.shape,
    monthly: moneyField.optional(),
    perMile: moneyField.optional(),
    nonrecurring: moneyField.optional(),
    daily: moneyField.optional(),
    dailyPerMile: moneyField.optional(),
    clause: idField.optional(),
  })
  .refine((row) => RATE_AMOUNTS.some((name) => row[name] !== undefined), `must give one of ${RATE_AMOUNTS.join(', ')}`);
export type RateRow = z.infer<typeof rateRowSchema>;
