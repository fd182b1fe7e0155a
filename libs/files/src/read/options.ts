import { z } from 'zod';

/** What a sender can say about a file that the file cannot say for itself. */
export const readingOptionsSchema = z.object({
  dateOrder: z.enum(['mdy', 'dmy']).optional().describe('whether 03/04/2015 has its month or its day first'),
  decimalMark: z.enum(['point', 'comma']).optional().describe('the mark before the decimals in 1.234 or 1,234'),
  encoding: z.string().optional().describe('the encoding of a file with no byte-order mark, such as windows-1250'),
  ratesEffectiveOn: z.string().optional().describe("a rate table's first day"),
  ratesAccount: z.string().optional().describe("a rate table's account, or * for all"),
  ratesId: z.string().optional().describe("a rate table's event id; by default made from its date and rows"),
  ratesCause: z.string().optional().describe("a rate table's cause: company, fcc or zone-restructure"),
});
export type ReadingOptions = z.infer<typeof readingOptionsSchema>;

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** How a message names an option. */
export const hint = (option: keyof ReadingOptions): string => `${flagOf(option)} (over HTTP, ${option})`;
