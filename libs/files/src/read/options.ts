import { z } from 'zod';

/** The options with which a sender supplies what cannot be told from the file itself. */
export const readingOptionsSchema = z.object({
  dateOrder: z.enum(['mdy', 'dmy', 'ymd']).optional().describe('whether 03/04/2015 has its month or its day first'),
  decimalMark: z.enum(['point', 'comma']).optional().describe('the mark before the decimals in 1.234 or 1,234'),
  encoding: z.string().optional().describe('the encoding of a file with no byte-order mark, such as windows-1250'),
  sheet: z.string().optional().describe('the sheet to read, if a workbook has tables on several'),
  keepUnknownColumns: z.stringbool().optional().describe("keep columns that are not fields in each event's meta"),
  ratesEffectiveOn: z.string().optional().describe("a rate table's first day"),
  ratesAccount: z.string().optional().describe("a rate table's account, or * for all"),
  ratesId: z.string().optional().describe("a rate table's event id; by default made from its date and rows"),
  ratesCause: z.string().optional().describe("a rate table's cause: company, fcc or zone-restructure"),
});
export type ReadingOptions = z.infer<typeof readingOptionsSchema>;

/** The options that bear on any sheet, whether or not it holds events. */
export const sheetOptionsSchema = readingOptionsSchema.pick({
  dateOrder: true,
  decimalMark: true,
  encoding: true,
  sheet: true,
});

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** Names an option in an error message, both as a command flag and as an HTTP parameter. */
export const hint = (option: keyof ReadingOptions): string => `${flagOf(option)} (over HTTP, ${option})`;
